// The reviewer's verdicts: kept in the browser, and written as a known-links file.

const [UNDECIDED, SAME, DIFFERENT] = ["-", "s", "d"];
const STATES = { [UNDECIDED]: "undecided", [SAME]: "accepted", [DIFFERENT]: "rejected" };

class Decisions {
  // One character for each link. The 1 is the version of that layout.
  #key = `sparqlkg-review-1-${index.id}`;
  #own = Array(linkCount).fill(UNDECIDED);
  #known = new Set(index.knownLinks);
  #history = [];
  #atRisk = false;

  /** `onChange` is called when another tab with this page decides something. */
  constructor(onChange) {
    this.#load();
    addEventListener("storage", (event) => {
      if (event.key !== this.#key) return;
      this.#load();
      onChange();
    });
    addEventListener("beforeunload", (event) => {
      if (this.#atRisk) event.preventDefault();
    });
  }

  of(link) {
    return this.isGiven(link) ? SAME : this.#own[link];
  }

  /** Whether the verdict is the one that came in with --known. */
  isGiven(link) {
    return this.#own[link] === UNDECIDED && this.#known.has(link);
  }

  set(link, verdict) {
    if (this.#own[link] === verdict) return;
    this.#history.push([link, this.#own[link]]);
    this.#store(link, verdict);
  }

  /** Returns the link whose verdict was restored, if there was one. */
  undo() {
    const last = this.#history.pop();
    if (last) this.#store(...last);
    return last?.[0];
  }

  tally() {
    const counts = { [UNDECIDED]: 0, [SAME]: 0, [DIFFERENT]: 0 };
    for (let link = 0; link < linkCount; link++) counts[this.of(link)]++;
    return counts;
  }

  download() {
    const rows = [["left", "right", "verdict"], ...this.#verdicts()];
    const file = new Blob([rows.map(tableLine).join("")], { type: "text/tab-separated-values" });
    const href = URL.createObjectURL(file);
    h("a", { href, download: "known-links.tsv" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    this.#atRisk = false;
  }

  /** The verdicts that came in, and the reviewer's, which win. */
  #verdicts() {
    const rows = new Map();
    const add = (left, right, same) => {
      rows.set(JSON.stringify([left, right]), [left, right, same ? "same" : "different"]);
    };
    for (const verdict of index.known) add(...verdict);
    this.#own.forEach((verdict, link) => {
      if (verdict === UNDECIDED) return;
      add(...nodesOf(link).map((node) => index.names[node]), verdict === SAME);
    });
    return rows.values();
  }

  #load() {
    try {
      const saved = localStorage.getItem(this.#key);
      if (saved?.length === linkCount && !/[^sd-]/.test(saved)) this.#own = [...saved];
    } catch {
      // Storage is off. The first decision says so.
    }
  }

  #store(link, verdict) {
    this.#own[link] = verdict;
    try {
      localStorage.setItem(this.#key, this.#own.join(""));
    } catch {
      this.#atRisk = true;
      notify("This browser does not keep your decisions. Download them before you leave the page.");
    }
  }
}

// These two write what write_table and guard_cell in formats/output.py write.
function tableLine(row) {
  const cells = row.map(guardCell);
  const quoteAll = cells.some((cell) => cell.includes("\r"));
  const quote = (cell) => (quoteAll || /["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return `${cells.map(quote).join("\t")}\n`;
}

function guardCell(text) {
  const isNumber = /^[+-]?\p{Nd}+(\.\p{Nd}+)?([eE][+-]?\p{Nd}+)?$/u;
  return /^'*[=+\-@\t\r]/.test(text) && !isNumber.test(text) ? `'${text}` : text;
}
