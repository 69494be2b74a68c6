"""Which values of the right graph are like a leaf: the same text, the same words, or near them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cdist

from sparqlkg.errors import InputError, require_between, require_choice
from sparqlkg.linking.describe.values import readings
from sparqlkg.shared import meeting
from sparqlkg.shared.normalise import normalise, words
from sparqlkg.terms import Term, is_literal, text_of

COMPARISONS = ("exact", "normalised", "similarity")

_COMPARED_CHARACTERS = 250
_PAIRS_AT_ONCE = 4_000_000
_MOST_PAIRS = 5_000_000_000
# Any text that may be read as a number or a date with another form: it ends in two groups of
# digits, or is one group with a sign, a point, a space, a time zone or a leading zero.
_MAYBE_FIGURE = "[0-9][^0-9]+[0-9]+Z? *$|^[^A-Za-z0-9]+[0-9]+Z? *$|^[0-9]+(Z *| +)$|^0[0-9]$"


@dataclass(frozen=True)
class Comparison:
    kind: str = "normalised"
    threshold: float = 0.8
    """The least similarity that counts as a match."""

    def __post_init__(self) -> None:
        require_choice("compare", self.kind, COMPARISONS)
        require_between("min-similarity", self.threshold, 0, 1)

    def forms(self, term: Term) -> list[str]:
        """Two values are equal when they share a form. An empty value has none."""
        text = text_of(term)
        if self.kind == "exact" or not is_literal(term):
            return [text] if text else []
        # The order of a number's or a date's digits matters, unlike that of words.
        return [
            normalise(text) if math.isnan(each.number) else each.text for each in readings(text)
        ]

    def in_sparql(self) -> meeting.Comparison:
        if self.kind == "similarity":
            raise meeting.CannotMeetError("SPARQL cannot measure similarity")
        if self.kind == "exact":
            return meeting.Comparison("text")
        return meeting.Comparison("words", _MAYBE_FIGURE)


class ValueIndex:
    """The values that the right graph has for one property of the left, each under its node."""

    def __init__(self, values: dict[Term, Term], comparison: Comparison) -> None:
        self._values, self._comparison, self._pairs = values, comparison, 0
        self._by_form = defaultdict[str, list[Term]](list)
        for node, term in values.items():
            for form in comparison.forms(term):
                self._by_form[form].append(node)

    def like(self, leaves: Sequence[Term]) -> Iterator[tuple[Term, Term, float]]:
        """Leaf, value and similarity, for the values that are most like each leaf."""
        unmatched = []
        for leaf in leaves:
            forms = self._comparison.forms(leaf)
            equal = {node for form in forms for node in self._by_form.get(form, ())}
            yield from ((leaf, node, 1.0) for node in sorted(equal))
            if not equal:
                unmatched.append(leaf)
        if self._comparison.kind == "similarity":
            yield from self._similar([*filter(_is_text, unmatched)])

    @cached_property
    def _texts(self) -> tuple[list[Term], list[tuple[str, str]]]:
        nodes = sorted(node for node, term in self._values.items() if _is_text(term))
        return nodes, [_spellings(self._values[node]) for node in nodes]

    def _similar(self, leaves: list[Term]) -> Iterator[tuple[Term, Term, float]]:
        nodes, texts = self._texts
        self._pairs += len(leaves) * len(nodes)
        if self._pairs > _MOST_PAIRS:
            raise InputError(
                f"Similarity would explode: one property has over {_MOST_PAIRS:,} pairs of values. "
                "Use --compare normalised, or --method auto."
            )
        rows = max(_PAIRS_AT_ONCE // max(len(nodes), 1), 1)
        for start in range(0, len(leaves) if nodes else 0, rows):
            own = [_spellings(leaf) for leaf in leaves[start : start + rows]]
            in_order, in_any_order = (
                cdist(ours, theirs, scorer=Indel.normalized_similarity, dtype=np.float64)
                for ours, theirs in zip(
                    zip(*own, strict=True), zip(*texts, strict=True), strict=True
                )
            )
            scores = np.maximum(in_order, in_any_order).round(6)
            least = np.maximum(scores.max(axis=1, keepdims=True), self._comparison.threshold)
            for row, column in np.argwhere(scores >= least).tolist():
                yield leaves[start + row], nodes[column], float(scores[row, column])


def _is_text(term: Term) -> bool:
    """Numbers and dates that differ in one digit are not alike."""
    found = readings(text_of(term)) if is_literal(term) else []
    return bool(found) and math.isnan(found[0].number)


def _spellings(term: Term) -> tuple[str, str]:
    """Its words in their order, which survives typos, and sorted, which survives reordering."""
    start = " ".join(words(text_of(term)))[:_COMPARED_CHARACTERS]
    return start, " ".join(sorted(start.split()))
