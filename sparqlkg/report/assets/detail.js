// The selected pair: its reason, its rivals, the entities, the evidence and the queries.

const MOST_OTHER_LINKS = 5;
let latestView;

/** `goTo` selects another link, and `onChoose` is given the position of one of the `rivals`. */
async function showPair(pair, rivals, { goTo, onChoose }) {
  const view = JSON.stringify([pair, rivals]);
  if (view === latestView) return;
  latestView = view;
  if (pair === undefined) return;
  const [own, ...others] = await Promise.all(
    [{ pair }, ...rivals].map(async (each) => ({ ...each, ...await reasonsOf(each.pair) })),
  );
  const cards = await Promise.all(ENDS.map((end) => entityCard(own, end)));
  const rivalCards = await Promise.all(others.map((rival, at) => entityCard(rival, rival.end, `Rival ${at + 1} in `)));
  if (view !== latestView) return;
  byId("confidence").textContent = confidenceText(index.confidences[pair]);
  byId("confidence").className = doubtOf(index.confidences[pair]);
  byId("reason").replaceChildren(...reasonParts(own.reason));
  byId("rivals").replaceChildren(...ENDS.flatMap((end) => otherLinks(pair, end, goTo)));
  byId("comparison").replaceChildren(...comparison(own, others, onChoose));
  byId("entities").replaceChildren(...cards);
  // Each stands below the entity that it would replace.
  const columns = ENDS.map((end) => h("div", rivalCards.filter((_, at) => others[at].end === end)));
  byId("rival-entities").replaceChildren(...(others.length ? columns : []));
  byId("evidence").replaceChildren(...evidenceTable(own.evidence));
  byId("queries").replaceChildren(...own.queries.map(queryCard));
  byId("link").dataset.link = pair;
  byId("pane").scrollTop = 0;
}

function reasonParts(reason) {
  if (!reason) return ["No single value speaks for this pair. The descriptions are alike as a whole."];
  const at = `; ${reason}`.lastIndexOf("; against: ");
  return at < 0 ? [reason] : [reason.slice(0, at), h("span.against", reason.slice(at))];
}

async function entityCard({ pair, evidence }, end, role = "") {
  const node = index.ends[end][pair];
  const name = index.names[node];
  const address = /^https?:\/\//i.test(name)
    ? h("a", { href: name, target: "_blank", rel: "noreferrer" }, name)
    : name;
  const places = placesOf(evidence, end);
  const byName = places.filter(({ path }) => !path.length);
  const iri = h("p.iri", address);
  return h(
    "article",
    h("p.source", role, index.summary.sides[end].title),
    h("h3", h("bdi", labelOf(node))),
    byName.length ? marked(iri, byName) : iri,
    await new FactTree(places).of(node),
  );
}

/** The other links of one of the two entities. */
function otherLinks(pair, end, goTo) {
  const other = index.ends[1 - end];
  const found = sharing(pair, end).filter(isLink);
  if (!found.length) return [];
  const buttons = found.slice(0, MOST_OTHER_LINKS).map((link) => h(
    "button",
    { title: index.names[other[link]], onclick: () => goTo(link) },
    `${labelOf(other[link])} · ${confidenceText(index.confidences[link])}`,
  ));
  const more = found.length > MOST_OTHER_LINKS && `and ${counted(found.length - MOST_OTHER_LINKS)} more`;
  return [h("span", `The ${end ? "right" : "left"} entity is also linked to`, buttons, more)];
}

function evidenceTable(evidence) {
  if (!evidence.length) return [];
  const most = Math.max(...evidence.map((each) => Math.abs(each.weight))) || 1;
  const rows = evidence.map((each) => {
    const [left, right] = ENDS.map((end) => h(
      "td",
      h("small", each.aspect && (each.aspect === "link" ? "linked neighbour, by " : `${each.aspect} in `), wrappable(pathText(each.paths[end]))),
      h("bdi", each.values[end]),
    ));
    const sign = each.similarity === 1 ? "=" : each.weight > 0 ? "≈" : "≠";
    const share = bar(Math.abs(each.weight) / most, leaning(each.weight));
    const row = h(
      "tr",
      left,
      h("td.sign", { title: `Similarity ${each.similarity}` }, sign),
      right,
      h("td.number", h("span.track", share), weightChip(each)),
    );
    return cite(row, [each]);
  });
  const legend = evidence.some((each) => each.singlesOut) && h("small", "★ singles out the pair");
  const columns = [["left"], ["", "sign"], ["right"], ["weight", "number"]];
  return [h("h2", "Evidence ", legend), table(columns, rows)];
}

function queryCard(query, end) {
  const text = h("pre", query);
  const copy = h("button", "Copy");
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(query);
      copy.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(text);
      copy.textContent = "Selected: copy it by keyboard";
    }
  };
  return h("div", h("p.source", `Run on ${index.summary.sides[end].title}`, copy), text);
}
