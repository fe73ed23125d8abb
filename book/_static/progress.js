// What the reader has done, in localStorage. docs/progress.md has the format.
// Each record has a key of its own, so two tabs do not erase each other's work.
{
  const text = (value) => typeof value === "string";
  const flag = (value) => typeof value === "boolean";
  const count = (value) => Number.isSafeInteger(value) && value >= 0;
  const marks = { correct: flag, tries: count, rights: count };
  const FIELDS = {
    answer: { ...marks, typed: text, value: Number.isFinite },
    question: { ...marks, choice: text },
    practice: marks,
    lesson: { finished: flag },
    code: { code: text, other: text, passed: flag }, // written by code/kept.js
    spare: { code: text, task: text },
  };
  const kinds = Object.keys(FIELDS);
  const nameOf = (kind, id) => `bayesreserve.${kind}.${id}`;
  const isOurs = (name) => kinds.some((kind) => name.startsWith(nameOf(kind, "")));

  const isSound = (kind, record) =>
    count(record?.at) &&
    Object.entries(FIELDS[kind] ?? {}).every(([field, fits]) =>
      record[field] === undefined ? field !== "code" : fits(record[field]),
    );

  const attempt = (action) => {
    try {
      return action();
    } catch {
      return undefined; // storage is blocked or full, or holds what is not JSON
    }
  };
  const write = (name, json) => attempt(() => (localStorage.setItem(name, json), true)) ?? false;

  /** What storage has refused. It lasts as long as the page. */
  const unsaved = new Map();
  const names = () => [...new Set([...(attempt(() => Object.keys(localStorage)) ?? []), ...unsaved.keys()])];

  let hasRoom;
  const probe = () => {
    const fits = write("bayesreserve-probe", " ".repeat(200));
    attempt(() => localStorage.removeItem("bayesreserve-probe"));
    return fits;
  };

  const get = (kind, id) => {
    const name = nameOf(kind, id);
    const record = attempt(() => JSON.parse(unsaved.get(name) ?? localStorage.getItem(name)));
    return isSound(kind, record) ? record : undefined;
  };

  window.BookProgress = {
    kinds,
    isSound,
    get,

    /** False if storage is blocked or full. */
    get kept() {
      return !unsaved.size && (hasRoom ||= probe());
    },

    all(kind) {
      const start = nameOf(kind, "");
      const ids = names().filter((name) => name.startsWith(start)).map((name) => name.slice(start.length));
      return Object.fromEntries(ids.map((id) => [id, get(kind, id)]).filter(([, record]) => record));
    },

    /** Merge fields into a record, and return it. */
    set(kind, id, fields) {
      const record = { ...get(kind, id), ...fields, version: 1, at: Date.now() };
      unsaved.set(nameOf(kind, id), JSON.stringify(record));
      for (const [name, json] of unsaved) if (write(name, json)) unsaved.delete(name);
      return record;
    },

    /** Store every [kind, id, record] as it stands, or else none. Says which. */
    setAll(records) {
      const undo = [];
      for (const [kind, id, record] of records) {
        const name = nameOf(kind, id);
        const before = attempt(() => localStorage.getItem(name));
        if (!attempt(() => write(name, JSON.stringify(record)))) {
          // Backwards, since each of those states has fitted.
          for (const [done, json] of undo.reverse()) json === null ? localStorage.removeItem(done) : write(done, json);
          return false;
        }
        undo.push([name, before]);
      }
      for (const [name] of undo) unsaved.delete(name);
      return true;
    },

    clear() {
      for (const name of names().filter(isOurs)) attempt(() => localStorage.removeItem(name));
      unsaved.clear();
    },

    /** Call `show` at once, and whenever another tab or page may have changed the records. */
    watch(show) {
      let timer;
      addEventListener("storage", ({ key }) => {
        if (key !== null && !isOurs(key)) return;
        clearTimeout(timer); // a file that is loaded changes hundreds
        timer = setTimeout(show, 30);
      });
      addEventListener("pageshow", ({ persisted }) => persisted && show());
      show();
    },
  };
}
