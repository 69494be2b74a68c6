"""Detects the kinds in which one side describes the same thing several times."""

import numpy as np

from sparqlkg.linking.scoring import Scorer
from sparqlkg.linking.similarity import NEAR, Agreement
from sparqlkg.model.linker import Linker
from sparqlkg.shared.arrays import Floats, Mask, best_other, is_best

_CLEAR = 3.0  # log-odds
_OF_A_TYPICAL_SCORE = 0.3
_OF_A_TYPICAL_LIKENESS = 0.6
_LEAST_COPIES = 3
_LEAST_SHARE = 0.05
_ONE_SIDED = 4
_RELIABLE = 0.4


def find_duplicates(scorer: Scorer, linker: Linker) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """For each side, the kinds where many entities clearly match a partner that is taken."""
    scores = scorer.scores(linker)
    agreements = [agreement for _, agreement in scorer.parts(linker)]
    claims = [_claims(scorer, scores, end) for end in (0, 1)]
    partners: tuple[dict[str, str], dict[str, str]] = ({}, {})
    for end, side in enumerate(scorer.space.sides):
        for kind, name in enumerate(side.kinds.names):
            is_own = side.kinds.of[scorer.pairs[end]] == kind
            firsts, seconds = (each & is_own for each in claims[end])
            if not firsts.any():
                continue
            is_close = scores >= _OF_A_TYPICAL_SCORE * np.median(scores[firsts])
            is_close &= scorer.likeness >= _OF_A_TYPICAL_LIKENESS * np.median(
                scorer.likeness[firsts]
            )
            copies = seconds & is_close
            # If the partners seem to have copies too, these are look-alikes, such as households.
            mirrored = (claims[1 - end][1] & is_own & is_close).sum()
            least = max(
                _LEAST_COPIES, _LEAST_SHARE * (firsts | seconds).sum(), _ONE_SIDED * mirrored
            )
            if copies.sum() >= least and not any(
                _tells_apart(each, firsts, copies) for each in agreements
            ):
                others = scorer.space.sides[1 - end].kinds
                main = np.bincount(others.of[scorer.pairs[1 - end][copies]]).argmax()
                partners[end][name] = others.names[main]
    # Copies that are not yet linked attract strays, which are no copies of each other.
    left, right = (
        tuple(name for name, partner in own.items() if partner not in other)
        for own, other in (partners, partners[::-1])
    )
    return left, right


def _claims(scorer: Scorer, scores: Floats, end: int) -> tuple[Mask, Mask]:
    """The clear best pair of each entity of a side: the first claim on a partner, and the rest."""
    claims = scores > best_other(scorer.pairs[end], scores) + _CLEAR
    is_first = is_best(scorer.pairs[1 - end], np.where(claims, scores, -np.inf))
    return claims & is_first, claims & ~is_first


def _tells_apart(agreement: Agreement, firsts: Mask, copies: Mask) -> bool:
    """Copies differ here and there. Relatives, or editions of a book, all differ in one place."""
    alike = [agreement.similarity[each[agreement.pairs]] >= NEAR for each in (firsts, copies)]
    if 2 * len(alike[1]) < copies.sum() or not len(alike[0]):
        return False
    return bool(alike[0].mean() >= _RELIABLE and alike[1].mean() < alike[0].mean() / 3)
