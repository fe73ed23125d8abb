// Runs the library for page.js, off the page's thread. A job is {id, paid, incurred, form}, and
// each of its steps goes back with that id. A newer message ends the job at its next step.
import { avoidIpadCrash, download, locate } from "../python.js";

let newest;
const breathe = () => new Promise((done) => setTimeout(done));

async function start() {
  let trouble = "download";
  try {
    const python = await locate("library");
    let shown = -1;
    await download(python, (done, all) => {
      const megabytes = Math.round(done / 1e6);
      if (megabytes !== shown) postMessage({ progress: { done, all } });
      shown = megabytes;
    });
    const glue = await fetch(new URL("python.zip", import.meta.url), { cache: "no-cache" });
    if (!glue.ok) throw new Error(`python.zip: error ${glue.status}`);
    trouble = "start";
    postMessage({ starting: true });
    avoidIpadCrash();
    const { loadPyodide } = await import(`${python.indexURL}pyodide.mjs`);
    const pyodide = await loadPyodide({ indexURL: python.indexURL, packages: python.packages });
    pyodide.unpackArchive(await glue.arrayBuffer(), "zip");
    const steps = pyodide.runPython(`
      from try_triangle.steps import steps

      def source(given):
          return given.to_bytes() if hasattr(given, "to_bytes") else given

      lambda paid, incurred, form: steps(source(paid), source(incurred), form.to_py())
    `);
    postMessage({ ready: true });
    return steps;
  } catch (error) {
    postMessage({ trouble, detail: error.message });
  }
}

const started = start();

onmessage = async ({ data: { id, paid, incurred, form } }) => {
  newest = id;
  const steps = await started;
  await breathe();
  postMessage({ id, taken: true });
  if (!steps || !form || id !== newest) return;
  try {
    const job = steps(paid, incurred, form);
    while (id === newest) {
      const { done, value } = job.next();
      if (done) break;
      postMessage({ id, step: value.toJs({ dict_converter: Object.fromEntries }) });
      value.destroy();
      await breathe();
    }
    job.destroy();
    postMessage({ id, finished: true });
  } catch (error) {
    postMessage({ id, trouble: "crash", detail: error.message });
  }
};
