// The list of links. Only the rows in view exist as elements.

const ROW_HEIGHT = 52;
// Browsers limit an element's height. A longer list scrolls more than a pixel for each pixel.
const MOST_HEIGHT = 8_000_000;
const VERDICT_MARKS = { [UNDECIDED]: "", [SAME]: "✓", [DIFFERENT]: "✕" };

class LinkList {
  links = [];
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

  /** The selected link. It is undefined if the list is empty. */
  get link() {
    return this.links[this.position];
  }

  get rowsInView() {
    return Math.max(1, Math.floor(this.#view.clientHeight / ROW_HEIGHT));
  }

  show(links, position) {
    this.links = links;
    this.#rows.style.height = `${Math.min(links.length * ROW_HEIGHT, MOST_HEIGHT)}px`;
    this.select(position);
  }

  select(position) {
    this.position = Math.max(0, Math.min(position, this.links.length - 1));
    const top = this.position * ROW_HEIGHT;
    const least = top + ROW_HEIGHT - this.#view.clientHeight;
    const offset = Math.min(top, Math.max(least, this.#view.scrollTop * this.#speed));
    this.#view.scrollTop = offset / this.#speed;
    this.draw();
    this.#onSelect(this.link);
  }

  draw() {
    const { scrollTop } = this.#view;
    const offset = scrollTop * this.#speed;
    const first = Math.max(0, Math.floor(offset / ROW_HEIGHT) - 2);
    const rows = this.links.slice(first, first + this.rowsInView + 6).map((link, at) => {
      const row = this.#row(link, first + at);
      row.style.top = `${(first + at) * ROW_HEIGHT - offset + scrollTop}px`;
      return row;
    });
    this.#rows.replaceChildren(...rows);
    this.#view.setAttribute("aria-activedescendant", `row-${this.position}`);
  }

  get #speed() {
    const [height, view] = [this.links.length * ROW_HEIGHT, this.#view.clientHeight];
    return height > MOST_HEIGHT ? (height - view) / (MOST_HEIGHT - view) : 1;
  }

  #row(link, position) {
    const [confidence, verdict] = [index.confidences[link], this.#decisions.of(link)];
    const properties = {
      id: `row-${position}`,
      role: "option",
      ariaSelected: position === this.position,
      ariaPosInSet: position + 1,
      ariaSetSize: this.links.length,
      onclick: () => this.select(position),
    };
    return h(
      `div.row.${STATES[verdict]}`,
      properties,
      h(`span.score.${doubtOf(confidence)}`, confidenceText(confidence)),
      h("span.names", nodesOf(link).map((node) => h("span", labelOf(node)))),
      h("span.mark", { role: "img", ariaLabel: STATES[verdict] }, VERDICT_MARKS[verdict]),
    );
  }
}
