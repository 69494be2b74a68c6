"""What the `embed` commands answer, as tables and as JSON Lines."""

from dataclasses import asdict
from typing import TextIO

from sparqlkg.formats.output import write_json_lines, write_table
from sparqlkg.model.embedding_results import (
    FORMAT_VERSION,
    CheckedTriple,
    Classification,
    RankedRelation,
    RelationRanking,
)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else "" if value is None else value


def write_triples(classification: Classification, stream: TextIO) -> None:
    header = list(CheckedTriple.__dataclass_fields__)
    rows = (
        vars(triple) | {"nearest": triple.nearest and triple.nearest.text}
        for triple in classification
    )
    write_table([header, *([_cell(row[name]) for name in header] for row in rows)], stream)


def write_relations(ranking: RelationRanking, stream: TextIO) -> None:
    header = list(RankedRelation.__dataclass_fields__)
    rows = (
        vars(ranked) | {"reasons": " | ".join(fact.text for fact in ranked.reasons)}
        for ranked in ranking
    )
    write_table([header, *([_cell(row[name]) for name in header] for row in rows)], stream)


def write_triple_lines(classification: Classification, stream: TextIO) -> None:
    records = (asdict(triple) | {"format_version": FORMAT_VERSION} for triple in classification)
    write_json_lines(records, stream)
