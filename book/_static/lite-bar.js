// The bar above JupyterLite: how Python is doing, the way back, and the care of a student's copy.

import { asShown } from "./lite-notebooks.js";
import { keepCopy } from "./lite-tabs.js";

const part = (name) => document.getElementById(`br-${name}`);
const ADVICE = "Your notebook is saved. Check your connection, close other tabs, and reload the page.";
// Pyodide only logs a package that it could not load, so they are imported to see that they are
// there. Matplotlib's first scan of its fonts would put a warning under some cell.
const PROBE = `exec("""
import logging, bayesreserve, ipywidgets, openpyxl, scipy
logging.disable(logging.WARNING)
try:
    import matplotlib.font_manager
finally:
    logging.disable(logging.NOTSET)
""", {})`;

function say(text, trouble = false) {
  part("status").textContent = text;
  part("status").classList.toggle("br-trouble", trouble);
}

export function tell(news) {
  part("news").textContent = news;
}

/** A kernel whose worker fails tells nobody but a log, and its cells would wait for ever. */
export function watchWorkers() {
  window.Worker = class extends Worker {
    constructor(...options) {
      super(...options);
      const stopped = () => say(`Python has failed, so no cell can run. ${ADVICE}`, true);
      let started = false;
      // A worker outlives an uncaught error, and once started, Pyodide logs one that is fatal.
      // In WebKit a finalizer can run while Python waits for a file, and throws a harmless error.
      this.addEventListener("error", ({ message }) => {
        if (!started && !/GIL not held/.test(message)) stopped();
      });
      this.addEventListener("message", ({ data }) => {
        started ||= data?.type === "RAW"; // Comlink's answer to the first call, which starts Python
        if (data?.name === "throw" && !started) stopped();
        if (/^Pyodide has (exited|suffered)/.test(data?._logMessage?.data)) stopped();
      });
    }
  };
}

const watched = new WeakSet();

/** Probe a notebook's kernel whenever it starts. */
function watchSession(session) {
  if (watched.has(session)) return;
  watched.add(session);
  const connected = () => {
    const kernel = session.session?.kernel;
    if (kernel?.connectionStatus === "connected") probe(kernel);
  };
  session.connectionStatusChanged.connect(connected);
  connected();
}

async function probe(kernel) {
  say("Python is starting, which can take a minute…");
  const slow = setTimeout(() => {
    if (!kernel.isDisposed && !part("status").matches(".br-trouble")) {
      say(`Python has still not started. ${ADVICE}`, true);
    }
  }, 180_000);
  try {
    const request = { code: PROBE, silent: true, store_history: false };
    const { content } = await kernel.requestExecute(request).done;
    if (content.status !== "ok") say(`A part of Python could not be loaded. ${ADVICE}`, true);
    else if (navigator.serviceWorker?.controller) say("Python is ready.");
    else {
      const cause = isSecureContext ? "in this window" : "at an address without https";
      say(`Python is ready, but ${cause} it cannot read or write the files in the list.`, true);
    }
  } catch {
    say(""); // the reader has restarted or closed the kernel
  } finally {
    clearTimeout(slow);
  }
}

/** The notebook that the book now has at a path, if any. */
async function published(path) {
  if (!/^[\w/-]+\.ipynb$/.test(path)) return undefined;
  const address = new URL(`../lite/files/${path}`, import.meta.url);
  const response = await fetch(address, { cache: "no-cache" }).catch(() => null);
  return response?.ok ? asShown(await response.json()) : undefined;
}

/** Put the book's notebook in place of the student's, which is first kept under another name. */
async function refresh(app, context) {
  const { contents } = app.serviceManager;
  const content = await published(context.path);
  if (!content) throw new Error("the book's notebook could not be fetched");
  await context.save();
  const kept = await keepCopy(contents, context.path);
  context.model.fromJSON(content);
  await context.save();
  return `This is a fresh copy. Yours is kept as “${kept.name}” in the list of files.`;
}

export function attend(app, withPython) {
  const bar = part("bar");
  bar.hidden = false;
  new ResizeObserver(() => {
    document.body.style.setProperty("--br-bar", `${bar.offsetHeight}px`);
    app.shell.fit();
  }).observe(bar);
  // As it starts, JupyterLite opens the list of files, more than once. That would fill a phone.
  if (innerWidth < 900) {
    const close = () => {
      if (app.shell.currentWidget?.context && !app.shell.leftCollapsed) app.shell.collapseLeft();
    };
    app.shell.layoutModified.connect(close);
    const desist = () => app.shell.layoutModified.disconnect(close);
    for (const type of ["pointerdown", "keydown"]) addEventListener(type, desist, { capture: true });
  }
  if (!withPython) say("Python is off, so no cell can run. Reload the page to try again.", true);

  let current;
  async function follow() {
    const panel = app.shell.currentWidget;
    const context = (current = panel?.context?.path.endsWith(".ipynb") ? panel.context : undefined);
    part("download").disabled = !context;
    part("fresh").disabled = true;
    tell("");
    if (!context) return;
    watchSession(context.sessionContext);
    context.pathChanged.connect(follow);
    await context.ready;
    if (context !== current) return;
    // JupyterLite drops the notebook from the address, and a reload would then open none.
    history.replaceState(history.state, "", `?${new URLSearchParams({ path: context.path })}`);
    const original = await published(context.path);
    if (context !== current || !original) return;
    part("fresh").disabled = false;
    const page = `../book/${context.path.replace(/ipynb$/, "html")}`;
    bar.querySelector("a").href = new URL(page, import.meta.url);
    if (context.model.getMetadata("edition") !== original.metadata.edition) {
      tell("The book has a newer version. A fresh copy keeps yours too.");
    }
  }
  app.shell.currentChanged.connect(follow);
  follow();

  const act = (action) => async () => {
    tell(await action(current).catch((e) => `That failed: ${e.message}.`));
  };
  part("fresh").onclick = act((context) => refresh(app, context));
  part("download").onclick = act(async (context) => {
    const text = JSON.stringify(asShown(context.model.toJSON()), null, 1);
    const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
    const download = context.path.split("/").pop();
    Object.assign(document.createElement("a"), { href, download }).click();
    return "";
  });

  // br.export writes a draft and renames it. JupyterLite, which goes by a file's first name, would
  // then take a CSV file for binary, and show it in base64.
  const { contents } = app.serviceManager;
  contents.fileChanged.connect((_, { type, newValue: file }) => {
    if (type !== "rename" || file.format !== "base64" || !/\.csv$/i.test(file.path)) return;
    const bytes = Uint8Array.from(atob(file.content), (letter) => letter.charCodeAt(0));
    try {
      const content = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
      contents.save(file.path, { format: "text", mimetype: "text/csv", content });
    } catch {
      // It is not UTF-8, so it stays as it is.
    }
  });

  // On a widget's control, an arrow key must move the control, and not go to another cell.
  document.addEventListener("focusin", ({ target }) => {
    if (target.matches(".jupyter-widgets :is([role=slider], select)")) {
      target.dataset.lmSuppressShortcuts = "true";
    }
  });
}
