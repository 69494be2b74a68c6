"""What to call a linked neighbour in a reason."""

from collections import defaultdict
from collections.abc import Set

import numpy as np

from sparqlkg.linking.describe.columns import Side
from sparqlkg.shared.naming import name_from
from sparqlkg.terms import Term, is_literal, text_of


def entity_names(side: Side, terms: Set[Term]) -> dict[Term, str]:
    if not terms:
        return {}
    is_wanted = np.zeros(len(side), bool)
    is_wanted[[side.entities.index[each] for each in terms]] = True
    texts: dict[Term, dict[str, str]] = defaultdict(dict)
    for path, column in sorted(side.columns.items()):
        if len(path) == 1:
            own, prop = column.only(is_wanted), "label" if path[0].startswith("(label") else path[0]
            for entity, term in zip(side.terms[own.entities], own.terms, strict=True):
                if is_literal(term):
                    texts[entity].setdefault(prop, text_of(term))
    return {entity: name_from(own.items(), any_text=False) for entity, own in texts.items()}
