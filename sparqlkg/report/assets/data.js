// Reads the blocks that blocks.py writes: JSON, gzipped, in base64.

const CACHED_BLOCKS = 64;
const ENDS = [0, 1];

async function unpack(name) {
  const binary = atob(byId(`block-${name}`).textContent);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const index = await unpack("index").catch((error) => {
  notify(`The data cannot be read. The file is damaged, or this browser is too old. ${error}`);
  throw error;
});
const blocks = new Map();

async function record(kind, number) {
  const name = `${kind}-${Math.floor(number / index.block)}`;
  const block = blocks.get(name) ?? unpack(name);
  blocks.delete(name);
  blocks.set(name, block);
  if (blocks.size > CACHED_BLOCKS) blocks.delete(blocks.keys().next().value);
  return (await block)[number % index.block];
}

/** A list of [step, values, number left out]. A value is a text, a node's number, or such a list. */
const factsOf = (node) => record("facts", node);

async function reasonsOf(pair) {
  const [reason, found, queries] = await record("pairs", pair);
  const evidence = found.map(([paths, values, similarity, weight, singlesOut, aspect], at) => (
    { id: `${pair}-${at}`, paths, values, similarity, weight, singlesOut, aspect }
  ));
  return { reason, evidence, queries };
}

/** The readable end of an IRI. A name from a table stays whole. */
function localName(name) {
  if (!/^[a-z][a-z0-9+.-]*:\S+$/i.test(name)) return name;
  const end = name.replace(/[/#]+$/, "").split(/[/#]/).pop();
  try {
    return decodeURIComponent(end);
  } catch {
    return end;
  }
}

const labelOf = (node) => index.labels[node] || localName(index.names[node]);
const fullStep = (step) => index.steps[step][0];
const shortStep = (step) => index.steps[step][1];
const pathText = (path) => path.map(shortStep).join("/");
