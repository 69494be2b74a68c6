"""What `describe` and `check` found, as tables."""

from typing import TextIO

from sparqlkg.formats.output import write_table
from sparqlkg.model.checking import ServerCheck
from sparqlkg.model.inspection import Description


def write_description(description: Description, stream: TextIO) -> None:
    rows: list[tuple[object, ...]] = [("kind", "name", "count", "subjects", "values")]
    rows += [("class", name, size, "", "") for name, size in description.classes.items()]
    rows += [
        ("property", name, counts.triples, counts.subjects, counts.values)
        for name, counts in description.properties.items()
    ]
    write_table(rows, stream)


def write_server_check(result: ServerCheck, stream: TextIO) -> None:
    rows = (
        (it.template, it.form, it.outcome, it.detail, " ".join(it.commands)) for it in result.forms
    )
    write_table([("template", "form", "outcome", "detail", "commands"), *rows], stream)
