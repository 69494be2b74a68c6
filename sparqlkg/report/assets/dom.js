// Building elements and formatting figures. Strings always become text nodes, never markup.

const byId = (id) => document.getElementById(id);

/** `h("td.number", {title}, ...children)`. The properties are optional, and falsy children dropped. */
function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  if (rest[0]?.constructor === Object) Object.assign(element, rest.shift());
  element.append(...rest.flat().filter(Boolean));
  return element;
}

/** A column is its heading, and its class if it has one. */
function table(columns, rows) {
  const headings = columns.map(([text, kind = ""]) => h(`th.${kind}`, { scope: "col" }, text));
  return h("table", h("thead", h("tr", headings)), h("tbody", rows));
}

/** A bar that fills a share of its parent. */
function bar(share, kind = "") {
  const element = h(`i.${kind}`);
  element.style.setProperty("--share", share);
  return element;
}

/** A property's name or a path, which may wrap between its words. */
const wrappable = (text) => h("span", text.split(/(?<=[_/])/).flatMap((word) => [word, h("wbr")]));

function notify(text) {
  Object.assign(byId("notice"), { textContent: text, hidden: false });
}

const counted = (number) => number.toLocaleString("en");
const plural = (number, noun) => `${counted(number)} ${noun}${number === 1 ? "" : "s"}`;
const signed = (weight) => `${weight < 0 ? "−" : "+"}${Math.abs(weight).toFixed(2)}`;
// Rounded down, so that only certainty reads as 1.
const confidenceText = (share) => (Math.floor(share * 1000 + 1e-6) / 1000).toFixed(3);
const doubtOf = (share) => (share < 0.7 ? "low" : share < 0.9 ? "middling" : "high");
