// One entity's facts as a tree, with the values that are evidence marked.

const MOST_OPEN_STEPS = 3;
const MOST_OPEN_NODES = 12;
const TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";

class FactTree {
  #places;
  #opened = 0;

  /** `places` are those of the evidence, in its order. */
  constructor(places) {
    this.#places = places;
  }

  async of(entity) {
    const facts = await factsOf(entity);
    if (!facts.length) return h("p.quiet", "The graph has no facts about this entity.");
    return this.#facts(facts, [], [entity]);
  }

  /** `path` holds the steps from the entity, and `behind` the named nodes on the way. */
  async #facts(facts, path, behind) {
    const list = h("dl");
    for (const [step, values, leftOut] of this.#ordered(facts, path)) {
      const onward = [...path, step];
      const isBackwards = fullStep(step).startsWith("^");
      if (path.length && isBackwards && !this.#along(onward).length) continue;
      const items = [];
      for (const value of values) {
        const turnsRound = path.length && behind.includes(value);
        if (!turnsRound) items.push(await this.#value(value, onward, behind, values.length === 1));
      }
      if (leftOut) items.push(h("div.quiet", `and ${counted(leftOut)} more`));
      const name = isBackwards ? `← ${shortStep(step).slice(1)}` : shortStep(step);
      if (items.length) list.append(h("div", h("dt", { title: fullStep(step) }, wrappable(name)), h("dd", items)));
    }
    return list;
  }

  /** The class, and then the evidence in its own order, so that both sides read alike. */
  #ordered(facts, path) {
    const rank = ([step]) => {
      const [first] = this.#along([...path, step]);
      return fullStep(step) === TYPE ? -1 : first ? this.#places.indexOf(first) : this.#places.length;
    };
    return [...facts].sort((a, b) => rank(a) - rank(b));
  }

  /** The places whose paths start with this one. */
  #along(path) {
    return this.#places.filter((place) => path.every((step, at) => place.path[at] === step));
  }

  async #value(value, path, behind, isOnlyValue) {
    const mark = (text, content) => marked(content, this.#along(path).filter((place) => (
      place.path.length === path.length && place.holds(text, isOnlyValue)
    )));
    if (typeof value === "string") return mark(value, h("bdi", value || "“”"));
    if (Array.isArray(value)) {
      if (!value.length) return h("div.quiet", "a blank node");
      return h("div.nested", await this.#facts(value, path, behind));
    }
    const name = index.names[value];
    const heading = mark(name, h("bdi.node", { title: name }, labelOf(value)));
    const facts = await factsOf(value);
    if (!facts.length || behind.includes(value)) return heading;
    return this.#neighbour(value, heading, path, () => this.#facts(facts, path, [...behind, value]));
  }

  /** It starts open if it holds evidence, or has no name to stand for its facts. */
  async #neighbour(node, heading, path, content) {
    const details = h("details", h("summary", heading));
    let filled;
    const fill = () => (filled ??= content().then((list) => details.append(h("div.nested", list))));
    details.ontoggle = fill;
    const isPart = !index.labels[node] && path.length <= MOST_OPEN_STEPS;
    const opens = isPart && this.#opened++ < MOST_OPEN_NODES;
    const leadsOn = (place) => place.path.length > path.length;
    if (opens || this.#along(path).some(leadsOn)) {
      await fill();
      details.open = opens || Boolean(details.querySelector(".nested [data-evidence]"));
    }
    return details;
  }
}
