// Runs a task's code for editor.js, off the page's thread, so that an endless loop can be stopped.
// It says when it is ready. A job is then {code, task}, and ends with a verdict or with trouble.
import { avoidIpadCrash, download, locate } from "../python.js";

async function start() {
  let trouble = "download";
  try {
    const python = await locate("tasks");
    const [checker] = await Promise.all([
      fetch(new URL("python.zip", import.meta.url), { cache: "no-cache" }),
      download(python, (done, all) => postMessage({ progress: { done, all, host: python.host } })),
    ]);
    if (!checker.ok) throw new Error(`python.zip: error ${checker.status}`);
    trouble = "start";
    postMessage({ starting: true });
    avoidIpadCrash();
    const { loadPyodide } = await import(`${python.indexURL}pyodide.mjs`);
    const pyodide = await loadPyodide({ indexURL: python.indexURL, packages: python.packages });
    pyodide.unpackArchive(await checker.arrayBuffer(), "zip");
    const run = pyodide.runPython("from run_task import run; run");
    const send = (printed) => postMessage({ printed });
    onmessage = ({ data: { code, task } }) => {
      try {
        postMessage({ verdict: JSON.parse(run(code, task, send)) });
      } catch (error) {
        postMessage({ trouble: "crash", detail: error.message });
      }
    };
    postMessage({ ready: true });
  } catch (error) {
    postMessage({ trouble, detail: error.message });
  }
}

start();
