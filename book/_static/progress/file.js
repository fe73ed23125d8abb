// The file that takes a reader's progress to another device. docs/progress.md has its format.
{
  const FORMAT = "bayesreserve-progress";
  const VERSION = 1;
  const MOST_BYTES = 20e6; // more than any browser's storage can fill
  const { kinds, isSound, get, all, setAll } = BookProgress;

  class Refusal extends Error {}
  const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

  // A file's records, each as [kind, id, record].
  const read = async (file) => {
    if (file.size > MOST_BYTES) throw new Refusal("This file is too large to be a progress file.");
    let whole;
    try {
      whole = JSON.parse(await file.text());
    } catch {
      throw new Refusal("This file is damaged, or it is not a progress file.");
    }
    if (whole?.format !== FORMAT) throw new Refusal("This is not a progress file of this book.");
    if (Number.isInteger(whole.version) && whole.version > VERSION) {
      throw new Refusal("This file comes from a newer edition of the book. Load it there.");
    }
    const damaged = new Refusal("This file is damaged.");
    if (whole.version !== VERSION || !isTable(whole.records)) throw damaged;
    return Object.entries(whole.records).flatMap(([kind, records]) => {
      if (!kinds.includes(kind) || !isTable(records)) throw damaged;
      return Object.entries(records).map(([id, record]) => {
        if (!isSound(kind, record)) throw damaged;
        return [kind, id, record];
      });
    });
  };

  // The later of two records, with the larger counts. Of two versions of code, both stay.
  const join = (kind, mine, theirs) => {
    const [earlier, later] = theirs.at > mine.at ? [mine, theirs] : [theirs, mine];
    const record = { ...later };
    for (const count of ["tries", "rights"]) {
      if (earlier[count] > (later[count] ?? 0)) record[count] = earlier[count];
    }
    if (kind !== "code") return [record, []];
    const versions = [later.code, earlier.code, later.other, earlier.other];
    const [, other, ...spares] = new Set(versions.filter((code) => code !== undefined));
    if (earlier.passed) record.passed = true;
    return [{ ...record, other }, spares];
  };

  // What must be stored so that this browser has all of a file's records, and all of its own.
  const merge = (records) => {
    const changes = [];
    const spares = all("spare");
    const held = new Set(Object.values(spares).map(({ task, code }) => `${task}\n${code}`));
    const setAside = (id, spare) => {
      const content = `${spare.task}\n${spare.code}`;
      if (held.has(content)) return;
      held.add(content);
      while (Object.hasOwn(spares, id)) id += "+";
      spares[id] = spare;
      changes.push(["spare", id, spare]);
    };
    for (const [kind, id, theirs] of records) {
      if (kind === "spare") {
        setAside(id, theirs);
        continue;
      }
      const mine = get(kind, id);
      const [record, codes] = mine ? join(kind, mine, theirs) : [theirs, []];
      changes.push([kind, id, record]);
      for (const code of codes) setAside(`${id}.${record.at}`, { version: 1, task: id, code, at: record.at });
    }
    return changes;
  };

  window.ProgressFile = {
    Refusal,

    text() {
      const records = Object.fromEntries(kinds.map((kind) => [kind, all(kind)]));
      return `${JSON.stringify({ format: FORMAT, version: VERSION, records }, null, 1)}\n`;
    },

    /** Add a file's records to this browser's, or throw a Refusal and change nothing. */
    async load(file) {
      if (!setAll(merge(await read(file)))) {
        throw new Refusal("The file cannot be kept: this browser’s storage is blocked or full.");
      }
    },
  };
}
