"""Gives the entities' own texts a vector each, by a sentence encoder."""

import numpy as np

from sparqlkg.errors import InputError
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column, Side
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.describe.values import shown_text
from sparqlkg.shared.arrays import unit_vectors


def encode_values(encoder: str, sides: tuple[Side, Side], table: ValueTable) -> None:
    """A neighbour's name is that neighbour's own text, so distant columns get vectors too."""
    from sparqlkg.embeddings.sentences import encode_sentences

    spellings: dict[int, str] = {}
    for side in sides:
        for column in own_texts(side, table):
            for value, term in zip(column.values.tolist(), column.terms, strict=True):
                # The encoder knows case and accents, which normalising has taken away.
                text = shown_text(term)[: tuning.MOST_CHARACTERS].replace("_", " ")
                spellings[value] = min(text, spellings.get(value, text))
    if not all(own_texts(side, table) for side in sides):
        raise InputError("--encoder needs names or other texts in both graphs. Leave it out.")
    values = sorted(spellings, key=lambda value: (len(spellings[value]), spellings[value]))
    table.vectors = unit_vectors(encode_sentences(encoder, [spellings[x] for x in values]))
    table.vector_rows = np.full(table.size, -1)
    table.vector_rows[values] = np.arange(len(values))


def own_texts(side: Side, table: ValueTable) -> list[Column]:
    """The columns of an entity and its parts that hold language, and not numbers or codes."""
    return [
        column
        for column in side.columns.values()
        if column.closeness > tuning.TIER_FADE
        and np.mean([*map(_is_language, table.texts.take(column.values))]) > tuning.TYPICAL
    ]


def _is_language(text: str) -> bool:
    return any(map(str.isalpha, text.split()))
