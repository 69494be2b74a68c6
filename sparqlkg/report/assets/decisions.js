// The reviewer's verdicts, kept in the browser. No two pairs that clash are ever both accepted.

const [UNDECIDED, SAME, DIFFERENT] = ["-", "s", "d"];
const STATES = { [UNDECIDED]: "undecided", [SAME]: "accepted", [DIFFERENT]: "rejected" };

class Decisions {
  // One character for each pair. The 1 is the version of that layout.
  #key = `sparqlkg-review-1-${index.id}`;
  #own = Array(pairCount).fill(UNDECIDED);
  // What --known says and accepted alternatives rule out. It is derived, so it goes when they do.
  #implied = Array(pairCount);
  #history = [];
  #atRisk = false;

  /** `onChange` is called when another tab with this page decides something. */
  constructor(onChange) {
    this.#load();
    addEventListener("storage", (event) => {
      if (event.key !== this.#key) return;
      // Undoing from before that decision could bring back a verdict that clashes with it.
      this.#history = [];
      this.#load();
      onChange();
    });
    addEventListener("beforeunload", (event) => {
      if (this.#atRisk) event.preventDefault();
    });
  }

  of(pair) {
    return this.#own[pair] === UNDECIDED ? this.#implied[pair] : this.#own[pair];
  }

  /** Whether the verdict is the one that came in with --known. */
  isGiven(pair) {
    return this.#own[pair] === UNDECIDED && this.of(pair) === SAME;
  }

  /** The rivals that were accepted in the place of a rejected pair. */
  replacements(pair) {
    return this.of(pair) === DIFFERENT ? rivalsOf(pair).filter((rival) => this.#own[rival] === SAME) : [];
  }

  set(pair, verdict) {
    const withdrawn = verdict === DIFFERENT ? [] : this.replacements(pair);
    this.#change(pair, [...withdrawn.map((rival) => [rival, UNDECIDED]), [pair, verdict]]);
  }

  choose(rival, insteadOf) {
    this.#change(insteadOf, [[insteadOf, DIFFERENT], [rival, SAME]]);
  }

  /** Returns the pair at which the undone decision was made, if there was one. */
  undo() {
    const last = this.#history.pop();
    if (!last) return undefined;
    for (const [pair, verdict] of last.before) this.#own[pair] = verdict;
    this.#store();
    return last.at;
  }

  /** The verdicts on a range of pairs, and the number of all accepted alternatives. */
  tally(first, count) {
    let [same, different, added] = [0, 0, 0];
    for (let pair = first; pair < first + count; pair++) {
      const verdict = this.of(pair);
      if (verdict === SAME) same++;
      else if (verdict === DIFFERENT) different++;
    }
    for (let pair = linkCount; pair < pairCount; pair++) if (this.#own[pair] === SAME) added++;
    return { same, different, added, open: count - same - different };
  }

  get isEmpty() {
    return !index.known.length && !this.#own.includes(SAME) && !this.#own.includes(DIFFERENT);
  }

  /** The verdicts that came in, and the reviewer's, which win. */
  download() {
    const verdicts = new Map();
    const add = (left, right, same) => verdicts.set(JSON.stringify([left, right]), [left, right, same]);
    for (const verdict of index.known) add(...verdict);
    for (let pair = 0; pair < pairCount; pair++) {
      if (this.of(pair) === UNDECIDED || this.isGiven(pair)) continue;
      add(...nodesOf(pair).map((node) => index.names[node]), this.of(pair) === SAME);
    }
    downloadVerdicts([...verdicts.values()]);
    this.#atRisk = false;
  }

  /** One step for undo. Of two accepted pairs that clash, the later one stays. */
  #change(at, verdicts) {
    const before = new Map();
    const put = (pair, verdict) => {
      if (this.#own[pair] === verdict) return;
      if (!before.has(pair)) before.set(pair, this.#own[pair]);
      this.#own[pair] = verdict;
    };
    for (const [pair, verdict] of verdicts) {
      put(pair, verdict);
      if (verdict !== SAME) continue;
      for (const other of clashesOf(pair)) if (this.#own[other] === SAME) put(other, UNDECIDED);
    }
    if (!before.size) return;
    this.#history.push({ at, before });
    this.#store();
  }

  #derive() {
    this.#implied.fill(UNDECIDED);
    for (const link of index.knownLinks) this.#implied[link] = SAME;
    for (let pair = linkCount; pair < pairCount; pair++) {
      if (this.#own[pair] !== SAME) continue;
      for (const other of clashesOf(pair)) if (isListed(other)) this.#implied[other] = DIFFERENT;
    }
  }

  #load() {
    try {
      const saved = localStorage.getItem(this.#key);
      if (saved?.length === pairCount && !/[^sd-]/.test(saved)) this.#own = [...saved];
    } catch {
      // Storage is off. The first decision says so.
    }
    this.#derive();
  }

  #store() {
    this.#derive();
    try {
      localStorage.setItem(this.#key, this.#own.join(""));
    } catch {
      this.#atRisk = true;
      notify("This browser does not keep your decisions. Download them before you leave the page.");
    }
  }
}
