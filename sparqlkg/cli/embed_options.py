"""The arguments and options that the `embed` commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Model = Annotated[Path, Argument(metavar="MODEL", help="A folder that `embed train` made.")]
Subject = Annotated[
    str | None,
    Argument(metavar="[SUBJECT]", help="An IRI, a prefixed or local name, or a label."),
]
Object = Annotated[
    str | None, Argument(metavar="[OBJECT]", help="Likewise. The words of a new one will do.")
]
NewLabels = Annotated[
    Path | None,
    Option("--labels", metavar="FILE", help="Labels for the entities that training never saw."),
]
