// The page "Your progress". BookContents, which layout/progress.py writes, lists each chapter's pages.
// Only what it lists is shown, and stored text is only ever put into text nodes.
{
  const { get, all } = BookProgress;
  const pages = BookContents.flat();

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const link = (words, page, anchor) => make("a", { href: `${page}.html${anchor ? `#${anchor}` : ""}` }, words);
  const list = (items) => make("ul", {}, ...items.map((parts) => make("li", {}, ...parts)));

  // Each part takes the place of the paragraph that paper, and a browser without scripts, show.
  const [onward, chapters, weak, keeping] = ["onward", "chapters", "weak", "keeping"].map((name) => {
    const part = make("div", { id: `progress-${name}`, className: "br-progress" });
    document.getElementById(part.id).replaceWith(part);
    return part;
  });

  const isFinished = ({ page }) => get("lesson", page)?.finished;
  const isRight = (kind, id) => get(kind, id)?.[kind === "code" ? "passed" : "correct"];
  const isWrong = (kind, id) => (kind === "code" ? get(kind, id) && !isRight(kind, id) : isRight(kind, id) === false);

  const whereNext = () => {
    const at = ({ page }) => get("lesson", page).at;
    const last = pages.filter(isFinished).sort((a, b) => at(a) - at(b)).at(-1);
    const isDue = (page) => page.route === "core" && !isFinished(page);
    const next = pages.slice(pages.indexOf(last) + 1).find(isDue) ?? pages.find(isDue);
    const words = next
      ? [make("b", {}, last ? "Go on with: " : "Start with: "), link(next.title, next.page)]
      : [make("b", {}, "You have finished the core route.")];
    return make("p", { className: "br-onward" }, ...words);
  };

  const chapterState = (chapter) => {
    const lessons = (route) => chapter.filter((page) => page.route === route).map(isFinished);
    const exercises = (wanted) =>
      chapter.flatMap((page) => page.exercises).filter(({ kind }) => kind === wanted).map(({ id }) => isRight(wanted, id));
    const rows = {
      "Core lessons": lessons("core"),
      "Deeper lessons": lessons("deeper"),
      "Quick questions": chapter.flatMap((page) => page.questions).map((id) => isRight("question", id)),
      Exercises: exercises("answer"),
      "Coding tasks": exercises("code"),
      "Practice topics": chapter.flatMap((page) => page.topics).map(({ id }) => isRight("practice", id)),
    };
    const counts = Object.entries(rows).map(([name, states]) => {
      const done = states.filter(Boolean).length;
      const bar = make("span", { className: "br-bar" });
      bar.style.setProperty("--done", `${(100 * done) / (states.length || 1)}%`);
      const count = states.length ? [`${done} of ${states.length}`, bar] : ["none"];
      return make("div", {}, make("dt", {}, name), make("dd", {}, ...count));
    });
    const title = make("h3", {}, link(chapter[0].title, chapter[0].page));
    return make("div", { className: "br-chapter" }, title, make("dl", {}, ...counts));
  };

  const weakPoints = ({ page, title, questions, exercises, topics }) => {
    const missed = questions.filter((id) => isWrong("question", id)).length;
    const points = [
      ...topics.filter(({ id }) => isWrong("practice", id)).map((topic) => ["Practice: ", link(topic.title, "practice", topic.id)]),
      ...exercises.filter(({ kind, id }) => isWrong(kind, id)).map((each) => [link(each.title, page, each.anchor)]),
      ...(missed ? [[missed > 1 ? `${missed} quick questions` : "A quick question"]] : []),
    ];
    return points.length ? [[link(title, page), list(points)]] : [];
  };

  // Versions of code that a merge has left over, since an editor holds only two.
  const spareCode = () => {
    const spares = Object.values(all("spare"));
    return pages.flatMap((page) => page.exercises).flatMap(({ id, title }) =>
      spares.filter(({ task }) => task === id).map(({ code }) =>
        make("details", {}, make("summary", {}, `Your older code for ${title}`), make("pre", { tabIndex: 0 }, code)),
      ),
    );
  };

  const status = make("p", { role: "status" });
  const older = make("div", {});
  const say = (words, className = "") => Object.assign(status, { className, textContent: words });

  const show = () => {
    const unkept = "Nothing new is kept: this browser’s storage is blocked or full. The rest of the book still works.";
    onward.replaceChildren(...(BookProgress.kept ? [] : [make("p", { className: "br-unkept" }, unkept)]), whereNext());
    chapters.replaceChildren(...BookContents.map(chapterState));
    const points = pages.flatMap(weakPoints);
    weak.replaceChildren(points.length ? list(points) : make("p", {}, "There are none at present."));
    older.replaceChildren(...spareCode());
  };

  const save = () => {
    const href = URL.createObjectURL(new Blob([ProgressFile.text()], { type: "application/json" }));
    make("a", { href, download: "reserving-progress.json" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    say("Look for reserving-progress.json among your downloads.");
  };

  const load = async () => {
    const [file] = chooser.files;
    if (!file) return;
    say("");
    try {
      await ProgressFile.load(file);
      say(`Loaded ${file.name}, and added it to what was here.`);
    } catch (error) {
      const why = error instanceof ProgressFile.Refusal ? error.message : "This file is damaged.";
      say(`${why} Nothing has changed.`, "br-unkept");
    }
    chooser.value = ""; // so that the same file can be chosen again
    show();
  };

  const clear = () => {
    if (!confirm("Delete your answers, your ticks and your code for the coding tasks from this browser? This cannot be undone.")) return;
    BookProgress.clear();
    say("Your progress is cleared.");
    show();
  };

  const chooser = make("input", { type: "file", accept: ".json,application/json", hidden: true, onchange: load });
  const actions = { "Save to a file": save, "Load a file": () => chooser.click(), "Clear my progress": clear };
  const buttons = Object.entries(actions).map(([words, onclick]) => make("button", { type: "button", onclick }, words));
  keeping.append(...buttons, chooser, status, older);
  BookProgress.watch(show);
}
