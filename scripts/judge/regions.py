"""Regions of the public knowledge graphs: real structure, in many sizes and overlaps."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Set
from dataclasses import replace
from pathlib import Path
from random import Random

from scripts.benchmarks import thinning
from scripts.benchmarks.link_tasks import Task, ends_of

_SHARES = (0, 0, 0.1, 0.25, 0.5, 0.75, 0.9, 1, 1)
_NODES = (40, 2000)
_HUB = 40


class _Network:
    def __init__(self, path: Path, linked: Set[str]) -> None:
        self._triples = thinning.read_triples(path)
        self._nodes = {triple[0] for triple in self._triples} | linked
        edges = {(s, o) for s, p, o, _ in self._triples if o in self._nodes and p != thinning.TYPE}
        self._neighbours, self._parts = defaultdict(list), defaultdict(list)
        degrees = Counter(node for edge in edges for node in edge)
        for start, stop in sorted(edges):
            if stop.startswith("_:") or (degrees[stop] == 1 and stop not in linked):
                self._parts[start].append(stop)
            self._neighbours[start].append(stop)
            self._neighbours[stop].append(start)

    def around(self, starts: list[str], size: int) -> set[str]:
        """Breadth first, from as many of the starts as it takes. A hub leads to a few nodes."""
        found: set[str] = set()
        for start in starts:
            queue = deque([start])
            while queue and len(found) < size:
                if (node := queue.popleft()) not in found:
                    found.add(node)
                    queue += self._neighbours[node][:_HUB]
        return found

    def text(self, wanted: Set[str]) -> str:
        kept = {*wanted, *(part for node in wanted for part in self._parts[node])}
        return "".join(
            f"{line}\n"
            for s, p, o, line in self._triples
            if s in kept and (o in kept or o not in self._nodes or p == thinning.TYPE)
        )


def regions(task: Task, count: int, scratch: Path) -> Iterator[Task]:
    """Each side has the nodes around the same links, and in half of the tasks their partners."""
    networks = list(map(_Network, (task.left, task.right), ends_of(task.truth)))
    for number in range(count):
        name = f"{task.name}-region-{number}"
        chance, folder = Random(name), scratch / name
        size = _NODES[0] * (_NODES[1] / _NODES[0]) ** chance.random() ** 0.6
        starts = chance.sample(sorted(task.truth), min(len(task.truth), _NODES[1]))
        nodes = [
            own.around([pair[end] for pair in starts], round(size * chance.uniform(0.5, 1)))
            for end, own in enumerate(networks)
        ]
        truth = {(a, b) for a, b in task.truth if a in nodes[0] or b in nodes[1]}
        if chance.random() < 0.5:
            nodes = [own | more for own, more in zip(nodes, ends_of(truth), strict=True)]
        kept = chance.choice(_SHARES)
        lost = thinning.dropped(truth, kept, number)
        texts = [own.text(x - y) for own, x, y in zip(networks, nodes, lost, strict=True)]
        if not all(texts):
            continue
        folder.mkdir(parents=True, exist_ok=True)
        left, right, known = (folder / each for each in ("left.nt", "right.nt", "known.tsv"))
        left.write_text(texts[0], encoding="utf-8")
        right.write_text(texts[1], encoding="utf-8")
        present = [{each.strip("<>") for each in text.split()} for text in texts]
        truth = {(a, b) for a, b in truth if a in present[0] and b in present[1]}
        share = chance.choice((0.05, 0.2, 0.4)) * bool(task.known)
        given = {pair for pair in sorted(truth) if chance.random() < share}
        known.write_text("".join(f"{a}\t{b}\n" for a, b in sorted(given)), encoding="utf-8")
        yield replace(
            task,
            name=name,
            kept=kept,
            left=left,
            right=right,
            truth=frozenset(truth - given),
            ends=ends_of(task.truth - given),
            known=known if given else None,
        )
