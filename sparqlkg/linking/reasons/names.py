"""What to call an entity in a reason, from the values that are at hand."""

import re

from sparqlkg.linking.describe.columns import Side
from sparqlkg.terms import Term, is_literal, local_name, text_of

_NAMING = ("preflabel", "label", r"\(labels.*", "name", "title")


def entity_names(side: Side) -> dict[Term, str]:
    """An earlier property of _NAMING wins."""
    names: dict[Term, str] = {}
    for pattern in _NAMING:
        for path, column in side.columns.items():
            if len(path) == 1 and re.fullmatch(pattern, local_name(path[0]).lower()):
                for entity, term in zip(side.terms[column.entities], column.terms, strict=True):
                    if is_literal(term):
                        names.setdefault(entity, text_of(term))
    return names
