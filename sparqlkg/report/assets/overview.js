// The summary, the notices, the histogram of confidence and the property pairs.

const BANDS = 20;
const bandOf = (confidence) => Math.min(BANDS - 1, Math.floor(confidence * BANDS + 1e-9));
const bandText = (band) => `${(band / BANDS).toFixed(2)} to ${((band + 1) / BANDS).toFixed(2)}`;

function showSummary({ method, sides, classes, keys }) {
  const [left, right] = sides.map((side) => side.title);
  document.title = `${left} ↔ ${right} · Link review`;
  byId("title").replaceChildren(h("bdi", left), h("span.quiet", " ↔ "), h("bdi", right));
  const line = (text, figure, title = text) => h("p.line", h("span", { title }, text), h("span", figure));
  const wrong = index.known.filter(([, , same]) => !same).length;
  const given = `${counted(index.known.length - wrong)} same, ${counted(wrong)} different`;
  const keyText = (pairs) => pairs.map((pair) => pair.join(" = ")).join(" and ");
  byId("summary").replaceChildren(h(
    "div",
    h("p.total", h("b", plural(linkCount, "link")), ` by --method ${method}`),
    sides.map(({ title, entities, unlinked }) => (
      line(title, `${counted(entities - unlinked)} of ${counted(entities)} linked`)
    )),
    index.known.length && line("Known before", given),
    classes.map(([ours, theirs, links]) => line(`${ours} ↔ ${theirs}`, counted(links))),
    sides.map(({ title, duplicates }) => (
      duplicates.length && h("p.quiet", `${title} may hold duplicates of ${duplicates.join(", ")}.`)
    )),
    keys.map(([pairs, links]) => line(`★ ${keyText(pairs)}`, counted(links), `Singled out by ${keyText(pairs)}`)),
  ));
}

function showNotices({ notices, whyNone }) {
  // Near misses take the place where an empty page gives its cause.
  const texts = !linkCount && nearMissCount ? [`No links. ${whyNone}`, ...notices] : notices;
  byId("notices").replaceChildren(...texts.map((text) => h("li", text)));
  byId("notices").hidden = byId("notice-count").hidden = !texts.length;
  byId("notice-count").textContent = plural(texts.length, "notice");
}

/** `onPick` is given the band whose bar was pressed. */
function showHistogram(onPick) {
  const counts = Array(BANDS).fill(0);
  for (let link = 0; link < linkCount; link++) counts[bandOf(index.confidences[link])]++;
  const most = Math.log1p(Math.max(1, ...counts));
  const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });
  byId("histogram").replaceChildren(...counts.map((count, band) => {
    const title = `${bandText(band)}: ${plural(count, "link")}`;
    return h(
      `button.${doubtOf(band / BANDS)}`,
      { title, ariaLabel: title, disabled: !count, onclick: () => onPick(band) },
      count && [h("small", count < 1000 ? `${count}` : compact.format(count)), bar(Math.log1p(count) / most)],
    );
  }));
}

function showProperties({ properties }) {
  const isLearned = properties.some((pair) => pair.measure);
  const rows = properties.map(({ paths, links, measure, agreement }) => h(
    "tr",
    paths.map(([title, text]) => h("td", { title }, wrappable(text))),
    isLearned && [h("td.quiet.word", measure), h("td.number", `${Math.round(agreement * 100)}%`)],
    h("td.number", counted(links)),
  ));
  const learned = isLearned ? [["as"], ["agree", "number"]] : [];
  const columns = [["left"], ["right"], ...learned, ["links", "number"]];
  byId("properties").replaceChildren(rows.length ? table(columns, rows) : h("p.quiet", "None."));
}
