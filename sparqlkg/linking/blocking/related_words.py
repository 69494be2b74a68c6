"""Words of two languages that are spelled alike, such as transport and trasporti, become one."""

from collections.abc import Collection, Sequence

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cpdist

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.key_join import join_on_rare_keys
from sparqlkg.linking.blocking.pieces import pieces_of
from sparqlkg.linking.describe.cells import Cell, Contents, Preparation
from sparqlkg.linking.describe.labels import main_language
from sparqlkg.linking.describe.paths import Description
from sparqlkg.linking.describe.rows import CodedRows
from sparqlkg.linking.describe.values import Value
from sparqlkg.shared.arrays import is_best


class RelatedWords:
    """A preparer. Within one language it does nothing, as similar words there differ in meaning."""

    def __init__(self, run: Run, sides: Sequence[Contents], *, have_disjoint_tags: bool) -> None:
        self._stems: dict[str, str] = {}
        """For each word with a relative in the other graph, the word that stands for both."""
        if have_disjoint_tags or _are_neighbouring_languages(run, sides):
            nearest = _nearest(run, [{*each.vocabulary} for each in sides])
            self._stems = {word: _root(word, nearest) for word in nearest}

    def __call__(self, cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        stems = self._stems

        def with_stems(text: str, value: Value) -> Value:
            return value._replace(words=tuple(dict.fromkeys(stems.get(x, x) for x in value.words)))

        return with_stems if stems else None


def have_disjoint_tags(descriptions: Sequence[Description]) -> bool:
    left, right = (
        {
            main_language(term)
            for rows in each.values.values()
            for term in CodedRows.of(rows).terms
            if term[-1] != '"'
        }
        - {""}
        for each in descriptions
    )
    return bool(left and right) and left.isdisjoint(right)


def _are_neighbouring_languages(run: Run, sides: Sequence[Contents]) -> bool:
    """Two graphs in one language share their commonest words, even if they share no entity."""
    foreign = []
    for own, other in zip(sides, sides[::-1], strict=True):
        common = _commonest(own)
        foreign.append({word for word in common if word not in other.words})
        if len(foreign[-1]) <= max(len(common) / 2, tuning.FEW_PAIRS):
            return False
    return all(
        len(own & _nearest(run, (own, {*other.vocabulary})).keys())
        >= tuning.COMMON_RELATIVES * len(own)
        for own, other in zip(foreign, sides[::-1], strict=True)
    )


def _commonest(side: Contents) -> list[str]:
    at = np.flatnonzero(side.counts >= tuning.FEW_PAIRS)
    ranked = sorted(zip((-side.counts[at]).tolist(), side.vocabulary.take(at), strict=True))
    return [word for _, word in ranked if word.isalpha()][: tuning.COMMON_WORDS]


def _nearest(run: Run, vocabularies: Sequence[Collection[str]]) -> dict[str, str]:
    """For each word that the other graph lacks, the most similar one that it has."""
    words = [
        sorted(x for x in own if len(x) >= tuning.SHORTEST_RELATIVE and x.isalpha())
        for own in vocabularies
    ]
    if not all(words):
        return {}
    pieces = pieces_of(words[0] + words[1], tuning.PIECE)
    pairs, _ = join_on_rare_keys(run, (pieces[: len(words[0])], pieces[len(words[0]) :]))
    ends = [[own[at] for at in end.tolist()] for own, end in zip(words, pairs, strict=True)]
    alike = np.asarray(cpdist(ends[0], ends[1], scorer=Indel.normalized_similarity), np.float64)
    return {
        ends[end][at]: ends[1 - end][at]
        for end in (0, 1)
        for at in np.flatnonzero(is_best(pairs[end], alike) & (alike >= tuning.RELATED)).tolist()
        if ends[end][at] not in vocabularies[1 - end]
    }


def _root(word: str, nearest: dict[str, str]) -> str:
    """Where a chain of nearest words ends: at one that both graphs have, or in a circle."""
    seen = [word]
    while (word := nearest.get(word, word)) not in seen:
        seen.append(word)
    return min(seen[seen.index(word) :])
