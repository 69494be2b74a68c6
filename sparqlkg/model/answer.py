"""The answer to a query that a user wrote."""

from dataclasses import dataclass

from sparqlkg.model.tabular import Rows, Tabular
from sparqlkg.terms import XSD, Term, datatype_of, is_blank, is_iri, language_of, text_of


@dataclass(frozen=True)
class Answer(Tabular):
    """A table. ASK gives one cell, and CONSTRUCT and DESCRIBE give a row for each triple."""

    form: str
    """`SELECT`, `ASK`, `CONSTRUCT` or `DESCRIBE`."""
    variables: tuple[str, ...]
    terms: tuple[tuple[Term, ...], ...]
    """The rows in SPARQL syntax, with the empty string where a variable is unbound."""

    @property
    def rows(self) -> list[tuple[str | None, ...]]:
        """The rows as plain text, with None where a variable is unbound."""
        return [tuple(text_of(term) if term else None for term in row) for row in self.terms]

    @property
    def boolean(self) -> bool | None:
        """The answer to an ASK query."""
        return self.terms == (("true",),) if self.form == "ASK" else None

    def to_json(self) -> dict[str, object]:
        """The W3C's JSON format for SPARQL results."""
        if self.form == "ASK":
            return {"head": {}, "boolean": self.boolean}
        bindings = [
            {name: _binding(term) for name, term in zip(self.variables, row, strict=False) if term}
            for row in self.terms
        ]
        return {"head": {"vars": list(self.variables)}, "results": {"bindings": bindings}}

    def table_rows(self) -> Rows:
        return [self.variables, *self.rows]


def _binding(term: Term) -> dict[str, str]:
    if is_iri(term):
        return {"type": "uri", "value": text_of(term)}
    if is_blank(term):
        return {"type": "bnode", "value": term[2:]}
    if term.startswith("<<"):
        return {"type": "triple", "value": term}
    binding = {"type": "literal", "value": text_of(term)}
    if language := language_of(term):
        binding["xml:lang"] = language
    elif (datatype := datatype_of(term)) != f"{XSD}string":
        binding["datatype"] = datatype
    return binding
