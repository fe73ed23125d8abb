// The page "Try your triangle". Its markup is book/_ext/browser/try_form.html, and worker.js does the work.
// Only HTML that the worker has escaped goes into the page; anything else is set as text.
{
  const HERE = document.currentScript.src;
  const PATIENCE = 20_000; // milliseconds for which a job that is no longer wanted may run on
  const $ = (name) => document.getElementById(`try-${name}`);
  $("form").replaceWith($("template").content);
  const app = document.querySelector(".try");
  const all = (selector, within = app) => [...within.querySelectorAll(selector)];
  const fields = all(":is(input, select, textarea)[name]");
  const initial = new Map(fields.map((field) => [field, field.value]));
  const [incurredInput, incurredRemove] = all("input, .try-remove", $("incurred").parentElement);

  let file, incurred; // {name, bytes}, where bytes is a promise
  let pasted = false; // whether the options were last used for pasted cells
  let python, worker, ready, headline, typing, stuck;
  let job = 0; // what the worker says of any other job is dropped
  let current = false; // whether that job is of the data and options that the page shows

  // What the page shows

  const say = (text) => {
    if ($("status").textContent !== text) $("status").textContent = text; // or it is read out again
  };

  const setState = (state) => {
    app.dataset.state = state;
    const busy = state === "busy";
    if (!busy && document.activeElement === $("cancel")) $("run").focus();
    $("cancel").hidden = $("progress").hidden = !busy;
  };

  const showProgress = (done, total) => {
    const [bar, text] = $("progress").children;
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
    text.textContent = total ? `${megabytes(done)} of ${megabytes(total)} MB` : "";
  };

  const megabytes = (bytes) => Math.round(bytes / 1e6);

  const showCost = () => {
    if (!python) return;
    const size = `${megabytes(python.bytes)} MB`;
    const host = python.bundled ? "this site" : python.host;
    all(".try-host").forEach((element) => (element.textContent = host));
    $("cost").textContent = ready
      ? "Python is running here. The results now follow your changes."
      : `The first run fetches Python from ${host}: up to ${size}, which your browser can keep.`;
    $("run").textContent = worker ? "Compare the methods" : `Fetch Python (${size}) and compare`;
  };

  const explain = (trouble, detail = "") => {
    const cause = document.createElement("small");
    cause.textContent = detail.trim().split("\n").pop();
    const place = trouble === "file" ? $("trouble") : $("refusal");
    place.replaceChildren(app.querySelector(`[data-trouble=${trouble}] p`).cloneNode(true), cause);
  };

  const showSettings = () => {
    for (const group of all("#try-options details")) {
      let count = all("[name]", group).filter((f) => initial.has(f) && f.value !== initial.get(f)).length;
      if (incurred && group.contains(incurredInput)) count++;
      group.querySelector(".try-count").textContent = count ? `${count} set` : "";
    }
    $("name").textContent = file?.name ?? "Drop a CSV or xlsx file here";
    $("drop").classList.toggle("try-filled", Boolean(file));
    incurredRemove.hidden = !incurred;
    incurredRemove.textContent = incurred ? `Remove ${incurred.name}` : "";
  };

  const pointAt = (name) => {
    $(name).closest(".try-field").classList.add("try-wanted");
    $(name).closest("details")?.setAttribute("open", "");
  };

  const offerSheets = (menu, names) => {
    const chosen = menu.value; // kept even if the workbook lacks it, so that the library says so
    const offered = [...new Set(["", ...names, chosen])];
    if (JSON.stringify(offered) === JSON.stringify([...menu.options].map((o) => o.value))) return;
    menu.replaceChildren(menu.options[0], ...offered.slice(1).map((name) => new Option(name, name)));
    menu.value = chosen;
  };

  const show = ({ part, html, sheets, headings, refusal, workbook, status }) => {
    if (part) app.querySelector(`[data-part=${part}]`).innerHTML = html;
    if (part === "reading") say("Fitting the methods…");
    for (const name in sheets) offerSheets($(name), sheets[name]);
    if (headings) $("headings").replaceChildren(...headings.map((name) => new Option(name, name)));
    if (status) say((headline = status));
    if (refusal) {
      $("refusal").innerHTML = refusal;
      all("[data-field]", $("refusal")).forEach((mention) => pointAt(mention.dataset.field));
      if ($("bar").contains(document.activeElement)) $("bar").scrollIntoView({ block: "start" });
    }
    if (workbook) {
      const type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
      $("download").href = URL.createObjectURL(new Blob([workbook], { type }));
      $("download").download = `${file ? `${file.name.replace(/\.\w+$/, "")}-` : ""}reserves.xlsx`;
      $("download").hidden = false;
    }
  };

  // Running

  const stopWorker = () => {
    worker?.terminate();
    worker = ready = undefined;
    clearTimeout(stuck);
    clearTimeout(typing);
    job++;
    current = false;
    showCost();
  };

  const fail = (trouble, detail) => {
    stopWorker();
    setState("failed");
    say("");
    explain(trouble, detail);
  };

  const receive = ({ data, target }) => {
    if (target !== worker) return;
    if (data.trouble && (data.id ?? job) === job) return fail(data.trouble, data.detail);
    if (data.trouble) {
      const wanted = current; // an earlier job broke off, and may have left Python unsound
      stopWorker();
      return wanted && run();
    }
    if (data.progress) showProgress(data.progress.done, data.progress.all);
    if (data.starting || data.ready) showProgress();
    if (data.starting) say("Starting Python. Only the first triangle waits for this…");
    if (data.ready) {
      ready = true;
      showCost();
      if (!current) wait();
    }
    if (data.id !== job) return;
    if (data.taken) clearTimeout(stuck);
    if (data.taken && current) say("Reading the data…");
    if (data.step) show(data.step);
    if (data.finished) {
      setState(headline ? "done" : "refused");
      const advice = $("refusal").querySelector("[data-advised]") ? " Press a setting to use it." : "";
      if (!headline) say(`No results yet: see the message below.${advice}`);
    }
  };

  const startWorker = () => {
    if (!window.WebAssembly) throw new Error("WebAssembly is switched off.");
    worker = new Worker(new URL("worker.js", HERE), { type: "module" });
    worker.onmessage = receive;
    worker.onerror = (event) => {
      // In WebKit, Pyodide raises this error in passing, and carries on.
      if (/NoGilError|GIL not held/.test(event.message)) return event.preventDefault();
      if (event.target === worker) fail("start", event.message);
    };
    say("Fetching Python…");
    showProgress();
    showCost();
  };

  /** Take every result off the page: it is not of what the page now shows. */
  const forget = () => {
    clearTimeout(typing);
    clearTimeout(stuck);
    worker?.postMessage({ id: job + 1 });
    job += 2;
    current = headline = false;
    [$("refusal"), ...all("[data-part]")].forEach((part) => part.replaceChildren());
    all(".try-wanted").forEach((field) => field.classList.remove("try-wanted"));
    URL.revokeObjectURL($("download").href);
    $("download").removeAttribute("href");
    $("download").hidden = true;
    if (!worker || ready) wait();
    showSettings();
  };

  const wait = () => {
    setState("waiting");
    say(hasData() ? `Press “${$("run").textContent}” when you are ready.` : "");
  };

  const hasData = () => Boolean(file || $("paste").value.trim());

  const run = async () => {
    if (current) return;
    forget();
    if (location.protocol === "file:") return $("trouble").scrollIntoView({ block: "center" });
    if (!hasData()) return say("First choose a file, paste some cells, or try the example.");
    const id = job;
    current = true;
    setState("busy");
    try {
      if (!worker) startWorker();
    } catch (error) {
      return fail("start", error.message);
    }
    if (ready) {
      say("Reading the data…");
      stuck = setTimeout(() => (stopWorker(), run()), PATIENCE);
    }
    const form = Object.fromEntries(fields.map((field) => [field.name, field.value]));
    form.source = [file?.name ?? "pasted cells", incurred?.name].filter(Boolean).join(" and ");
    try {
      const paid = file ? await file.bytes : $("paste").value;
      const second = await incurred?.bytes;
      if (id === job) worker.postMessage({ id, paid, incurred: second, form });
    } catch (error) {
      if (id !== job) return;
      forget();
      explain("unreadable", error.message);
    }
  };

  /** Nothing is fetched without a click. After one, the results follow the form. */
  const follow = () => worker && hasData() && run();

  const runAndWatch = () => {
    run();
    if (!current) return;
    $("status").focus({ preventScroll: true });
    $("bar").scrollIntoView({ block: "start" });
  };

  // The data and the options

  /** An option that suited other data could change these in silence. */
  const clearOptions = () => {
    for (const [field, value] of initial) field.value = value;
    for (const menu of [$("sheet"), $("incurred_sheet")]) offerSheets(menu, []);
    $("headings").replaceChildren();
    incurred = undefined;
    pasted = false;
  };

  const clearIncurredOptions = () => {
    for (const [field, value] of initial) if (field.name.startsWith("incurred_")) field.value = value;
    offerSheets($("incurred_sheet"), []);
  };

  const open = (chosen) => {
    // A byte over the limit is enough for the library to refuse the file.
    const content = chosen.slice(0, Number(app.dataset.mostBytes) + 1).arrayBuffer();
    const bytes = content.then((buffer) => new Uint8Array(buffer));
    bytes.catch(() => {}); // run() explains it
    return { name: chosen.name, bytes };
  };

  const take = (files, asIncurred) => {
    if (files.length > 1) {
      forget();
      explain("unreadable");
      return $("refusal").scrollIntoView({ block: "center" });
    }
    if (!files.length) return;
    if (asIncurred) {
      if (incurred && incurred.name !== files[0].name) clearIncurredOptions();
      incurred = open(files[0]);
    } else {
      if (pasted || (file && file.name !== files[0].name)) clearOptions();
      file = open(files[0]);
      $("paste").value = "";
    }
    forget();
    if (worker && !asIncurred) return runAndWatch();
    if (worker) return follow();
    if (!asIncurred) $("run").focus();
  };

  for (const [button, input] of [[$("choose"), $("file")], [$("incurred"), incurredInput]]) {
    input.accept = ".csv,.tsv,.txt,.xlsx,.xlsm";
    button.onclick = () => input.click();
    input.onchange = () => {
      take([...input.files], input === incurredInput);
      input.value = ""; // so that the same file can be chosen again, once it is mended
    };
  }

  incurredRemove.onclick = () => {
    incurred = undefined;
    clearIncurredOptions();
    $("incurred").focus();
    forget();
    follow();
  };

  // A file that is dropped beside the box would make the browser leave the page.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      $("drop").classList.toggle("try-over", kind === "dragover");
      const asIncurred = $("incurred").closest(".try-field").contains(event.target);
      if (kind === "drop") take([...event.dataTransfer.files], asIncurred);
    });
  }

  $("paste").onpaste = ({ target: { value, selectionStart, selectionEnd } }) => {
    const replacesAll = !(value.slice(0, selectionStart) + value.slice(selectionEnd)).trim();
    if (pasted && replacesAll) clearOptions();
  };

  $("paste").oninput = () => {
    if (file || (pasted && !$("paste").value.trim())) clearOptions();
    file = undefined;
    pasted = hasData();
    forget();
    typing = setTimeout(follow, 400);
  };

  for (const field of fields) {
    field.oninput = forget;
    field.onchange = follow;
  }

  const startAgain = (text) => {
    clearOptions();
    file = undefined;
    $("paste").value = text;
    pasted = Boolean(text);
  };

  $("reset").onclick = () => {
    startAgain("");
    forget();
    $("choose").focus();
  };

  $("example").onclick = () => {
    startAgain(app.dataset.example);
    $("loss_ratio").value = "70";
    forget();
    runAndWatch();
  };

  app.querySelector("form").onsubmit = (event) => {
    event.preventDefault();
    runAndWatch();
  };

  $("cancel").onclick = () => {
    stopWorker();
    setState("cancelled");
    say("Cancelled. Your data and options are still here.");
  };

  // A message's button leads to its field, or sets it as the message advises.
  $("output").onclick = ({ target: { dataset } }) => {
    if (!dataset.field) return;
    pointAt(dataset.field);
    if (dataset.advised === undefined) return $(dataset.field).focus();
    $(dataset.field).value = dataset.advised;
    forget();
    runAndWatch();
  };

  // Following a link from the text would lose the data, the options and Python.
  app.closest("article").addEventListener("click", ({ target }) => {
    const link = target.closest("a:not([download], [href^='#'])");
    if (link) link.target = hasData() ? "_blank" : "";
  });

  setState("waiting");
  if (location.protocol === "file:") {
    explain("file");
  } else {
    import(new URL("../python.js", HERE))
      .then(({ locate }) => locate("library"))
      .then((found) => {
        python = found;
        showCost();
      })
      .catch((error) => explain("download", error.message));
  }
}
