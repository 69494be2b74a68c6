// The clusters, and the reviewer's verdicts on their members, which are kept in the browser.

const [UNDECIDED, IN, OUT] = ["-", "s", "d"];
const starts = [0];
for (const size of index.sizes) starts.push(starts.at(-1) + size);

/** Their nodes, with the centre first. */
const membersOf = (cluster) => Array.from({ length: index.sizes[cluster] }, (_, at) => starts[cluster] + at);
/** The second member is the least sure. */
const confidenceOf = (cluster) => index.confidences[starts[cluster] + 1];

class Members {
  // One character for each member. The 1 is the version of that layout.
  #key = `sparqlkg-clusters-1-${index.id}`;
  #verdicts = Array(index.entities).fill(UNDECIDED);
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

  isOut(member) {
    return this.#verdicts[member] === OUT;
  }

  isAccepted(cluster) {
    return membersOf(cluster).some((member) => this.#verdicts[member] === IN);
  }

  outOf(cluster) {
    return membersOf(cluster).filter((member) => this.isOut(member));
  }

  get tally() {
    const count = (verdict) => this.#verdicts.filter((each) => each === verdict).length;
    return { accepted: count(IN), out: count(OUT) };
  }

  /** Gives each member of a cluster its new verdict. */
  set(cluster, verdictOf) {
    const members = membersOf(cluster);
    members.map(verdictOf).forEach((verdict, at) => {
      this.#verdicts[members[at]] = verdict;
    });
    try {
      localStorage.setItem(this.#key, this.#verdicts.join(""));
    } catch {
      this.#atRisk = true;
      notify("This browser does not keep your decisions. Download them before you close the page.");
    }
  }

  /** The members that remain are one thing. */
  accept(cluster) {
    this.set(cluster, (member) => (this.isOut(member) ? OUT : IN));
  }

  toggle(cluster, member) {
    const back = this.isAccepted(cluster) ? IN : UNDECIDED;
    const verdict = this.isOut(member) ? back : OUT;
    this.set(cluster, (each) => (each === member ? verdict : this.#verdicts[each]));
  }

  download() {
    const out = new Set(index.names.filter((_, node) => this.isOut(node)));
    const verdicts = [
      ...index.known.filter(([left, right, same]) => !(same && (out.has(left) || out.has(right)))),
      ...index.sizes.flatMap((_, cluster) => this.#verdictsOn(cluster)),
    ];
    const key = ([left, right]) => JSON.stringify([left, right].sort());
    saveVerdicts([...new Map(verdicts.map((each) => [key(each), each])).values()]);
    this.#atRisk = false;
  }

  /** Members that were taken out of a cluster may be each other's duplicates, unless all were. */
  #verdictsOn(cluster) {
    const out = this.outOf(cluster);
    const kept = membersOf(cluster).filter((member) => !this.isOut(member));
    const pairs = [
      ...(this.isAccepted(cluster) ? kept.slice(1).map((member) => [kept[0], member, true]) : []),
      ...out.flatMap((member, at) => (kept.length ? kept : out.slice(0, at)).map((other) => [other, member, false])),
    ];
    return pairs.map(([one, other, same]) => [index.names[one], index.names[other], same]);
  }

  #load() {
    try {
      const stored = localStorage.getItem(this.#key);
      if (stored?.length === index.entities) this.#verdicts = [...stored];
    } catch {
      // Storing fails too, and says so.
    }
  }
}
