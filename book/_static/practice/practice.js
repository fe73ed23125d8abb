// The practice page: one card, which moves to the topic in the address. See docs/practice.md.
{
  const { numbers, revisionSet } = BookPractice;
  const here = document.currentScript.src;
  const make = (tag, fields = {}, ...children) => {
    const element = Object.assign(document.createElement(tag), fields);
    element.append(...children);
    return element;
  };
  const button = (words, onclick) => make("button", { type: "button", onclick }, words);

  const topics = new Map();
  for (const item of document.querySelectorAll(".br-practice-topics > li")) {
    const [name, lesson] = item.children;
    const link = make("a", { href: `#${item.id}` }, name.textContent);
    const state = make("span", { className: "br-practice-state" });
    name.replaceWith(link);
    item.append(state);
    topics.set(item.id, { item, link, lesson, state, chapter: Number(item.dataset.chapter) });
  }
  document.getElementById("br-practice-absent").remove();

  const title = make("h3", { tabIndex: -1 });
  const question = make("div", { className: "br-practice-question" });
  const input = make("input", { type: "text", autocomplete: "off", spellcheck: false });
  const status = make("p");
  const form = make("form", { className: "br-answer" },
    make("label", {}, "Your answer ", input), " ", make("button", {}, "Check"), status);
  const remark = make("p", { className: "br-practice-remark" });
  const steps = make("ol");
  const reveal = button("", () => showStep());
  const onward = button("", () => goOn());
  const lesson = make("a", {}, "Read the lesson");
  const unkept = make("p", {}, "This browser is not storing your results. They last only while this page is open.");
  const body = make("div", {}, form, remark, steps, make("p", { className: "br-practice-actions" }, reveal, onward, lesson), unkept);
  const card = make("div", { className: "br-practice" }, title, question, body);
  status.setAttribute("role", "status");
  for (const live of [remark, steps]) live.setAttribute("aria-live", "polite");
  BookAnswers.attach(form);

  const showStates = () => {
    for (const [id, { state }] of topics) {
      const record = BookProgress.get("practice", id);
      const tally = `${record?.rights ?? 0} of ${record?.tries} right`;
      state.textContent = record?.tries ? `${tally}${record.correct ? "" : " · try again"}` : "";
    }
    unkept.hidden = BookProgress.kept;
  };

  const load = (id) =>
    new Promise((done) => {
      if (numbers.has(id)) return done();
      const script = make("script", { src: new URL(`numbers/${id}.js`, here) });
      script.onload = script.onerror = () => done(script.remove());
      document.head.append(script);
    });

  /** The question on the card, and the revision set that it belongs to, if any. */
  let now, revision;
  const lastShown = new Map();

  const say = (heading, ...words) => {
    title.textContent = heading;
    question.replaceChildren(make("p", {}, ...words));
    body.hidden = true;
  };
  const arrive = () => {
    title.focus({ preventScroll: true });
    card.scrollIntoView({ block: "nearest", behavior: "instant" });
    if (title.getBoundingClientRect().top < 80) card.scrollIntoView({ behavior: "instant" });
  };

  const ask = async (id) => {
    const asked = (now = { id });
    const topic = topics.get(id);
    const place = revision ? `${revision.done + 1} of ${revision.ids.length}: ` : "";
    if (!numbers.has(id)) say(place + topic.link.textContent, "Loading the question…");
    await load(id);
    if (now !== asked) return; // the reader has chosen something else meanwhile
    if (!numbers.has(id)) {
      say(title.textContent, "The question could not be loaded. ", button("Try again", () => ask(id)));
      return arrive();
    }
    const { messages, sets } = numbers.get(id);
    const last = lastShown.get(id) ?? BookProgress.get("practice", id)?.variant;
    now.variant = (Number.isSafeInteger(last) && last >= 0 ? last + 1 : Math.floor(Math.random() * sets.length)) % sets.length;
    lastShown.set(id, now.variant);
    const set = sets[now.variant];
    now.working = set.working;
    title.textContent = place + topic.link.textContent;
    question.innerHTML = set.question;
    form.dataset.rules = JSON.stringify(set.rules.map((rule, k) => [messages[k], ...rule]));
    input.value = status.className = "";
    for (const part of [status, remark, steps]) part.replaceChildren();
    reveal.textContent = "Show the first step";
    onward.textContent = !revision ? "Another like it" : revision.done + 1 < revision.ids.length ? "Next question" : "Finish the set";
    lesson.href = topic.lesson.href;
    reveal.hidden = body.hidden = false;
    arrive();
  };

  // Only the first thing that the reader does with a question counts.
  const record = (correct) => {
    if (now.counted) return;
    now.counted = true;
    const { tries = 0, rights = 0 } = BookProgress.get("practice", now.id) ?? {};
    BookProgress.set("practice", now.id, { correct, tries: tries + 1, rights: rights + correct, variant: now.variant });
    now.correct = correct;
    showStates();
  };

  form.addEventListener("br-marked", ({ detail: { correct } }) => {
    record(correct);
    const reason = steps.children.length ? "you had opened the working" : "it was not your first answer";
    remark.textContent = correct && !now.correct ? `This one does not count as right, because ${reason}.` : "";
  });

  const showStep = () => {
    record(false);
    const [words, values] = now.working[steps.children.length];
    const lines = values.map(([label, line, result]) =>
      `<div>${label && `<span>${label}:</span> `}${line && `${line} = `}<b>${result}</b></div>`);
    steps.append(make("li", { innerHTML: `${words}:${lines.join("")}` }));
    reveal.textContent = "Show the next step";
    if (steps.children.length === now.working.length) {
      onward.focus();
      reveal.hidden = true;
    }
  };

  const goOn = () => {
    if (!revision) return ask(now.id);
    if (!now.correct) revision.missed.push(now.id);
    if (++revision.done < revision.ids.length) return ask(revision.ids[revision.done]);
    const { ids, missed } = revision;
    const links = missed.map((id) => make("li", {}, topics.get(id).link.cloneNode(true)));
    say("The set is finished", `You got ${ids.length - missed.length} of ${ids.length} right.`, missed.length ? " Practise these next:" : "");
    question.append(make("ul", {}, ...links), button("Start another set", revise));
    arrive();
  };

  const chapters = [...new Set([...topics.values()].map((topic) => topic.chapter))].reverse();
  const scope = make("select", {}, ...chapters.map((n, k) =>
    make("option", { value: n }, k === 0 ? "all chapters" : n === 1 ? "chapter 1" : `chapters 1 to ${n}`)));
  const revise = () => {
    if (location.hash !== "#revision") history.pushState(null, "", "#revision");
    const ids = [...topics.keys()].filter((id) => topics.get(id).chapter <= scope.value);
    revision = { ids: revisionSet(ids, BookProgress.all("practice")), done: 0, missed: [] };
    section.append(card);
    ask(revision.ids[0]);
  };
  const section = document.getElementById("revision");
  section.append(make("p", { className: "br-practice-actions" },
    make("label", {}, "Topics from ", scope), button("Start a revision set", revise)));

  const follow = () => {
    const id = location.hash.slice(1);
    if (id === "revision") return revision ? arrive() : revise();
    if (!topics.has(id)) return;
    revision = undefined;
    topics.get(id).item.append(card);
    ask(id);
  };
  addEventListener("hashchange", follow);
  BookProgress.watch(showStates);
  follow();
}
