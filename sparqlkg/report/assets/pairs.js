// The pairs are numbered: the links, then the near misses, then the rivals of links.
// The last two are the alternatives, which the linker scored and did not link.

const CLOSE_SHARE = 0.25;
const pairCount = index.confidences.length;
const linkCount = index.links;
const nearMissCount = index.nearMisses;
const isLink = (pair) => pair < linkCount;
const isListed = (pair) => pair < linkCount + nearMissCount;
const nodesOf = (pair) => ENDS.map((end) => index.ends[end][pair]);

// A chain through the pairs of each entity, so that finding them takes no search.
const firstPair = new Int32Array(index.entities).fill(-1);
const nextPair = index.ends.map((nodes) => {
  const next = new Int32Array(pairCount);
  for (let pair = pairCount - 1; pair >= 0; pair--) {
    next[pair] = firstPair[nodes[pair]];
    firstPair[nodes[pair]] = pair;
  }
  return next;
});

/** The other pairs that have this one's entity at that end. */
function sharing(pair, end) {
  const found = [];
  for (let at = firstPair[index.ends[end][pair]]; at >= 0; at = nextPair[end][at]) {
    if (at !== pair) found.push(at);
  }
  return found;
}

/** The alternatives that keep the pair's entity at that end. Best first. */
const rivalsAt = (pair, end) => sharing(pair, end)
  .filter((other) => !isLink(other))
  .sort((a, b) => index.confidences[b] - index.confidences[a]);

const rivalsOf = (pair) => ENDS.flatMap((end) => rivalsAt(pair, end));

const hasCloseRival = (pair) => rivalsOf(pair).some(
  (rival) => index.confidences[rival] >= CLOSE_SHARE * index.confidences[pair],
);

/**
 * The pairs that cannot be right if this one is. An entity has one partner, unless the other side
 * holds duplicates. Two links never clash, since the linker allowed both.
 */
const clashesOf = (pair) => ENDS
  .filter((end) => !index.summary.sides[1 - end].duplicates.length)
  .flatMap((end) => sharing(pair, end))
  .filter((other) => !(isLink(pair) && isLink(other)));
