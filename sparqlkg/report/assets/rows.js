// A pair's row in the list.

const VERDICT_MARKS = { [UNDECIDED]: "", [SAME]: "✓", [DIFFERENT]: "✕" };

function pairRow(pair, decisions) {
  const [confidence, verdict] = [index.confidences[pair], decisions.of(pair)];
  const isReplaced = decisions.replacements(pair).length > 0;
  return h(
    `div.row.${STATES[verdict]}.${isLink(pair) ? "" : "unlinked"}`,
    h(`span.score.${doubtOf(confidence)}`, confidenceText(confidence)),
    h("span.names", nodesOf(pair).map((node) => h("span", labelOf(node)))),
    verdict === UNDECIDED && hasCloseRival(pair) && h("small.tag", "rival"),
    h(
      "span.mark",
      { role: "img", ariaLabel: isReplaced ? "replaced" : STATES[verdict] },
      isReplaced ? "⇄" : VERDICT_MARKS[verdict],
    ),
  );
}
