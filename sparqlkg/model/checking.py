"""What `check` reports."""

from dataclasses import asdict, dataclass
from typing import Literal

from sparqlkg.model.tabular import Rows, Tabular

Outcome = Literal["right", "wrong", "refused", "too heavy", "no example", "not run"]
Trust = Literal["yes", "with --graph", "unknown", "no"]
DefaultGraph = Literal[
    "only", "separate", "union", "repeating", "with settings", "empty", "unknown"
]


@dataclass(frozen=True)
class FormCheck:
    form: str
    template: str
    """Its name in `--show-sparql` and in a trace."""
    outcome: Outcome
    """`"right"`, `"wrong"`, `"refused"`, `"too heavy"`, `"no example"` or `"not run"`."""
    detail: str
    """How the answer differs, or the server's message."""
    commands: tuple[str, ...]
    """Those that depend on the form."""


@dataclass(frozen=True)
class ServerCheck(Tabular):
    engine: str
    """The profile that was used."""
    row_limit: int | None
    """The most rows of one answer, or None if it sent all `rows_asked`."""
    rows_asked: int
    """The most rows that were asked for without an error, to find that limit."""
    default_graph: DefaultGraph
    """[What it is made of](engines.md#checking-a-server), such as `"union"` or `"repeating"`."""
    sampled_graph: str | None
    """The named graph that the sample is from."""
    sampled_triples: int
    forms: tuple[FormCheck, ...]
    commands: dict[str, Trust]
    """Whether each can be trusted: `"yes"`, `"with --graph"`, `"unknown"` or `"no"`."""

    def to_json(self) -> dict[str, object]:
        return asdict(self)

    def table_rows(self) -> Rows:
        yield "template", "form", "outcome", "detail", "commands"
        for each in self.forms:
            yield each.template, each.form, each.outcome, each.detail, " ".join(each.commands)
