// Joins the parts of the page of clusters: the list, the verdicts and the keys.

const members = new Members(showVerdicts);
const list = new List(clusterRow, showCluster);
const ORDERS = {
  doubtful: (a, b) => confidenceOf(a) - confidenceOf(b),
  largest: (a, b) => a - b,
};
let matches = () => true;
let shown;

function stateOf(cluster) {
  const out = members.outOf(cluster).length;
  if (out === index.sizes[cluster]) return { name: "rejected", text: "all differ", mark: "✕" };
  const taken = out && `${counted(out)} taken out`;
  if (!members.isAccepted(cluster)) return { name: "undecided", text: taken || "undecided", mark: out ? `−${out}` : "" };
  return { name: "accepted", text: taken ? `accepted, ${taken}` : "accepted", mark: "✓" };
}

function clusterRow(cluster) {
  const [confidence, { name, text, mark }] = [confidenceOf(cluster), stateOf(cluster)];
  const ends = [starts[cluster], starts[cluster] + 1];
  return h(
    `div.row.${name}`,
    h(`span.score.${doubtOf(confidence)}`, confidenceText(confidence)),
    h("span.names", ends.map((node) => h("span", labelOf(node)))),
    h("small", { title: "members" }, counted(index.sizes[cluster])),
    h("span.mark", { role: "img", ariaLabel: text }, mark),
  );
}

async function showCluster(cluster) {
  byId("link").hidden = cluster === undefined;
  byId("empty").hidden = cluster !== undefined;
  if (cluster === undefined) return;
  const made = await membersTable(cluster, (position) => toggle(cluster, position));
  if (cluster !== list.item) return;
  shown = cluster;
  byId("name").textContent = `Cluster ${counted(cluster + 1)}`;
  byId("size").textContent = plural(index.sizes[cluster], "member");
  byId("comparison").replaceChildren(made);
  byId("comparison").scrollTo(0, 0);
  showVerdicts();
}

function showVerdicts() {
  const { accepted, out } = members.tally;
  const open = index.entities - accepted - out;
  byId("progress").textContent = `${plural(accepted, "member")} accepted · ${counted(out)} taken out · ${counted(open)} to go`;
  byId("share-same").style.setProperty("--share", accepted / (index.entities || 1));
  byId("share-different").style.setProperty("--share", out / (index.entities || 1));
  byId("download").disabled = !(accepted || out || index.known.length);
  list.draw();
  if (shown === undefined) return;
  const { name, text } = stateOf(shown);
  Object.assign(byId("state"), { className: name, textContent: text });
  byId("accept").ariaPressed = name === "accepted";
  byId("reject").ariaPressed = name === "rejected";
  markColumns(byId("comparison").firstChild, membersOf(shown).map((member) => members.isOut(member)));
}

function showList() {
  const [order, all] = [byId("order").value, index.sizes.length];
  const clusters = [...index.sizes.keys()].filter(matches).sort(ORDERS[order]);
  const share = clusters.length < all ? `${counted(clusters.length)} of ` : "";
  byId("count").textContent = `${share}${plural(all, "cluster")}, ${order} first`;
  byId("empty").textContent = all ? "No cluster has these words." : `No duplicates. ${index.summary.why_none}`;
  list.show(clusters, 0);
}

async function search() {
  const query = byId("search").value;
  const found = await matcher(query, membersOf);
  if (query !== byId("search").value) return;
  matches = found;
  showList();
}

function toggle(cluster, position) {
  if (cluster === undefined || position >= index.sizes[cluster]) return;
  members.toggle(cluster, starts[cluster] + position);
  showVerdicts();
}

function decide(change, step) {
  if (list.item === undefined) return;
  change(list.item);
  showVerdicts();
  if (step) list.select(list.position + step);
}

const DECIDING_KEYS = {
  a: () => decide((cluster) => members.accept(cluster), 1),
  r: () => decide((cluster) => members.set(cluster, () => OUT), 1),
  c: () => decide((cluster) => members.set(cluster, () => UNDECIDED), 0),
  ...Object.fromEntries([..."123456789"].map((digit, position) => [digit, () => toggle(list.item, position)])),
};

listenToKeys(list, DECIDING_KEYS, {});
byId("search").onfocus = prepareSearch;
byId("search").oninput = search;
byId("order").onchange = showList;
byId("accept").onclick = DECIDING_KEYS.a;
byId("reject").onclick = DECIDING_KEYS.r;
byId("clear").onclick = DECIDING_KEYS.c;
byId("download").onclick = () => members.download();

document.title = byId("title").textContent = `Duplicates in ${index.sources.join(", ")}`;
const { entities, things, notices } = index.summary;
byId("summary").textContent = `${counted(index.entities)} of ${counted(entities)} entities have a duplicate, which leaves ${plural(things, "thing")}.`;
byId("notices").append(...notices.map((text) => h("li", text)));
byId("notices").hidden = !notices.length;
showVerdicts();
showList();
focusList();
