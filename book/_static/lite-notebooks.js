// A notebook as it is stored, and as a student sees or downloads it. They differ in two ways.

const STAND_IN = "https://book.invalid/"; // as in book/_ext/notebooks/links.py
// A bracket in the address would end a Markdown link.
const SITE = new URL("..", import.meta.url).href.replaceAll("(", "%28").replaceAll(")", "%29");
const WIDGET = "application/vnd.jupyter.widget-view+json";
const RUN_AGAIN = "Run this cell to bring back its controls. Run the cells above it first.";

export const sourceOf = (cell) => [cell.source ?? ""].flat().join("");

const withCells = (notebook, change) =>
  Array.isArray(notebook?.cells) ? { ...notebook, cells: notebook.cells.map(change) } : notebook;

const relink = (from, to) => (cell) =>
  cell.cell_type === "markdown" ? { ...cell, source: sourceOf(cell).replaceAll(from, to) } : cell;

/** A widget lives in the Python that made it. Any other would be "Loading widget..." for ever. */
function withoutWidgets(cell) {
  if (!Array.isArray(cell.outputs)) return cell;
  const note = { output_type: "display_data", metadata: {}, data: { "text/plain": RUN_AGAIN } };
  return { ...cell, outputs: cell.outputs.map((output) => (output.data?.[WIDGET] ? note : output)) };
}

export const asShown = (notebook) =>
  withCells(notebook, (cell) => withoutWidgets(relink(STAND_IN, SITE)(cell)));

/** Stored links keep the stand-in, so that they still work if the site moves to another path. */
const asStored = (notebook) => withCells(notebook, relink(SITE, STAND_IN));

/** Change every notebook on its way out of JupyterLite's files, and on its way in. */
export function translateNotebooks(contents) {
  const [get, save] = [contents.get.bind(contents), contents.save.bind(contents)];
  const changed = (file, change) => (file?.content ? { ...file, content: change(file.content) } : file);
  contents.get = async (path, options) => changed(await get(path, options), asShown);
  contents.save = (path, file) => save(path, changed(file, asStored));
}
