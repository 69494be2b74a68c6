// The keys that move in the list and search it, beside a page's own.

const focusList = () => byId("list").focus({ preventScroll: true });

function listenToKeys(list, deciding, others) {
  const move = (rows) => list.select(list.position + rows);
  const anywhere = { ...deciding, ...others, j: () => move(1), k: () => move(-1), "/": () => byId("search").select() };
  // Elsewhere than in the list, these keys scroll as usual.
  const inList = {
    ...anywhere,
    arrowdown: anywhere.j,
    arrowup: anywhere.k,
    pagedown: () => move(list.rowsInView),
    pageup: () => move(-list.rowsInView),
    home: () => list.select(0),
    end: () => list.select(list.items.length),
  };
  const byTarget = { search: { enter: focusList, arrowdown: focusList }, list: inList };
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const key = event.key.toLowerCase();
    const action = (byTarget[event.target.id] ?? anywhere)[key];
    if (!action || event.target.tagName === "SELECT") return;
    event.preventDefault();
    // A key that is held down must not decide what nobody has seen.
    if (!(event.repeat && key in deciding)) action();
  });
}
