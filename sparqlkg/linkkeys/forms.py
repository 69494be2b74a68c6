"""The form in which link keys compare a value, and the values that count as missing."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache

from sparqlkg.graph.gateway import Graph
from sparqlkg.shared.normalise import normalise
from sparqlkg.shared.placeholders import (
    COMMONEST,
    Placeholders,
    among_commonest,
    is_listed,
    may_stand_out,
)
from sparqlkg.terms import NAME_START, Term, is_blank, is_literal, spellings, text_of


class Forms:
    """Those of one graph. `common` has each property's placeholders that no list knows."""

    def __init__(self, side: str, common: Mapping[str, Collection[str]] | None) -> None:
        """Without `common`, terms are compared as they are."""
        self._side, self._common = side, common
        self.are_normalised = common is not None
        self._form = cache(self._find_form)

    def of(self, value: Term, step: str) -> str:
        """The form of a value that a path's last step gives, or "" if it counts as missing."""
        common = self._common and self._common.get(step)
        return (
            "" if common and is_literal(value) and text_of(value) in common else self._form(value)
        )

    def add(self, held: dict[str, Term], value: Term, step: str) -> None:
        """Put a value among an entity's. Of several with one form, the least is kept."""
        if form := self.of(value, step):
            held[form] = min(value, held.get(form, value))

    def placeholders(self, step: str) -> Placeholders | None:
        """What a query needs to leave out the same values."""
        return None if self._common is None else Placeholders.of(self._common.get(step, ()))

    def _find_form(self, value: Term) -> str:
        if is_blank(value):
            return f"_:{self._side}{value}"  # it equals nothing in the other graph
        if self._common is None or not (is_literal(value) or value.startswith(NAME_START)):
            return value
        text = text_of(value)
        form = "" if is_literal(value) and is_listed(text) else normalise(text)
        return form and f'"{form}'


def forms_of(
    graph: Graph, classes: Sequence[Term], steps: Iterable[str] | None, *, normalised: bool
) -> Forms:
    """For the paths that end in `steps`, or for all. Placeholders are judged on all instances of
    `classes`, whatever keys are applied, so that a saved key links as it did when it was found."""
    if not normalised:
        return Forms(graph.label, None)
    properties = steps and sorted({term for step in steps for term in spellings(step)})
    scope = {"kinds": [(name,) for name in classes], "listed": Placeholders.of(())}
    common = {}
    for name, *counts in graph.select("linkkeys/repeats", properties=properties, **scope):
        texts, total, most = map(int, counts)
        if may_stand_out(most, texts, total):
            rows = graph.select("linkkeys/commonest", property=name, limit=COMMONEST, **scope)
            commonest = [(text_of(term), int(holders)) for term, holders in rows]
            common[text_of(name)] = among_commonest(commonest, texts, total)
    return Forms(graph.label, common)
