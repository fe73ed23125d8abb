// A task's code in localStorage: {version: 1, code, passed, at}, and `other` if a version has been
// set aside. `passed` stays true once any code has passed.

class KeptCode {
  code;
  other;
  passed = false;
  /** Whether the latest change could be stored. */
  safe = true;
  #seen = null;

  constructor(key, outline) {
    this.name = `bayesreserve.code.${key}`;
    this.code = outline;
    this.catchUp();
  }

  /** Take what another tab, or an earlier visit, has stored. Says whether the code has changed. */
  catchUp() {
    let text, record;
    try {
      text = localStorage.getItem(this.name);
    } catch {
      this.safe = false;
      return false;
    }
    if (text === this.#seen) return false;
    this.#seen = text;
    try {
      record = JSON.parse(text);
    } catch {
      return false;
    }
    if (typeof record?.code !== "string") return false;
    const changed = record.code !== this.code;
    if (changed && !this.safe) this.other = this.code; // it is stored nowhere else
    else if (typeof record.other === "string") this.other = record.other;
    this.passed ||= record.passed === true;
    this.code = record.code;
    return changed;
  }

  /** Store new code. If another tab's has been stored unnoticed, that is set aside. */
  save(code) {
    if (this.catchUp() && this.code !== code) this.other = this.code;
    this.code = code;
    const text = JSON.stringify({ version: 1, code, passed: this.passed, at: Date.now(), other: this.other });
    try {
      localStorage.setItem(this.name, text);
      this.#seen = text;
      this.safe = true;
    } catch {
      this.safe = false;
    }
  }
}
