"""More candidates for the entities that are still open, once the first links are known."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.candidates import Candidates
from sparqlkg.linking.describe.columns import Column, Columns
from sparqlkg.linking.scoring import Dataset
from sparqlkg.model.linker import BY_NEIGHBOURS, Linker
from sparqlkg.shared.arrays import Mask, Matrix, Pairs, distinct, totals, union


def open_entities(dataset: Dataset, linker: Linker, links: Pairs) -> list[Mask]:
    """Those without a link, and those whose partner may have copies."""
    duplicated = dataset.duplicated(linker)
    return [
        ~np.isin(np.arange(len(side)), links[end][~duplicated[1 - end][links[1 - end]]])
        for end, side in enumerate(dataset.sides)
    ]


def overlooked(
    dataset: Dataset, candidates: Candidates, linker: Linker, links: Pairs, is_open: list[Mask]
) -> Pairs:
    """Where most of a stratum is linked, the rest is few, so even common words can be joined."""
    wanted = []
    for side, ends, own in zip(dataset.sides, links, is_open, strict=True):
        linked = totals(
            side.strata.of[np.unique(ends)], np.ones(len(np.unique(ends))), len(side.strata)
        )
        wanted.append(
            own & (linked >= tuning.MOSTLY_LINKED * np.bincount(side.strata.of))[side.strata.of]
        )
    left, right = (
        {path: each for path, each in side.columns.items() if each.closeness >= tuning.CLOSE_PATH}
        for side in dataset.sides
    )
    return sharing_keys(
        candidates, linker, (left, right), dataset.comparer.table.words_of, wanted, linked=False
    )


def put_off(
    candidates: Candidates, is_open: list[Mask], links: int, are_new_links: Callable[[Pairs], Mask]
) -> Pairs:
    """What the first join of very large graphs left out, if a trial shows that it is worth it."""
    trial = candidates.further(is_open, tuning.KEYS_A_TRIAL)
    if trial.size and tuning.KEYS_A_TRIAL * are_new_links(trial).sum() > tuning.FRUITFUL * links:
        return candidates.further(is_open, 1)
    return union()


def sharing_keys(
    candidates: Candidates,
    linker: Linker,
    columns: tuple[Columns, Columns],
    keys_of: Callable[[Column, int], Matrix],
    wanted: list[Mask],
    *,
    linked: bool,
) -> Pairs:
    """Candidates among the wanted entities, by keys that they share in corresponding columns."""
    both = [
        (columns[0][each.left], columns[1][each.right])
        for each in linker.comparisons
        if (each.measure == BY_NEIGHBOURS) == linked
        and each.left in columns[0]
        and each.right in columns[1]
    ]
    if not (both and wanted[0].any() and wanted[1].any()):
        return union()
    left, right = (
        sparse.hstack([keys_of(pair[end].only(own), len(own)) for pair in both], format="csr")
        for end, own in enumerate(wanted)
    )
    # Most keys of most columns are unused.
    used = distinct(left.indices, right.indices)
    return candidates.sharing((left[:, used], right[:, used]))
