"""Takes placeholders out of a description, so that they count as missing."""

from collections import Counter

from sparqlkg.linking.describe.paths import OWN_NAME, Description
from sparqlkg.shared.placeholders import find_placeholders
from sparqlkg.terms import is_literal, text_of


def drop_placeholders(description: Description) -> None:
    """A value that is shared because its node is, such as a town's name, is no placeholder."""
    found: dict[str, set[str]] = {}
    for path, rows in sorted(description.values.items(), key=lambda each: len(each[0])):
        if path == OWN_NAME:
            continue
        counts = Counter(term for _, term in rows)
        texts = {term: text_of(term) for term in counts if is_literal(term)}
        holders: Counter[str] = Counter()
        for term, text in texts.items():
            holders[text] += counts[term] if len(path) == 1 else 1
        placeholders = found.setdefault(path[-1], set())
        placeholders |= find_placeholders(holders)
        if placeholders:
            description.values[path] = [
                row for row in rows if texts.get(row[1]) not in placeholders
            ]
