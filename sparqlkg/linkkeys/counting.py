"""Has SPARQL count the links and the linked entities that `linkkeys` reports.

They are counted in a work graph of their own. It does not list the pairs, which can be millions:

    <c:3> <k:covers> <d:12>    all pairs with description 12 are links of candidate 3
    <d:12> <k:left> <ld:12>    the predicate for their left ends
    <l:7> <ld:12> 2            left entity 7 is in two of those pairs
"""

from collections.abc import Iterable, Iterator

import numpy as np

from sparqlkg.graph.gateway import Row
from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.measures import Counts
from sparqlkg.linkkeys.pairs import Pairs
from sparqlkg.linkkeys.workspace import Side, Workspace, number_in
from sparqlkg.shared.arrays import Ints, numbers_in
from sparqlkg.shared.batching import batches
from sparqlkg.shared.bitsets import Bits
from sparqlkg.terms import Term

_CANDIDATES_A_QUERY = 500


def count_links(
    run: Run, space: Workspace, pairs: Pairs, extents: Iterable[Bits]
) -> dict[Bits, Counts]:
    listed = list(dict.fromkeys(extents))
    if not listed:
        return {}
    graph = run.work_graph()
    graph.add(_partners(space.left, pairs.left, pairs))
    graph.add(_partners(space.right, pairs.right, pairs))
    names = [f"<c:{number}>" for number in range(len(listed))]
    graph.add(
        (name, "<k:covers>", f"<d:{description}>")
        for name, extent in zip(names, listed, strict=True)
        for description in numbers_in(extent).tolist()
    )

    def ask(block: list[Term]) -> list[Row]:
        return graph.select("linkkeys/measures", candidates=block)

    counts = {
        (number_in(name), side): (int(links), int(linked))
        for rows in run.map(ask, batches(names, _CANDIDATES_A_QUERY))
        for name, side, links, linked in rows
    }
    return {
        extent: Counts(*counts[at, space.left.marker], counts[at, space.right.marker][1])
        for at, extent in enumerate(listed)
    }


def _partners(side: Side, ends: Ints, pairs: Pairs) -> Iterator[tuple[Term, Term, Term]]:
    for description in range(len(pairs.descriptions)):
        yield f"<d:{description}>", side.marker, side.has_partners(description)
    codes, sizes = np.unique(pairs.description * len(side.kind_of) + ends, return_counts=True)
    for code, size in zip(codes.tolist(), sizes.tolist(), strict=True):
        description, entity = divmod(code, len(side.kind_of))
        yield side.entity(entity), side.has_partners(description), str(size)
