"""Takes placeholders out of a description, so that they count as missing."""

import numpy as np

from sparqlkg.linking.describe.paths import OWN_NAME, Description
from sparqlkg.linking.describe.rows import CodedRows
from sparqlkg.shared.placeholders import find_placeholders
from sparqlkg.terms import is_literal, text_of


def drop_placeholders(description: Description) -> None:
    """A value that is shared because its node is, such as a town's name, is no placeholder."""
    found: dict[str, set[str]] = {}
    for path in sorted((each for each in description.values if each != OWN_NAME), key=len):
        rows = description.values[path] = CodedRows.of(description.values[path])
        texts = [text_of(term) if is_literal(term) else None for term in rows.terms]
        counts = np.bincount(rows.codes).tolist() if len(path) == 1 else [1] * len(texts)
        holders: dict[str, int] = {}
        for text, count in zip(texts, counts, strict=True):
            if text is not None:
                holders[text] = holders.get(text, 0) + count
        placeholders = found.setdefault(path[-1], set())
        placeholders |= find_placeholders(holders)
        if placeholders:
            is_real = np.array([text not in placeholders for text in texts], bool)
            description.values[path] = rows.take(is_real[rows.codes])
