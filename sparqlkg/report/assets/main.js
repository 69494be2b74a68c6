// Joins the parts: filters, verdicts and keys.

const decisions = new Decisions(() => {
  list.draw();
  showProgress();
  showVerdict(list.link);
});
const list = new LinkList(decisions, (link) => {
  byId("link").hidden = link === undefined;
  byId("empty").hidden = link !== undefined;
  showVerdict(link);
  showLink(link, goTo);
});
const filter = { band: null, matches: () => true };

/** List the links that pass the filters, and select `wanted` or the next one that does. */
function applyFilters(wanted = 0) {
  const status = byId("status").value;
  const links = [];
  for (let link = 0; link < linkCount; link++) {
    const inBand = filter.band === null || bandOf(index.confidences[link]) === filter.band;
    if (inBand && (!status || decisions.of(link) === status) && filter.matches(link)) links.push(link);
  }
  const share = links.length < linkCount ? `${counted(links.length)} of ` : "";
  byId("count").textContent = `${share}${plural(linkCount, "link")}, doubtful first`;
  byId("empty").textContent = linkCount ? "No link passes the filters." : `No links. ${index.summary.whyNone}`;
  byId("band").hidden = filter.band === null;
  byId("band").textContent = `${bandText(filter.band)} ✕`;
  [...byId("histogram").children].forEach((button, band) => {
    button.ariaPressed = band === filter.band;
  });
  const position = links.findIndex((link) => link >= wanted);
  list.show(links, position < 0 ? links.length : position);
}

async function search() {
  const query = byId("search").value;
  byId("count").textContent = "Searching…";
  const matches = await matcher(query);
  if (query !== byId("search").value) return;
  filter.matches = matches;
  applyFilters();
}

function pickBand(band) {
  filter.band = band === filter.band ? null : band;
  applyFilters();
}

/** Select a link, and lift the filters if they hide it. */
function goTo(link) {
  applyFilters(link);
  if (list.link === link) return;
  Object.assign(filter, { band: null, matches: () => true });
  byId("search").value = byId("status").value = "";
  applyFilters(link);
}

function showVerdict(link) {
  const verdict = decisions.of(link);
  byId("accept").ariaPressed = verdict === SAME;
  byId("reject").ariaPressed = verdict === DIFFERENT;
  byId("state").className = STATES[verdict];
  byId("state").textContent = decisions.isGiven(link) ? "known before" : STATES[verdict];
}

function showProgress() {
  const { [SAME]: same, [DIFFERENT]: different, [UNDECIDED]: open } = decisions.tally();
  byId("progress").textContent = `${counted(same)} accepted · ${counted(different)} rejected · ${counted(open)} to go`;
  byId("share-same").style.setProperty("--share", same / (linkCount || 1));
  byId("share-different").style.setProperty("--share", different / (linkCount || 1));
  byId("download").disabled = !(same || different || index.known.length);
}

function decide(verdict) {
  const { link } = list;
  if (link === undefined) return;
  decisions.set(link, verdict);
  showProgress();
  const step = verdict === UNDECIDED ? 0 : 1;
  if (byId("status").value) applyFilters(link + step);
  else list.select(list.position + step);
}

function undo() {
  const link = decisions.undo();
  if (link === undefined) return;
  showProgress();
  goTo(link);
}

function toggleSparql() {
  byId("sparql").open = !byId("sparql").open;
  if (byId("sparql").open) byId("sparql").scrollIntoView({ block: "nearest" });
}

const move = (rows) => list.select(list.position + rows);
const KEYS = {
  j: () => move(1),
  k: () => move(-1),
  a: () => decide(SAME),
  r: () => decide(DIFFERENT),
  c: () => decide(UNDECIDED),
  z: undo,
  s: toggleSparql,
  "/": () => byId("search").select(),
};
// Elsewhere than in the list, these keys scroll as usual.
const LIST_KEYS = {
  arrowdown: KEYS.j,
  arrowup: KEYS.k,
  pagedown: () => move(list.rowsInView),
  pageup: () => move(-list.rowsInView),
  home: () => move(-linkCount),
  end: () => move(linkCount),
};
const focusList = () => byId("list").focus({ preventScroll: true });
const SEARCH_KEYS = { enter: focusList, arrowdown: focusList };

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const key = event.key.toLowerCase();
  const keys = { search: SEARCH_KEYS, status: {}, list: { ...KEYS, ...LIST_KEYS } };
  const action = (keys[event.target.id] ?? KEYS)[key];
  if (!action) return;
  event.preventDefault();
  // A key that is held down must not decide links that nobody has seen.
  if (!(event.repeat && (action === KEYS.a || action === KEYS.r))) action();
}

addEventListener("keydown", onKey);
byId("search").onfocus = prepareSearch;
byId("search").oninput = search;
byId("status").onchange = () => applyFilters();
byId("band").onclick = () => pickBand(null);
byId("accept").onclick = KEYS.a;
byId("reject").onclick = KEYS.r;
byId("clear").onclick = KEYS.c;
byId("download").onclick = () => decisions.download();

showSummary(index.summary);
showHistogram(pickBand);
showProperties(index.summary);
showProgress();
byId("overview").open = innerHeight >= 700 && innerWidth > 900;
applyFilters(index.confidences.findIndex((_, link) => decisions.of(link) === UNDECIDED));
focusList();
