// The editors of a page's coding tasks, which share one worker. See code_tasks.py for their markup.
{
  const WORKER = new URL("worker.js", document.currentScript.src);
  const FROM_DISK =
    "A page that is opened from a file cannot start Python. In a terminal, go to the book's folder " +
    "(the one with index.html) and run: python -m http.server --bind 127.0.0.1\n" +
    "Then open http://127.0.0.1:8000. Copy your code first: it is kept separately for each address.";
  const TROUBLE = {
    download: "Python could not be downloaded. Check your connection, and press Run again.",
    start: "Python could not start in this browser. Try again, or use this page's notebook.",
    crash: "Python has crashed, perhaps through a huge array or a function that calls itself for ever. Run starts it afresh.",
  };

  let worker, ready, job, slow;

  const finish = (words, kind) => {
    clearTimeout(slow);
    job?.editor.say(words, kind);
    job?.editor.busy(false);
    job = null;
  };

  const discard = () => {
    worker?.terminate();
    worker = ready = null;
  };

  const fail = (trouble, detail) => {
    discard();
    finish(`${TROUBLE[trouble]}\n${String(detail ?? "").slice(0, 200)}`, "br-incorrect");
  };

  const begin = () => {
    job.editor.say("Running…");
    slow = setTimeout(() => job.editor.say("Still running. If a loop never ends, press Stop."), 5000);
    worker.postMessage({ code: job.code, task: job.task });
  };

  const start = () => {
    const own = (worker = new Worker(WORKER, { type: "module" }));
    own.onerror = (event) => {
      event.preventDefault();
      // WebKit reports this one from a finalizer, and Python carries on.
      if (own === worker && !/GIL not held/.test(event.message)) fail(ready ? "crash" : "start", event.message);
    };
    own.onmessage = ({ data }) => {
      if (own !== worker) return;
      if (data.trouble) return fail(data.trouble, data.detail);
      ready ||= data.ready;
      if (!job) return;
      if (data.progress) {
        const { done, all, host } = data.progress;
        job.editor.say(`Downloading Python from ${host}: ${25 * Math.floor((4 * done) / all)}%`);
      } else if (data.starting) job.editor.say("Starting Python…");
      else if (data.ready) begin();
      else if (data.verdict) {
        job.editor.judged(data.verdict);
        finish(data.verdict.message, data.verdict.correct ? "br-correct" : "br-incorrect");
      } else job.editor.print(data.printed);
    };
  };

  // Python cannot be interrupted, only discarded. The next one starts while the reader mends the loop.
  const stop = (keepLoading) => {
    if (ready) {
      discard();
      start();
    } else if (!keepLoading) discard();
    finish("Stopped.");
  };

  const run = (editor, code, task) => {
    if (location.protocol === "file:") return editor.say(FROM_DISK, "br-incorrect");
    if (job) stop(true);
    job = { editor, code, task };
    editor.busy(true);
    editor.say("Starting Python…");
    try {
      if (ready) begin();
      else if (!worker) start();
    } catch (error) {
      fail("start", error.message);
    }
  };

  for (const box of document.querySelectorAll(".br-task")) {
    const { key, task, outline } = box.dataset;
    box.replaceChildren(box.querySelector("template").content);
    box.parentElement.querySelector(".br-outline").hidden = true;
    const [numbers, area, status, call, printed, note] = [
      ".br-code pre", "textarea", ".br-verdict", ".br-call", ".br-printed", ".br-kept",
    ].map((part) => box.querySelector(part));
    const button = (name) => box.querySelector(`button[name=${name}]`);
    const kept = new KeptCode(key, outline);
    const typing = helpTyping(area);

    const write = (element, text) => element.textContent === text || (element.textContent = text);
    const fill = (part, text) => {
      part.hidden = !text;
      write(part.querySelector("pre"), text);
    };
    const refresh = () => {
      if (area.value !== kept.code) area.value = kept.code;
      const lines = area.value.split("\n");
      area.rows = lines.length + 1; // with room for a scroll bar
      write(numbers, lines.map((_, line) => line + 1).join("\n"));
      button("swap").hidden = kept.other === undefined || kept.other === kept.code;
      const where = kept.safe
        ? "Your code is kept in this browser only."
        : "Your code cannot be kept: this browser's storage is blocked or full. Copy it before you leave.";
      write(note, `${kept.passed ? "You have solved this task. " : ""}${where}`);
      note.classList.toggle("br-incorrect", !kept.safe);
    };
    const setAside = (text) => {
      if (area.value !== outline) kept.other = area.value;
      typing.replaceAll(text);
    };

    const editor = {
      say(words, kind = "") {
        status.className = `br-verdict ${kind}`;
        write(status, words);
      },
      busy: (is) => button("stop").setAttribute("aria-disabled", !is),
      print: (text) => fill(printed, printed.querySelector("pre").textContent + text),
      judged({ correct, details }) {
        fill(call, details);
        if (!correct) return;
        kept.catchUp();
        kept.passed = true;
        kept.save(kept.code);
        refresh();
      },
    };
    const actions = {
      run() {
        fill(call, "");
        fill(printed, "");
        run(editor, area.value, task);
      },
      stop: () => job?.editor === editor && stop(),
      indent: () => typing.shift(1),
      unindent: () => typing.shift(-1),
      reset() {
        if (area.value !== outline && confirm("Replace your code with the outline?")) setAside(outline);
      },
      swap: () => setAside(kept.other),
    };
    for (const [name, action] of Object.entries(actions)) button(name).onclick = action;
    // Or a tablet's keyboard would close at each indent.
    for (const name of ["indent", "unindent"]) button(name).onmousedown = (event) => event.preventDefault();

    area.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      actions.run();
    });
    area.addEventListener("input", () => {
      kept.save(area.value);
      refresh();
      if (status.classList.contains("br-correct")) editor.say(""); // that was said of other code
    });
    for (const event of ["storage", "pageshow", "focus"]) {
      addEventListener(event, () => {
        kept.catchUp();
        refresh();
      });
    }
    refresh();
  }
}
