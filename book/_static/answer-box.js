// Marks the box under a numerical exercise. The rules come from the library: see answer_boxes.py.
// Each verdict is also sent out as an event, "br-marked", with {correct, typed, value} as its detail.
{
  const commaIsDecimal = () => {
    try {
      return new Intl.NumberFormat(navigator.language).format(1.5).includes(",");
    } catch {
      return false; // the language is no valid tag, such as "C"
    }
  };

  // The numbers that a text can mean: none, one, or two where a mark may be decimal or thousands.
  const decimals = (typed) => {
    const text = typed.normalize("NFKC").trim().replace(/[−–]/g, "-");
    const parts = /^([+-]?)\s*([\d.,'’\s]*\d[.,]?)\s*(e[+-]?\d+)?\s*(%?)$/i.exec(text);
    if (!parts) return [];
    const [, sign, digits, power = "", percent] = parts;
    const found = [];
    for (const [point, groups] of [[".", ",'’ "], [",", ".'’ "]]) {
      const [whole, fraction = "", ...more] = digits.split(point);
      const grouped = new RegExp(`^[1-9]\\d{0,2}([${groups}])\\d{3}(\\1\\d{3})*$`);
      const fits = (/^\d*$/.test(whole) || grouped.test(whole)) && /^(\d{3} )*\d*$/.test(fraction);
      if (fits && !more.length) {
        const value = Number(`${sign}0${whole.replace(/\D/g, "")}.${fraction.replace(/ /g, "")}${power}`);
        found.push(percent ? value / 100 : value);
      }
    }
    const values = [...new Set(found)].filter(Number.isFinite);
    // The book writes 1.267 for a little over one, so only a reader used to decimal commas is asked.
    return digits.includes(".") && !commaIsDecimal() ? values.slice(0, 1) : values;
  };

  // The same, for a text that may be a fraction, such as 41/8.
  const readings = (typed) => {
    const [above, below = "1", ...more] = typed.normalize("NFKC").split(/[/⁄÷]/);
    if (more.length || /[¼-¾⅐-⅞]/.test(typed.trim().slice(1))) return []; // 5⅛ would become 51/8
    const [tops, bottoms] = [decimals(above), decimals(below)];
    const values = [0, -1].map((k) => tops.at(k) / bottoms.at(k));
    return [...new Set(values)].filter(Number.isFinite);
  };

  // As Question.mark does, with Python's math.isclose.
  const mark = (rules, value) =>
    rules.find(([, target, tolerance]) =>
      target === null ||
      Math.abs(value - target) <= Math.max(tolerance * Math.max(Math.abs(value), Math.abs(target)), 1e-12)
    );

  const write = (value) => value.toLocaleString("en-GB", { maximumSignificantDigits: 12 }).replace(/,/g, " ");

  const sayIn = (form, kind, ...words) => {
    const status = form.querySelector("[role=status]");
    status.className = kind;
    status.replaceChildren(...words);
  };

  // The rules are read at each answer, so a page may give a form new ones.
  const sayVerdict = (form, value) => {
    const rules = JSON.parse(form.dataset.rules);
    const rule = mark(rules, value);
    sayIn(form, rule === rules[0] ? "br-correct" : "br-incorrect", `${write(value)}: ${rule[0]}`);
    return rule === rules[0];
  };

  // Put back an earlier answer, which is no new try. Says whether its value, if it has one, is right.
  const show = (form, typed, value) => {
    form.querySelector("input").value = typed;
    return value === undefined ? sayIn(form, "") : sayVerdict(form, value);
  };

  const attach = (form) => {
    const input = form.querySelector("input");
    const say = (...what) => sayIn(form, ...what);
    const judge = (value) => {
      const detail = { correct: sayVerdict(form, value), typed: input.value, value };
      form.dispatchEvent(new CustomEvent("br-marked", { detail, bubbles: true }));
    };
    const offer = (value) =>
      Object.assign(document.createElement("button"), {
        type: "button",
        textContent: write(value),
        onclick: () => {
          judge(value);
          input.focus();
        },
      });
    input.addEventListener("input", () => say(""));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const values = readings(input.value);
      if (values.length === 1) judge(values[0]);
      else if (values.length) say("", "Do you mean ", offer(values[0]), " or ", offer(values[1]), "?");
      else say("", "Type one number, such as 1234.5, 1 234,5, 12% or 41/8.");
    });
  };

  document.querySelectorAll("form.br-answer").forEach(attach);
  window.BookAnswers = { attach, show };
}
