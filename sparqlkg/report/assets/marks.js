// Finds the facts that evidence cites, and marks them.

const leaning = (weight) => (weight < 0 ? "against" : "for");

function weightChip({ weight, singlesOut }) {
  const title = singlesOut ? "This singles out the pair" : `This speaks ${leaning(weight)} the link`;
  return h(`span.weight.${leaning(weight)}`, { title }, singlesOut && "★ ", signed(weight));
}

/** Ties an element to pieces of evidence, so that pointing at one shows its counterparts. */
function cite(element, evidence) {
  element.dataset.evidence = evidence.map(({ id }) => id).join(" ");
  const selector = evidence.map(({ id }) => `[data-evidence~="${id}"]`).join();
  const light = (on) => () => {
    for (const each of document.querySelectorAll(selector)) each.classList.toggle("lit", on);
  };
  return Object.assign(element, { onmouseenter: light(true), onmouseleave: light(false) });
}

/** Where one entity has the evidence's values: a made-up step stands for several facts, or a name. */
function placesOf(evidence, end) {
  return evidence.flatMap((each) => {
    const [path, value] = [each.paths[end], each.values[end]];
    const parts = index.madeUp[end][path.at(-1)];
    if (!parts) return { evidence: each, path, holds: (text) => text === value };
    const start = path.slice(0, -1);
    const paths = parts.length ? parts.map((part) => [...start, part]) : [start];
    return paths.map((own, at) => ({
      evidence: each,
      path: own,
      // The weight counts once, so it is shown once.
      isFurtherPart: at > 0,
      holds: (text, isOnlyValue) => (isOnlyValue && own.length <= 1) || isPartOf(localName(text), value),
    }));
  });
}

/** A made-up value may have rounded its numbers. */
function isPartOf(text, value) {
  const number = Number(text);
  if (Number.isNaN(number)) return value.includes(text) || localName(value) === text;
  return [...value.matchAll(/-?\d+(?:\.(\d+))?/g)].some(([digits, decimals = ""]) => (
    Math.abs(digits - number) <= 0.51 / 10 ** decimals.length
  ));
}

/** A value's element, with the colour and the weights of the places that it fills. */
function marked(content, places) {
  if (!places.length) return h("div.value", content);
  const cited = places.map(({ evidence }) => evidence);
  const weight = cited.reduce((sum, each) => sum + each.weight, 0);
  const chips = places.map(({ evidence, isFurtherPart }) => !isFurtherPart && weightChip(evidence));
  return cite(h(`div.value.${leaning(weight)}`, content, chips), cited);
}
