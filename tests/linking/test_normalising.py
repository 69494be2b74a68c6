"""Columns that end in one property are normalised together, and each as it would be alone."""

import random

from sparqlkg.linking.describe.normalising import normalise
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.parallel.executor import Executor
from sparqlkg.shared.texts import Texts
from sparqlkg.terms import literal

PHONES = [f"+44 20 7946 0{number}" for number in range(100, 130)]
TITLES = [f"Model AB-{number} part 2 of 14" for number in range(100, 130)]
COLUMNS = {
    "phone": PHONES,
    "fax": PHONES[10:] + TITLES[:1],
    "mobile": PHONES[::-1],
    "title": TITLES + PHONES[:2] + ["?!"],
    "day first": ["01/02/2024", "30/01/2024"],
    "month first": ["01/02/2024", "01/30/2024"],
    "either": ["01/02/2024", "1,234", *TITLES[:5]],
}


def values_by_column(path_of):
    shuffle = random.Random(0).sample
    terms = {
        (end, path_of(name)): Texts.of([*map(literal, shuffle(texts, len(texts)))])
        for end in (0, 1)
        for name, texts in COLUMNS.items()
    }
    parts, columns = normalise(
        Executor(), terms, 2, lambda _: [each.preparation for each in MEASURES.values()]
    )
    values = [x for each in parts for x in zip(each.texts, each.hashes[0], strict=True)]
    found = [[(a, values[b]) for a, b in zip(*own, strict=True)] for own in columns.values()]
    return found, [{*own.right.tolist()} for own in columns.values()]


def test_pooled_columns_keep_their_own_readings():
    pooled, places = values_by_column(lambda name: (name, "value"))
    apart, _ = values_by_column(lambda name: (name,))
    assert pooled == apart
    assert places[0] == places[2]  # the same numbers, read only once
    phones, *_, titles = ({text for _, (text, _) in each} for each in pooled[:4])
    assert "442079460100" in phones - titles
