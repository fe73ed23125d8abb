// The search page. PASSAGES comes from book/_ext/layout/search.py, and MiniSearch ranks them.
{
  const GREEK = Object.fromEntries(
    ("αalpha βbeta γgamma δdelta εepsilon ζzeta ηeta θtheta κkappa λlambda μmu νnu ξxi πpi ρrho " +
      "σsigma τtau φphi χchi ψpsi ωomega").split(" ").map((pair) => [pair[0], pair.slice(1)]),
  );
  // A Greek letter is a word by itself, even beside another letter.
  const WORD = /\p{Script=Greek}\p{M}*|(?:(?!\p{Script=Greek})[\p{L}\p{N}\p{M}])+/gu;
  const COMMON = new Set("a an and are how in is it of s the to what".split(" "));
  const WEIGHT = { term: 3, page: 1.5, section: 1, name: 0.4 };
  const MOST = 40;

  // Accents, capitals, plurals and American spelling do not count, and σ is "sigma".
  const reduce = (word) => {
    const bare = word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    if (COMMON.has(bare)) return null;
    if (Object.hasOwn(GREEK, bare)) return GREEK[bare];
    return bare.replace(/iz(?=e|ation|ing)/, "is").replace(/(?<=\w\w[^siu])s$/, "").replace("wuethr", "wuthr");
  };
  const folded = new Map();
  const fold = (word) => (folded.has(word) ? folded : folded.set(word, reduce(word))).get(word);

  const passages = Object.entries(PASSAGES).flatMap(([page, found]) => {
    const pageTitle = found.find(([kind]) => kind === "page")?.[2];
    return found.map(([kind, anchor, title, text]) => ({ page, pageTitle, kind, anchor, title, text }));
  });
  passages.forEach((passage, id) => (passage.id = id));
  const index = new MiniSearch({
    fields: ["title", "text"],
    tokenize: (text) => text.match(WORD) ?? [],
    processTerm: fold,
  });

  function find(query) {
    const symbol = (query.match(WORD) ?? []).every((word) => Object.values(GREEK).includes(fold(word)));
    const options = {
      combineWith: "AND",
      prefix: (term) => term.length > 3,
      boost: { title: 4 },
      boostDocument: (id) => (symbol && passages[id].page === "notation" ? 100 : WEIGHT[passages[id].kind]),
    };
    const found = index.search(query, options);
    return found.length ? found : index.search(query, { ...options, fuzzy: 0.25 });
  }

  const make = (tag, ...children) => {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  };

  // The text, with its subscripts and superscripts, and with the words that were found marked.
  function show(text, terms) {
    const open = [make("span")];
    for (const [piece] of text.matchAll(new RegExp(`${WORD.source}|[^]`, "gu"))) {
      if (piece === "\x01" || piece === "\x02") {
        open.push(open.at(-1).appendChild(make(piece === "\x01" ? "sub" : "sup")));
      } else if (piece !== "\x03") open.at(-1).append(terms.includes(fold(piece)) ? make("mark", piece) : piece);
      else if (open.length > 1) open.pop();
    }
    open[0].normalize();
    return open[0];
  }

  function excerpt(text, terms) {
    const at = [...text.matchAll(WORD)].find(([word]) => terms.includes(fold(word)))?.index ?? 0;
    const from = at < 80 ? 0 : text.indexOf(" ", at - 80) + 1;
    const to = text.indexOf(" ", from + 220);
    return `${from ? "… " : ""}${to < 0 ? text.slice(from) : `${text.slice(from, to)} …`}`;
  }

  const query = new URLSearchParams(location.search).get("q")?.trim() ?? "";
  const field = document.querySelector(".bd-search-container input[name=q]");
  field.value = query;
  field.focus();
  if (query) {
    index.addAll(passages);
    const found = find(query);
    document.getElementById("search-results").append(
      ...found.slice(0, MOST).map(({ id, terms }) => {
        const { page, pageTitle, kind, anchor, title, text } = passages[id];
        const link = make("a", show(title, terms));
        link.href = `book/${page}.html${anchor && `#${anchor}`}`;
        const place = kind === "page" ? "" : make("small", " in ", show(pageTitle, []));
        return make("li", link, place, make("p", show(excerpt(text, terms), terms)));
      }),
    );
    const count = found.length === 1 ? "One place" : `${found.length} places`;
    document.getElementById("search-status").textContent = found.length
      ? `${count} found${found.length > MOST ? `; these are the best ${MOST}` : ""}.`
      : "Nothing was found. Try fewer words, or look in the glossary.";
  }
}
