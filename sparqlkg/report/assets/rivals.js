// A pair beside its rivals: a column for each, and a row for each pair of properties.

const MOST_RIVALS_AN_END = 2;
const MOST_NAMED_CLASHES = 2;

/** The rivals to show, in the order of their keys. `end` is where each has another entity. */
function shownRivals(pair, decisions) {
  const isShown = (rival, rank) => rank < MOST_RIVALS_AN_END || decisions.of(rival) === SAME;
  return ENDS
    .flatMap((kept) => rivalsAt(pair, kept).filter(isShown).map((rival) => ({ pair: rival, end: 1 - kept })))
    .sort((a, b) => index.confidences[b.pair] - index.confidences[a.pair]);
}

/** `own` and each of `rivals` have a pair and its evidence. `onChoose` is given a rival's position. */
function comparison(own, rivals, onChoose) {
  if (!rivals.length) return [];
  const columns = [own, ...rivals];
  const headings = [
    pairHeading(own, isLink(own.pair) ? "This link" : "This pair"),
    ...rivals.map((rival, at) => pairHeading(
      rival,
      `Rival ${at + 1}`,
      h(
        "button.choose",
        { ariaLabel: `Choose rival ${at + 1} instead`, ariaKeyShortcuts: at + 1, onclick: () => onChoose(at) },
        h("span"),
        h("kbd", `${at + 1}`),
      ),
      clashNote(rival.pair, own.pair),
    )),
  ];
  const keyOf = (each) => JSON.stringify(each.paths);
  const compared = new Map(columns.flatMap(({ evidence }) => evidence.map((each) => [keyOf(each), each.paths])));
  const rows = [...compared].map(([key, paths]) => h(
    "tr",
    h("th", { scope: "row" }, [...new Set(paths.map(pathText))].map((text) => h("div", wrappable(text)))),
    columns.map(({ evidence, end }) => {
      const cells = evidence.filter((each) => keyOf(each) === key).map((each) => comparedValues(each, end));
      return h("td", cells.length ? cells : h("div.value.quiet", "not compared"));
    }),
  ));
  const grid = h("table", h("thead", h("tr", h("td"), headings)), h("tbody", rows));
  grid.style.setProperty("--columns", columns.length);
  return [grid];
}

/** A rival repeats one entity of the pair. That one recedes, so that the other stands out. */
const standing = (at, end) => (end === undefined ? "" : at === end ? "new" : "quiet");

function pairHeading({ pair, end }, title, button, note) {
  const confidence = index.confidences[pair];
  const entities = nodesOf(pair).map((node, at) => {
    const [label, name] = [labelOf(node), localName(index.names[node])];
    const properties = { title: `${label}\n${index.names[node]}` };
    return h(`p.entity.${standing(at, end)}`, properties, h("bdi", label), " ", name !== label && h("small", name));
  });
  const heading = h(
    "th",
    { scope: "col" },
    h("p.lead", h("span", `${title} `, h(`b.${doubtOf(confidence)}`, confidenceText(confidence))), button),
    entities,
    note,
  );
  heading.dataset.pair = pair;
  return heading;
}

/** Says which further links a rival would take the place of. */
function clashNote(rival, pair) {
  const links = clashesOf(rival).filter((other) => isLink(other) && other !== pair);
  const texts = links.slice(0, MOST_NAMED_CLASHES).map((link) => (
    `${nodesOf(link).map(labelOf).join(" ↔ ")} (${confidenceText(index.confidences[link])})`
  ));
  if (links.length > texts.length) texts.push(`${counted(links.length - texts.length)} more`);
  return links.length && h("p.clash", `Choosing it also rejects ${texts.join(" and ")}`);
}

function comparedValues(evidence, end) {
  const [left, right] = evidence.values;
  if (evidence.aspect && evidence.aspect !== "link") return h(`div.value.${leaning(evidence.weight)}`, h("div", `its ${evidence.aspect}`), weightChip(evidence));
  const lines = left === right
    ? [h("bdi", { title: left }, left)]
    : evidence.values.map((value, at) => h(`bdi.${standing(at, end)}`, { title: value }, value));
  return h(`div.value.${leaning(evidence.weight)}`, h("div", lines), weightChip(evidence));
}

function showChoices(decisions) {
  for (const heading of byId("comparison").querySelectorAll("[data-pair]")) {
    const isChosen = decisions.of(Number(heading.dataset.pair)) === SAME;
    heading.classList.toggle("chosen", isChosen);
    const button = heading.querySelector("button");
    if (!button) continue;
    button.ariaPressed = isChosen;
    button.firstChild.textContent = isChosen ? "✓ Chosen " : "Choose ";
  }
}
