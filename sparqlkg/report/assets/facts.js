// One entity's facts as a tree, with the values that are evidence marked.

const MOST_OPEN_STEPS = 3;
const MOST_OPEN_NODES = 12;
const TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";

const leaning = (weight) => (weight < 0 ? "against" : "for");

function weightChip({ weight, singlesOut }) {
  const title = singlesOut ? "This singles out the pair" : `This speaks ${leaning(weight)} the link`;
  return h(`span.weight.${leaning(weight)}`, { title }, singlesOut && "★ ", signed(weight));
}

/** Ties an element to pieces of evidence, so that pointing at one shows its counterparts. */
function cite(element, numbers) {
  element.dataset.evidence = numbers.join(" ");
  const selector = numbers.map((number) => `[data-evidence~="${number}"]`).join();
  const light = (on) => () => {
    for (const each of document.querySelectorAll(selector)) each.classList.toggle("lit", on);
  };
  return Object.assign(element, { onmouseenter: light(true), onmouseleave: light(false) });
}

class FactTree {
  #evidence;
  #end;
  #opened = 0;

  constructor(evidence, end) {
    this.#evidence = evidence;
    this.#end = end;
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
        if (!turnsRound) items.push(await this.#value(value, onward, behind));
      }
      if (leftOut) items.push(h("div.quiet", `and ${counted(leftOut)} more`));
      const name = isBackwards ? `← ${shortStep(step).slice(1)}` : shortStep(step);
      if (items.length) list.append(h("div", h("dt", { title: fullStep(step) }, wrappable(name)), h("dd", items)));
    }
    return list;
  }

  /** The class, and then the evidence in its own order, so that both sides read alike. */
  #ordered(facts, path) {
    const rank = ([step]) => (
      fullStep(step) === TYPE ? -1 : this.#along([...path, step])[0] ?? this.#evidence.length
    );
    return [...facts].sort((a, b) => rank(a) - rank(b));
  }

  /** The numbers of the evidence whose paths start with this one. */
  #along(path) {
    return [...this.#evidence.keys()].filter((number) => {
      const own = this.#evidence[number].paths[this.#end];
      return path.every((step, at) => own[at] === step);
    });
  }

  async #value(value, path, behind) {
    if (typeof value === "string") return this.#marked(value, path, h("bdi", value || "“”"));
    if (Array.isArray(value)) {
      if (!value.length) return h("div.quiet", "a blank node");
      return h("div.nested", await this.#facts(value, path, behind));
    }
    const name = index.names[value];
    const heading = this.#marked(name, path, h("bdi.node", { title: name }, labelOf(value)));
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
    const leadsOn = (number) => this.#evidence[number].paths[this.#end].length > path.length;
    if (opens || this.#along(path).some(leadsOn)) {
      await fill();
      details.open = opens || Boolean(details.querySelector(".nested [data-evidence]"));
    }
    return details;
  }

  #marked(text, path, content) {
    const numbers = this.#along(path).filter((number) => {
      const { paths, values } = this.#evidence[number];
      return paths[this.#end].length === path.length && values[this.#end] === text;
    });
    if (!numbers.length) return h("div.value", content);
    const cited = numbers.map((number) => this.#evidence[number]);
    const weight = cited.reduce((sum, each) => sum + each.weight, 0);
    return cite(h(`div.value.${leaning(weight)}`, content, cited.map(weightChip)), numbers);
  }
}
