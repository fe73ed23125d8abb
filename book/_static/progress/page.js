// Keeps and restores what a reader does on a page: answers, quick questions, and finished lessons.
{
  const BOOK = new URL("../../book/", document.currentScript.src).pathname;
  const { get, all, set, watch } = BookProgress;

  const unkept = Object.assign(document.createElement("p"), {
    className: "br-note br-unkept",
    role: "alert",
    textContent: "Nothing you do here is kept: this browser’s storage is blocked or full.",
  });
  const warnIn = (element) => (BookProgress.kept ? unkept.remove() : element.append(unkept));

  const countTry = (kind, id, fields) => {
    const { tries = 0, rights = 0 } = get(kind, id) ?? {};
    set(kind, id, { ...fields, tries: tries + 1, rights: rights + fields.correct });
  };

  for (const form of document.querySelectorAll(".exercise form.br-answer[data-key]")) {
    const [input, { key }] = [form.querySelector("input"), form.dataset];
    let shown = "";
    form.addEventListener("br-marked", ({ detail }) => {
      shown = detail.typed;
      countTry("answer", key, detail);
      warnIn(form);
    });
    watch(() => {
      const { typed = "", value, correct } = get("answer", key) ?? {};
      if (typed === shown || ![shown, typed].includes(input.value)) return; // or the reader is typing
      shown = typed;
      // It is marked afresh, since the exercise may have been corrected.
      const verdict = BookAnswers.show(form, typed, value);
      if (verdict !== undefined && verdict !== correct) set("answer", key, { correct: verdict });
    });
  }

  const questions = JSON.parse(document.querySelector("meta[name=br-questions]")?.content ?? "[]");
  document.querySelectorAll("article .br-question").forEach((question, place) => {
    if (!questions[place]) return;
    const [id, choices] = questions[place];
    const options = [...question.querySelectorAll(".br-option")];
    let shown;
    options.forEach((option, k) =>
      option.querySelector("summary").addEventListener("click", () => {
        // Once the right answer is found, to read the other explanations is no mistake.
        if (option.open || get("question", id)?.correct) return;
        shown = option;
        countTry("question", id, { choice: choices[k], correct: !!option.querySelector(".br-right") });
        warnIn(question);
      }),
    );
    watch(() => {
      const chosen = options[choices.indexOf(get("question", id)?.choice)];
      if (chosen === shown) return;
      for (const option of options) option.open = option === chosen;
      shown = chosen;
    });
  });

  const markMenu = () => {
    const lessons = all("lesson");
    document.querySelectorAll(".br-done").forEach((tick) => tick.remove());
    if (!Object.keys(lessons).length) return;
    for (const link of document.querySelectorAll(".bd-sidebar-primary .toctree-l2 > a")) {
      if (!lessons[link.pathname.slice(BOOK.length).replace(/\.html$/, "")]?.finished) continue;
      const tick = { className: "br-done", role: "img", ariaLabel: "finished", textContent: "✓" };
      link.append(Object.assign(document.createElement("span"), tick));
    }
  };
  watch(markMenu);

  for (const box of document.querySelectorAll(".br-finish input")) {
    const line = box.closest(".br-finish");
    line.hidden = false;
    box.addEventListener("change", () => {
      set("lesson", box.value, { finished: box.checked });
      markMenu();
      warnIn(line);
    });
    watch(() => (box.checked = get("lesson", box.value)?.finished ?? false));
  }
}
