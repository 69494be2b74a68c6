// The list of pairs or clusters. Only the rows in view exist as elements.

const ROW_HEIGHT = 52;
// Browsers limit an element's height. A longer list scrolls more than a pixel for each pixel.
const MOST_HEIGHT = 8_000_000;

class List {
  items = [];
  position = 0;
  #view = byId("list");
  #rows = byId("rows");
  #rowOf;
  #onSelect;

  constructor(rowOf, onSelect) {
    this.#rowOf = rowOf;
    this.#onSelect = onSelect;
    this.#view.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.#view);
  }

  /** The selected item. It is undefined if the list is empty. */
  get item() {
    return this.items[this.position];
  }

  get rowsInView() {
    return Math.max(1, Math.floor(this.#view.clientHeight / ROW_HEIGHT));
  }

  show(items, position) {
    this.items = items;
    this.#rows.style.height = `${Math.min(items.length * ROW_HEIGHT, MOST_HEIGHT)}px`;
    this.select(position);
  }

  select(position) {
    this.position = Math.max(0, Math.min(position, this.items.length - 1));
    const top = this.position * ROW_HEIGHT;
    const least = top + ROW_HEIGHT - this.#view.clientHeight;
    const offset = Math.min(top, Math.max(least, this.#view.scrollTop * this.#speed));
    this.#view.scrollTop = offset / this.#speed;
    this.draw();
    this.#onSelect(this.item);
  }

  draw() {
    const { scrollTop } = this.#view;
    const offset = scrollTop * this.#speed;
    const first = Math.max(0, Math.floor(offset / ROW_HEIGHT) - 2);
    const rows = this.items.slice(first, first + this.rowsInView + 6).map((item, at) => {
      const row = this.#row(item, first + at);
      row.style.top = `${(first + at) * ROW_HEIGHT - offset + scrollTop}px`;
      return row;
    });
    this.#rows.replaceChildren(...rows);
    this.#view.setAttribute("aria-activedescendant", `row-${this.position}`);
  }

  get #speed() {
    const [height, view] = [this.items.length * ROW_HEIGHT, this.#view.clientHeight];
    return height > MOST_HEIGHT ? (height - view) / (MOST_HEIGHT - view) : 1;
  }

  #row(item, position) {
    return Object.assign(this.#rowOf(item), {
      id: `row-${position}`,
      role: "option",
      ariaSelected: position === this.position,
      ariaPosInSet: position + 1,
      ariaSetSize: this.items.length,
      onclick: () => this.select(position),
    });
  }
}
