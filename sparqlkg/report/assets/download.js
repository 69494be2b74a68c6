// Writes verdicts as a known-links file. A verdict is [left, right, whether they are the same].

function downloadVerdicts(verdicts) {
  const kept = withoutContradictions(verdicts);
  if (kept.length < verdicts.length) {
    const count = plural(verdicts.length - kept.length, "rejection");
    notify(`The file leaves out ${count} of entities that accepted links join through their copies.`);
  }
  saveVerdicts(kept);
}

function saveVerdicts(verdicts) {
  const rows = verdicts.map(([left, right, same]) => [left, right, same ? "same" : "different"]);
  const lines = [["left", "right", "verdict"], ...rows].map(tableLine);
  const href = URL.createObjectURL(new Blob([lines.join("")], { type: "text/tab-separated-values" }));
  h("a", { href, download: "known-links.tsv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Where both sides hold duplicates, a = x, b = x and b = y leave no room for a ≠ y. */
function withoutContradictions(verdicts) {
  const parents = new Map();
  const root = (name) => {
    let top = name;
    while (parents.has(top)) top = parents.get(top);
    if (top !== name) parents.set(name, top);
    return top;
  };
  const roots = ([left, right]) => [root(`0${left}`), root(`1${right}`)];
  for (const verdict of verdicts) {
    const [one, other] = roots(verdict);
    if (verdict[2] && one !== other) parents.set(other, one);
  }
  return verdicts.filter((verdict) => verdict[2] || new Set(roots(verdict)).size === 2);
}

// These two write what write_table and guard_cell in formats/output.py write.
function tableLine(row) {
  const cells = row.map(guardCell);
  const quoteAll = cells.some((cell) => cell.includes("\r"));
  const quote = (cell) => (quoteAll || /["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return `${cells.map(quote).join("\t")}\n`;
}

function guardCell(text) {
  const isNumber = /^[+-]?\p{Nd}+(\.\p{Nd}+)?([eE][+-]?\p{Nd}+)?$/u;
  return /^'*[=+\-@\t\r]/.test(text) && !isNumber.test(text) ? `'${text}` : text;
}
