"""What `embed classify` answers, as JSON Lines."""

from dataclasses import asdict
from typing import TextIO

from sparqlkg.formats.output import write_json_lines
from sparqlkg.model.embedding_results import (
    FORMAT_VERSION,
    Classification,
)


def write_triple_lines(classification: Classification, stream: TextIO) -> None:
    records = (asdict(triple) | {"format_version": FORMAT_VERSION} for triple in classification)
    write_json_lines(records, stream)
