// The selected link: its reason, both entities, the evidence and the queries.

const MOST_RIVALS = 5;
let latestLink;

/** `goTo` selects another link. */
async function showLink(link, goTo) {
  if (link === latestLink) return;
  latestLink = link;
  if (link === undefined) return;
  const { reason, evidence, queries } = await reasonsOf(link);
  const cards = await Promise.all(nodesOf(link).map((node, end) => entityCard(node, end, evidence)));
  if (link !== latestLink) return;
  byId("confidence").textContent = confidenceText(index.confidences[link]);
  byId("confidence").className = doubtOf(index.confidences[link]);
  byId("reason").textContent = reason || "No single value speaks for this link. The descriptions are alike as a whole.";
  byId("rivals").replaceChildren(...ENDS.flatMap((end) => rivals(link, end, goTo)));
  byId("entities").replaceChildren(...cards);
  byId("evidence").replaceChildren(...evidenceTable(evidence));
  byId("queries").replaceChildren(...queries.map(queryCard));
  byId("link").dataset.link = link;
  byId("pane").scrollTop = 0;
}

async function entityCard(node, end, evidence) {
  const name = index.names[node];
  const address = /^https?:\/\//i.test(name)
    ? h("a", { href: name, target: "_blank", rel: "noreferrer" }, name)
    : name;
  return h(
    "article",
    h("p.source", index.summary.sides[end].title),
    h("h3", h("bdi", labelOf(node))),
    h("p.iri", address),
    await new FactTree(evidence, end).of(node),
  );
}

/** The other links of one of the two entities. */
function rivals(link, end, goTo) {
  const [own, other] = [index.ends[end], index.ends[1 - end]];
  const found = [];
  for (let at = own.indexOf(own[link]); at >= 0; at = own.indexOf(own[link], at + 1)) {
    if (at !== link) found.push(at);
  }
  if (!found.length) return [];
  const buttons = found.slice(0, MOST_RIVALS).map((rival) => h(
    "button",
    { title: index.names[other[rival]], onclick: () => goTo(rival) },
    `${labelOf(other[rival])} · ${confidenceText(index.confidences[rival])}`,
  ));
  const more = found.length > MOST_RIVALS && `and ${counted(found.length - MOST_RIVALS)} more`;
  return [h("span", `The ${end ? "right" : "left"} entity is also linked to`, buttons, more)];
}

function evidenceTable(evidence) {
  if (!evidence.length) return [];
  const most = Math.max(...evidence.map((each) => Math.abs(each.weight))) || 1;
  const rows = evidence.map((each, number) => {
    const [left, right] = ENDS.map((end) => h(
      "td",
      h("small", wrappable(each.paths[end].map(shortStep).join("/"))),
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
    return cite(row, [number]);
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
