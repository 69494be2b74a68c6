// The list of pairs. Only the rows in view exist as elements.

const ROW_HEIGHT = 52;
// Browsers limit an element's height. A longer list scrolls more than a pixel for each pixel.
const MOST_HEIGHT = 8_000_000;
const VERDICT_MARKS = { [UNDECIDED]: "", [SAME]: "✓", [DIFFERENT]: "✕" };

class PairList {
  pairs = [];
  position = 0;
  #view = byId("list");
  #rows = byId("rows");
  #decisions;
  #onSelect;

  constructor(decisions, onSelect) {
    this.#decisions = decisions;
    this.#onSelect = onSelect;
    this.#view.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.#view);
  }

  /** The selected pair. It is undefined if the list is empty. */
  get pair() {
    return this.pairs[this.position];
  }

  get rowsInView() {
    return Math.max(1, Math.floor(this.#view.clientHeight / ROW_HEIGHT));
  }

  show(pairs, position) {
    this.pairs = pairs;
    this.#rows.style.height = `${Math.min(pairs.length * ROW_HEIGHT, MOST_HEIGHT)}px`;
    this.select(position);
  }

  select(position) {
    this.position = Math.max(0, Math.min(position, this.pairs.length - 1));
    const top = this.position * ROW_HEIGHT;
    const least = top + ROW_HEIGHT - this.#view.clientHeight;
    const offset = Math.min(top, Math.max(least, this.#view.scrollTop * this.#speed));
    this.#view.scrollTop = offset / this.#speed;
    this.draw();
    this.#onSelect(this.pair);
  }

  draw() {
    const { scrollTop } = this.#view;
    const offset = scrollTop * this.#speed;
    const first = Math.max(0, Math.floor(offset / ROW_HEIGHT) - 2);
    const rows = this.pairs.slice(first, first + this.rowsInView + 6).map((pair, at) => {
      const row = this.#row(pair, first + at);
      row.style.top = `${(first + at) * ROW_HEIGHT - offset + scrollTop}px`;
      return row;
    });
    this.#rows.replaceChildren(...rows);
    this.#view.setAttribute("aria-activedescendant", `row-${this.position}`);
  }

  get #speed() {
    const [height, view] = [this.pairs.length * ROW_HEIGHT, this.#view.clientHeight];
    return height > MOST_HEIGHT ? (height - view) / (MOST_HEIGHT - view) : 1;
  }

  #row(pair, position) {
    const [confidence, verdict] = [index.confidences[pair], this.#decisions.of(pair)];
    const isReplaced = this.#decisions.replacements(pair).length > 0;
    const properties = {
      id: `row-${position}`,
      role: "option",
      ariaSelected: position === this.position,
      ariaPosInSet: position + 1,
      ariaSetSize: this.pairs.length,
      onclick: () => this.select(position),
    };
    return h(
      `div.row.${STATES[verdict]}.${isLink(pair) ? "" : "unlinked"}`,
      properties,
      h(`span.score.${doubtOf(confidence)}`, confidenceText(confidence)),
      h("span.names", nodesOf(pair).map((node) => h("span", labelOf(node)))),
      verdict === UNDECIDED && hasCloseRival(pair) && h("small.tag", "rival"),
      h(
        "span.mark",
        { role: "img", ariaLabel: isReplaced ? "replaced" : STATES[verdict] },
        isReplaced ? "⇄" : VERDICT_MARKS[verdict],
      ),
    );
  }
}
