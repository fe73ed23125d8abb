// JupyterLite's first page (book/_ext/notebooks/lite.html): asks, downloads Python, then starts JupyterLite.
// Left to itself, JupyterLite would fetch Python unasked and unseen, and wait for ever if it failed.

import { attend, tell, watchWorkers } from "./lite-bar.js";
import { translateNotebooks } from "./lite-notebooks.js";
import { shareBetweenTabs } from "./lite-tabs.js";
import { download, locate } from "./python.js";

const KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel";
const AGREED = "bayesreserve-python"; // the address from which this reader has downloaded Python
const part = (name) => document.getElementById(`br-${name}`);
const beside = (name) => new URL(name, import.meta.url).href;
const megabytes = (bytes) => Math.round(bytes / 1e6);

const python = await locate("notebook");
const source = python.bundled ? "this site" : python.host;

function withStorage(action) {
  try {
    return action(localStorage);
  } catch {
    return undefined; // it is forbidden or full, so the reader will be asked again
  }
}

async function start() {
  part("go").disabled = true;
  part("failed").hidden = part("without").hidden = true;
  part("progress").hidden = false;
  try {
    await download(python, (done, all) => {
      part("progress").value = done / all;
      part("amount").textContent = `${megabytes(done)} of ${megabytes(all)} MB`;
    });
  } catch (error) {
    const ours = error.url?.startsWith(`${location.origin}/`);
    return fail(ours ? "this site" : source, error);
  }
  withStorage((storage) => storage.setItem(AGREED, python.indexURL));
  await openEditor(true);
}

function fail(place, error) {
  part("source").textContent = ` from ${place}`;
  part("cause").textContent = error.message;
  part("amount").textContent = "";
  part("progress").hidden = true;
  part("failed").hidden = part("without").hidden = part("go").disabled = false;
  part("go").textContent = "Try again";
  part("go").focus();
}

async function openEditor(withPython) {
  part("go").disabled = part("without").hidden = part("failed").hidden = true;
  part("amount").textContent = "Opening the notebook…";
  const slow = setTimeout(() => {
    part("amount").textContent = "The notebook has not opened. Check your connection, and reload.";
  }, 90_000);
  watchWorkers();
  // JupyterLite sets this just before it starts, so no file has been opened yet.
  const made = new Promise((set) => {
    Object.defineProperty(window, "jupyterapp", { set, configurable: true });
  });
  // This writes JupyterLite's settings into the page, and asks for the script that will read them.
  await import("../lite/config-utils.js");
  const script = document.getElementById("jupyter-config-data");
  const settings = JSON.parse(script.textContent);
  settings.litePluginSettings = {
    [KERNEL]: {
      pyodideUrl: beside("lite-kernel.js"),
      disablePyPIFallback: true,
      loadPyodideOptions: {
        indexURL: python.indexURL,
        packages: python.packages,
        prepare: beside("python.js"),
      },
    },
  };
  if (!withPython) settings.disabledExtensions = [KERNEL];
  script.textContent = JSON.stringify(settings);
  const app = await made;
  Object.defineProperty(window, "jupyterapp", { value: app });
  translateNotebooks(app.serviceManager.contents);
  shareBetweenTabs(app, tell);
  // Or each notebook would ask which kernel to start, of none.
  if (!withPython) app.docRegistry.getKernelPreference = () => ({ canStart: false });
  await app.started;
  clearTimeout(slow);
  part("start").remove();
  attend(app, withPython);
}

part("size").textContent = `${megabytes(python.bytes)} MB`;
part("host").textContent = source;
part("offer").hidden = false;
part("go").onclick = start;
part("without").querySelector("button").onclick = () => openEditor(false);
if (withStorage((storage) => storage.getItem(AGREED)) === python.indexURL) start();
