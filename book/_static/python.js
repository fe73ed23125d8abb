// Where Python comes from, and its download. A module, for pages and workers, which a browser
// will not load from a file: a page must look at location.protocol before it imports this.

const MANIFEST = new URL("../python/python.json", import.meta.url);
const PATIENCE = 60_000; // milliseconds without a byte, after which a download has failed

/** What a use, "library" or "notebook", needs. This asks nothing of any other host. */
export async function locate(use) {
  const response = await fetch(MANIFEST, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${MANIFEST} gave error ${response.status}`);
  const { version, pyodide, uses } = await response.json();
  const index = new URL(pyodide, MANIFEST);
  const placed = (sizes, base) =>
    Object.entries(sizes).map(([name, bytes]) => ({ url: new URL(name, base).href, bytes }));
  const wheels = placed(uses[use].wheels, MANIFEST);
  const files = [...placed(uses[use].files, index), ...wheels];
  return {
    version,
    indexURL: index.href,
    host: index.host,
    bundled: index.origin === MANIFEST.origin,
    packages: [...uses[use].packages, ...wheels.map((wheel) => wheel.url)],
    files,
    bytes: files.reduce((sum, file) => sum + file.bytes, 0),
  };
}

/**
 * Fetch every file into the browser's cache, calling progress(bytes so far, bytes in all).
 * Pyodide itself shows no progress, and may wait for ever for a file that cannot be had.
 * The error of a failed download has that file's address as its `url`.
 */
export async function download(python, progress, signal) {
  const stop = new AbortController();
  signal?.throwIfAborted();
  signal?.addEventListener("abort", () => stop.abort(signal.reason));
  let timer;
  let arrived = 0;
  const report = () => {
    clearTimeout(timer);
    if (stop.signal.aborted) return;
    timer = setTimeout(() => stop.abort(new Error("nothing arrived for a minute")), PATIENCE);
    progress(Math.min(arrived, python.bytes), python.bytes);
  };
  const fetchOne = async ({ url, bytes }, cache) => {
    const response = await fetch(url, { signal: stop.signal, cache });
    if (!response.ok) throw new Error(`error ${response.status}`);
    const reader = response.body.getReader();
    let size = 0;
    for (let part; !(part = await reader.read()).done; report()) {
      size += part.value.length;
      arrived += part.value.length;
    }
    if (size === bytes) return;
    // A filter may have answered with a page of its own, which the cache may since have kept.
    if (cache === "reload") throw new Error("something else came in its place");
    arrived -= size;
    await fetchOne({ url, bytes }, "reload");
  };
  const named = (file) => (cause) => {
    if (signal?.aborted) throw signal.reason;
    const message = `${file.url.split("/").pop()}: ${cause.message}`;
    throw Object.assign(new Error(message, { cause }), { url: file.url });
  };
  try {
    report();
    await Promise.all(python.files.map((file) => fetchOne(file, "default").catch(named(file))));
  } finally {
    stop.abort();
    clearTimeout(timer);
  }
}

/**
 * Call this in a worker before loadPyodide. On iPadOS 18, Pyodide 0.27 crashes as it starts if it
 * uses wasm-gc. It does without where navigator.platform names an iPad, but an iPad says "MacIntel".
 * A worker cannot see the touch screen that tells the two apart, so Safari on a Mac does without too.
 */
export function avoidIpadCrash() {
  const { platform, userAgent } = navigator;
  if (platform === "MacIntel" && /AppleWebKit/.test(userAgent) && !/Chrome\//.test(userAgent)) {
    Object.defineProperty(navigator, "platform", { value: "iPad", configurable: true });
  }
}
