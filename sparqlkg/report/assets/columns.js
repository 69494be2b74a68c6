// A cluster as a table: a column for each member, and a row for each property.

const MOST_STEPS = 3;
// Paths that the linker compares with each other share a row.
const ROWS = new Map(index.rows);

/** A member's values by their paths. A node without a name of its own stands for its facts. */
async function cellsOf(facts, path = [], cells = new Map()) {
  for (const [step, values, leftOut] of facts) {
    const onward = [...path, step];
    const texts = [];
    for (const value of values) {
      const isPart = typeof value === "number" && !index.labels[value] && !fullStep(step).startsWith("^");
      const inner = Array.isArray(value) ? value : isPart ? await factsOf(value) : [];
      const forwards = inner.filter(([next]) => !fullStep(next).startsWith("^"));
      if (forwards.length && onward.length < MOST_STEPS) await cellsOf(forwards, onward, cells);
      else texts.push(typeof value === "string" ? value : Array.isArray(value) ? "a blank node" : labelOf(value));
    }
    if (leftOut) texts.push(`and ${counted(leftOut)} more`);
    const name = pathText(onward);
    if (texts.length) cells.set(name, [...(cells.get(name) ?? []), ...texts]);
  }
  return cells;
}

const plain = (text) => fold(text).replace(/[^\p{L}\p{N}]+/gu, "");

/** Marks the values that the first member with any in this row does not have. */
function valuesRow(names, columns) {
  const texts = columns.map((cells) => names.flatMap((name) => cells.get(name) ?? []));
  const usual = new Set(texts.find((own) => own.length).map(plain));
  const value = (text) => h(`div.value.${usual.has(plain(text)) ? "" : "differs"}`, h("bdi", { title: text }, text));
  return h("tr", h("th", { scope: "row" }, wrappable(names.join(", "))), texts.map((own) => h("td", own.map(value))));
}

function memberHeading(member, position, onToggle) {
  const confidence = index.confidences[member];
  return h(
    "th",
    { scope: "col" },
    h(
      "div.lead",
      position ? h(`span.score.${doubtOf(confidence)}`, confidenceText(confidence)) : h("span", "centre"),
      h("button.choose", { onclick: () => onToggle(position) }, h("span"), " ", position < 9 && h("kbd", `${position + 1}`)),
    ),
    h("bdi.entity", { title: index.names[member] }, localName(index.names[member])),
    index.sources.length > 1 && h("div.source", index.sources[index.homes[member]]),
  );
}

async function membersTable(cluster, onToggle) {
  const members = membersOf(cluster);
  const columns = await Promise.all(members.map(async (member) => cellsOf(await factsOf(member))));
  const reasons = await Promise.all(members.map((member) => record("reasons", member)));
  const uses = new Map();
  for (const name of columns.flatMap((cells) => [...cells.keys()])) {
    const row = ROWS.get(name) ?? name;
    uses.set(row, [...(uses.get(row) ?? []), name]);
  }
  const rows = [...uses.values()].sort((a, b) => b.length - a.length);
  const made = h(
    "table",
    h("thead", h("tr", h("td"), members.map((member, at) => memberHeading(member, at, onToggle)))),
    h(
      "tbody",
      rows.map((names) => valuesRow([...new Set(names)], columns)),
      h("tr", h("th", { scope: "row" }, "Reason"), reasons.map((reason) => h("td", h("div.why", reason)))),
    ),
  );
  made.style.setProperty("--columns", members.length);
  return made;
}

/** Strikes out the columns of the members that were taken out. */
function markColumns(made, areOut) {
  for (const row of made.rows) {
    areOut.forEach((isOut, at) => row.cells[at + 1].classList.toggle("out", isOut));
  }
  made.querySelectorAll(".choose span").forEach((label, at) => {
    label.textContent = areOut[at] ? "Put back" : "Take out";
  });
}
