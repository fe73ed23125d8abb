// Which topics a revision set has. book/practice.md states this rule to the reader.
window.BookPractice = {
  /** Each topic's sets of numbers, once its script has been loaded. */
  numbers: new Map(),

  revisionSet(ids, records) {
    const shuffled = (list) =>
      list.map((id) => [Math.random(), id]).sort(([a], [b]) => a - b).map(([, id]) => id);
    const oldest = shuffled(ids).sort((a, b) => (records[a]?.at ?? 0) - (records[b]?.at ?? 0));
    const wrong = oldest.filter((id) => records[id]?.correct === false).slice(0, 4);
    return shuffled([...new Set([...wrong, ...oldest])].slice(0, 6));
  },
};
