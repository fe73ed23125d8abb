// JupyterLite's kernel loads this classic script into its worker in place of pyodide.js: the one
// way to run code of ours there before Pyodide starts.

self.loadPyodide = async ({ prepare, ...options }) => {
  (await import(prepare)).avoidIpadCrash();
  importScripts(`${options.indexURL}pyodide.js`); // which replaces this function
  return self.loadPyodide(options);
};
