// Joins the parts: filters, verdicts and keys.

const decisions = new Decisions(() => {
  list.draw();
  showProgress();
  showSelected(list.item);
});
const list = new List((pair) => pairRow(pair, decisions), showSelected);
const filter = { nearMisses: !linkCount && nearMissCount > 0, band: null, matches: () => true };
const listRange = () => (filter.nearMisses ? [linkCount, nearMissCount] : [0, linkCount]);

async function showSelected(pair) {
  byId("link").hidden = pair === undefined;
  byId("empty").hidden = pair !== undefined;
  if (pair !== undefined) showVerdict(pair);
  await showPair(pair, pair === undefined ? [] : shownRivals(pair, decisions), { goTo, onChoose: choose });
  showChoices(decisions);
}

/** List the pairs that pass the filters, and select `wanted` or the next one that does. */
function applyFilters(wanted = 0) {
  const status = byId("status").value;
  const [first, count] = listRange();
  const pairs = [];
  for (let pair = first; pair < first + count; pair++) {
    const inBand = filter.band === null || bandOf(index.confidences[pair]) === filter.band;
    if (inBand && (!status || decisions.of(pair) === status) && filter.matches(pair)) pairs.push(pair);
  }
  showFilters(pairs.length, count);
  showProgress();
  const position = pairs.findIndex((pair) => pair >= wanted);
  list.show(pairs, position < 0 ? pairs.length : position);
}

function showFilters(passing, count) {
  const [noun, order] = filter.nearMisses ? ["pair", "best first"] : ["link", "doubtful first"];
  const share = passing < count ? `${counted(passing)} of ` : "";
  byId("count").textContent = `${share}${plural(count, noun)}, ${order}`;
  byId("list").ariaLabel = `${filter.nearMisses ? "Pairs that are not linked" : "Links"}, ${order}`;
  byId("empty").textContent = count ? `No ${noun} passes the filters.` : `No links. ${index.summary.whyNone}`;
  byId("show-links").ariaPressed = !filter.nearMisses;
  byId("show-near-misses").ariaPressed = filter.nearMisses;
  byId("band").hidden = filter.band === null;
  byId("band").textContent = `${bandText(filter.band)} ✕`;
  [...byId("histogram").children].forEach((button, band) => {
    button.ariaPressed = band === filter.band;
  });
}

/** Show the links or the near misses, from the first that is undecided. */
function openList(nearMisses) {
  Object.assign(filter, { nearMisses, band: null });
  const isOpen = (pair) => isListed(pair) && isLink(pair) !== nearMisses && decisions.of(pair) === UNDECIDED;
  applyFilters(index.confidences.findIndex((_, pair) => isOpen(pair)));
  focusList();
}

async function search() {
  const query = byId("search").value;
  byId("count").textContent = "Searching…";
  const matches = await matcher(query, nodesOf);
  if (query !== byId("search").value) return;
  filter.matches = matches;
  applyFilters();
}

function pickBand(band) {
  Object.assign(filter, { nearMisses: false, band: band === filter.band ? null : band });
  applyFilters();
}

/** Select a pair, and lift the filters if they hide it. */
function goTo(pair) {
  filter.nearMisses = !isLink(pair);
  if (filter.nearMisses) filter.band = null;
  applyFilters(pair);
  if (list.item === pair) return;
  Object.assign(filter, { band: null, matches: () => true });
  byId("search").value = byId("status").value = "";
  applyFilters(pair);
}

function showVerdict(pair) {
  const verdict = decisions.of(pair);
  byId("unlinked").hidden = isLink(pair);
  byId("accept").firstChild.textContent = isLink(pair) ? "Accept " : "Add link ";
  byId("accept").ariaPressed = verdict === SAME;
  byId("reject").ariaPressed = verdict === DIFFERENT;
  byId("state").className = STATES[verdict];
  byId("state").textContent = stateText(pair, verdict);
}

function stateText(pair, verdict) {
  if (decisions.isGiven(pair)) return "known before";
  if (decisions.replacements(pair).length) return "rejected for a rival";
  return verdict === SAME && !isLink(pair) ? "added" : STATES[verdict];
}

function showProgress() {
  const [first, count] = listRange();
  const { same, different, open, added } = decisions.tally(first, count);
  byId("progress").textContent = [
    `${counted(same)} ${filter.nearMisses ? "added" : "accepted"}`,
    `${counted(different)} rejected`,
    !filter.nearMisses && added && `${counted(added)} added`,
    `${counted(open)} to go`,
  ].filter(Boolean).join(" · ");
  byId("share-same").style.setProperty("--share", same / (count || 1));
  byId("share-different").style.setProperty("--share", different / (count || 1));
  byId("download").disabled = decisions.isEmpty;
}

function decide(verdict) {
  if (list.item === undefined) return;
  decisions.set(list.item, verdict);
  moveOn(verdict === UNDECIDED ? 0 : 1);
}

function choose(position) {
  const rival = list.item !== undefined && shownRivals(list.item, decisions)[position];
  if (!rival) return;
  decisions.choose(rival.pair, list.item);
  moveOn(1);
}

function moveOn(step) {
  showProgress();
  if (byId("status").value) applyFilters(list.item + step);
  else list.select(list.position + step);
}

function undo() {
  const pair = decisions.undo();
  if (pair !== undefined) goTo(pair);
}

function toggleSparql() {
  byId("sparql").open = !byId("sparql").open;
  if (byId("sparql").open) byId("sparql").scrollIntoView({ block: "nearest" });
}

const DECIDING_KEYS = {
  a: () => decide(SAME),
  r: () => decide(DIFFERENT),
  ...Object.fromEntries([..."123456789"].map((digit, position) => [digit, () => choose(position)])),
};
const KEYS = {
  c: () => decide(UNDECIDED),
  z: undo,
  n: () => nearMissCount && openList(!filter.nearMisses),
  s: toggleSparql,
};

listenToKeys(list, DECIDING_KEYS, KEYS);
byId("search").onfocus = prepareSearch;
byId("search").oninput = search;
byId("status").onchange = () => applyFilters();
byId("band").onclick = () => pickBand(null);
byId("show-links").onclick = () => openList(false);
byId("show-near-misses").onclick = () => openList(true);
byId("accept").onclick = DECIDING_KEYS.a;
byId("reject").onclick = DECIDING_KEYS.r;
byId("clear").onclick = KEYS.c;
byId("download").onclick = () => decisions.download();

showSummary(index.summary);
showNotices(index.summary);
showHistogram(pickBand);
showProperties(index.summary);
byId("overview").open = innerHeight >= 700 && innerWidth > 900;
byId("lists").hidden = !nearMissCount;
byId("link-count").textContent = counted(linkCount);
byId("near-miss-count").textContent = counted(nearMissCount);
openList(filter.nearMisses);
