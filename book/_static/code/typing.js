// Makes a textarea fit for typing Python. These are plain scripts, since a page that is opened from
// a file may load no module.

/** Returns shift(1) and shift(-1), which indent and unindent, and replaceAll(text). */
function helpTyping(area) {
  const INDENT = "    ";
  // What a tablet's keyboard or a word processor puts in place of what was meant.
  const MEANT = { "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "−": "-", "–": "-", "—": "--", "\u00a0": " ", "\t": INDENT };
  const straighten = (text) => text.replace(/[‘’“”„−–—\u00a0\t]/g, (mark) => MEANT[mark]);
  const lineStart = (at) => (at ? area.value.lastIndexOf("\n", at - 1) + 1 : 0);

  // Only execCommand keeps the browser's Undo working.
  const replace = (from, to, text) => {
    area.focus();
    if (area.value.slice(from, to) === text) return;
    area.setSelectionRange(from, to);
    if (!document.execCommand(text ? "insertText" : "delete", false, text)) {
      area.setRangeText(text, from, to, "end");
      area.dispatchEvent(new Event("input"));
    }
  };

  const shift = (way) => {
    const { selectionStart: start, selectionEnd: end, value } = area;
    const from = lineStart(start);
    const to = `${value}\n`.indexOf("\n", Math.max(start, end - 1));
    const lines = value.slice(from, to).split("\n");
    const moved = lines.map((line) => (way > 0 ? INDENT + line : line.replace(/^ {1,4}/, "")));
    const text = moved.join("\n");
    replace(from, to, text);
    const first = Math.max(from, start + moved[0].length - lines[0].length);
    area.setSelectionRange(first, Math.max(first, end + text.length - (to - from)));
  };

  // Tab indents only while the reader is editing, so that it passes through on the way down the page.
  let editing = false;
  area.addEventListener("pointerdown", () => (editing = true));
  area.addEventListener("blur", () => (editing = false));
  area.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.isComposing || ["Shift", "Control", "Alt", "Meta"].includes(key)) return;
    if (key !== "Tab") editing = key !== "Escape";
    if (event.ctrlKey || event.metaKey || event.altKey || !editing) return;
    const { selectionStart: start, selectionEnd: end } = area;
    const before = area.value.slice(lineStart(start), start);
    if (key === "Tab") shift(event.shiftKey ? -1 : 1);
    else if (key === "Enter" && !event.shiftKey) {
      const opens = /^[^#]*:\s*(#.*)?$/.test(before);
      replace(start, end, `\n${/^ */.exec(before)[0]}${opens ? INDENT : ""}`);
    } else if (key === "Backspace" && start === end && /^ +$/.test(before)) {
      replace(start - (before.length % 4 || 4), end, "");
    } else return;
    event.preventDefault();
  });

  const mend = (event) => {
    const text = straighten(area.value);
    if (event.isComposing || text === area.value) return;
    const caret = straighten(area.value.slice(0, area.selectionEnd)).length;
    area.value = text;
    area.setSelectionRange(caret, caret);
    area.dispatchEvent(new Event("input"));
  };
  area.addEventListener("input", mend);
  area.addEventListener("compositionend", mend);

  return { shift, replaceAll: (text) => replace(0, area.value.length, text) };
}
