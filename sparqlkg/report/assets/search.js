// Finds pairs or clusters by the names and values of their entities, whatever the case and the accents.

const fold = (text) => text.toLowerCase().normalize("NFKD").replace(/[\u0300-\u036f]/g, "").replaceAll("ς", "σ");

function collectTexts(facts, texts) {
  for (const [, values] of facts) {
    for (const value of values) {
      if (Array.isArray(value)) collectTexts(value, texts);
      else texts.push(typeof value === "string" ? value : labelOf(value));
    }
  }
  return texts;
}

async function readEntityTexts() {
  const texts = [];
  while (texts.length < index.entities) {
    const block = await unpack(`facts-${texts.length / index.block}`);
    for (const facts of block.slice(0, index.entities - texts.length)) {
      texts.push(fold(collectTexts(facts, [index.names[texts.length]]).join("\n")));
    }
    // Let keys and clicks through.
    await new Promise((resume) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resume;
      port2.postMessage(null);
    });
  }
  return texts;
}

let entityTexts;
const prepareSearch = () => (entityTexts ??= readEntityTexts());

/** A test of whether the entities of a pair or a cluster hold every word of the query. */
async function matcher(query, entitiesOf) {
  const words = fold(query).split(/\s+/).filter(Boolean);
  if (!words.length) return () => true;
  const texts = await prepareSearch();
  return (item) => words.every((word) => entitiesOf(item).some((node) => texts[node].includes(word)));
}
