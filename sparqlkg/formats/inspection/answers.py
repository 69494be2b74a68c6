"""The answer to a user's query, as a table or as triples."""

from typing import TextIO

from sparqlkg.formats.output import write_table
from sparqlkg.model.answer import Answer


def write_rows(answer: Answer, stream: TextIO, delimiter: str = "\t") -> None:
    write_table(answer.table_rows(), stream, delimiter)


def write_csv(answer: Answer, stream: TextIO) -> None:
    write_rows(answer, stream, ",")


def write_triples(answer: Answer, stream: TextIO) -> None:
    stream.writelines(f"{' '.join(triple)} .\n" for triple in answer.terms)
