// One file in several tabs. JupyterLab would ask which tab's work to destroy. Here a tab with no
// edits of its own takes up the other's, and if both have edits, one version is kept as a copy.

import { sourceOf } from "./lite-notebooks.js";

/** What a student has typed. Outputs are left out: running a cell is no edit. */
const workIn = (content) =>
  JSON.stringify(content?.cells?.map((cell) => [cell.cell_type, sourceOf(cell)]) ?? content);

/** Copy a stored file into its own folder, under a name that is free. */
export const keepCopy = (contents, path) =>
  contents.copy(path, path.split("/").slice(0, -1).join("/"));

// Without https a browser has no locks, and only two saves in the same instant could then collide.
const inTurn = (path, action) => navigator.locks?.request(`bayesreserve:${path}`, action) ?? action();

function share(context, contents, tell) {
  const { model } = context;
  const otherTabs = new BroadcastChannel("bayesreserve-saves");
  const mine = () => workIn(model.cells ? model.toJSON() : model.toString());
  // The stored file, when this tab last agreed with it.
  let agreed = { work: mine(), time: context.contentsModel.last_modified };

  /** The stored file, if another tab has put work in it that this one lacks. */
  async function theirs() {
    const listed = await contents.get(context.path, { content: false }).catch(() => undefined);
    if (!listed || listed.last_modified === agreed.time) return undefined;
    const file = await contents.get(context.path, { content: true });
    const work = workIn(file.content);
    if (work !== agreed.work && work !== mine()) return file;
    agreed = { work, time: file.last_modified };
    return undefined;
  }

  /** Show that file, unless edits made here would be lost. */
  function takeUp(file) {
    if (!model.cells || mine() !== agreed.work) return false;
    model.fromJSON(file.content);
    model.dirty = false;
    agreed = { work: mine(), time: file.last_modified };
    return true;
  }

  const announce = (kept) =>
    tell(`“${context.path}” was edited in two tabs at once. One version is kept as “${kept}”.`);

  // JupyterLab has no public way to replace its check for a conflict.
  context._maybeSave = (options) =>
    inTurn(context.path, async () => {
      const before = agreed;
      const other = await theirs();
      if (other && takeUp(other)) return other;
      const kept = other && (await keepCopy(contents, context.path)).name;
      if (kept) announce(kept);
      // While this save waited its turn, the notebook may have changed.
      const content = model.cells ? model.toJSON() : options.content;
      const saved = await contents.save(context.path, { ...options, content });
      agreed = { work: workIn(content), time: saved.last_modified };
      if (kept || agreed.work !== before.work) otherTabs.postMessage({ path: context.path, kept });
      return saved;
    });
  // JupyterLab takes a key that was pressed during a save for saved too.
  context.saveState.connect((_, state) => {
    if (state === "completed" && model.cells && mine() !== agreed.work) model.dirty = true;
  });

  const catchUp = () =>
    inTurn(context.path, async () => {
      const other = await theirs().catch(() => undefined); // the next save will look again
      if (other && !context.isDisposed) takeUp(other);
    });
  addEventListener("focus", catchUp);
  otherTabs.onmessage = ({ data: { path, kept } }) => {
    if (path !== context.path) return;
    if (kept) announce(kept);
    if (document.hasFocus()) catchUp();
  };
  context.disposed.connect(() => {
    removeEventListener("focus", catchUp);
    otherTabs.onmessage = null;
  });
}

/** Call this before any file is opened. `tell` shows the student a sentence. */
export function shareBetweenTabs(app, tell) {
  const shared = new WeakSet();
  const createNew = (_, context) => {
    if (!shared.has(context)) context.ready.then(() => share(context, app.serviceManager.contents, tell));
    shared.add(context);
  };
  for (const kind of ["Notebook", "Editor"]) app.docRegistry.addWidgetExtension(kind, { createNew });
}
