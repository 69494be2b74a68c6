"""Where the members of a cluster disagree."""

from collections.abc import Iterable, Sequence

from sparqlkg.graph.gateway import Graph
from sparqlkg.merging.blanks import BLANK
from sparqlkg.model.merging import Conflict
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import (
    OWL_DIFFERENT_FROM,
    OWL_SAME_AS,
    RDF_TYPE,
    Term,
    is_blank,
    language_of,
    literal,
    text_of,
)

BECOMES = "<urn:sparqlkg:becomes>"
"""In the work graph, it leads from each member of a cluster to the name that stays."""
ALMOST_EVERYWHERE = 0.9
"""The share of a property's subjects that have one value, from which a second is a conflict."""


def find_conflicts(
    work: Graph, names: dict[Term, Term], merged: Iterable[Sequence[Term]]
) -> tuple[Conflict, ...]:
    """Also a merged entity that is now owl:differentFrom itself."""
    single = sorted(
        prop
        for prop, subjects, with_one in work.select("merging/single_valued")
        if int(with_one) >= ALMOST_EVERYWHERE * int(subjects)
        and prop not in (BECOMES, RDF_TYPE, OWL_SAME_AS, OWL_DIFFERENT_FROM)
    )
    values: dict[tuple[Term, Term, str], list[str]] = {
        (entity, names.get(prop, prop), text_of(language).lower()): []
        for block in values_blocks(work, single)
        for entity, prop, language in work.iterate(
            "merging/conflicts", becomes=BECOMES, properties=block, blank=literal(BLANK)
        )
    }
    for subject, prop, value in merged:
        if subject in names and not is_blank(value):
            key = subject, prop, language_of(value).lower()
            if key in values or (prop == OWL_DIFFERENT_FROM and value == subject):
                values.setdefault(key, []).append(text_of(value))
    return tuple(
        Conflict(text_of(entity), text_of(prop), tuple(own))
        for (entity, prop, _), own in sorted(values.items())
    )
