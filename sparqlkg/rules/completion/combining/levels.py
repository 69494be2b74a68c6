"""How far to trust a listing at each level of score."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sparqlkg.model.completion import Completion, Level
from sparqlkg.model.completion_model import LEVELS, Combination
from sparqlkg.shared.arrays import Ints
from sparqlkg.terms import Term


def with_levels(
    listing: Completion, combination: Combination, relations: Iterable[Term], listed: Ints
) -> Completion:
    """`listed` has the number of new facts in each band."""
    returns = [combination.returns[each] for each in relations if each in combination.returns]
    hidden = sum(each.hidden for each in returns)
    if not hidden:
        return listing
    came_back = np.cumsum(np.sum([each.came_back for each in returns], axis=0))
    true = np.cumsum(np.minimum(np.sum([each.expected for each in returns], axis=0), listed))
    levels = tuple(
        Level(score, facts, back / hidden, round(right / facts, 6) if facts else None)
        for score, facts, back, right in zip(
            LEVELS, np.cumsum(listed).tolist(), came_back.tolist(), true.tolist(), strict=True
        )
    )
    return replace(listing, hidden=hidden, levels=levels)
