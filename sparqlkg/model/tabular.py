"""What every result that is a table can do. No library of data frames is needed until then."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib import import_module
from itertools import islice
from typing import Any

from sparqlkg.errors import SparqlkgError

Rows = Iterable[Sequence[object]]

_SHOWN_ROWS = 20
_SHOWN_CHARACTERS = 200


class Tabular:
    def table_rows(self) -> Rows:
        """The header, and then the rows, with None for an empty cell."""
        raise NotImplementedError

    def to_pandas(self) -> Any:
        header, *rows = self.table_rows()
        return _library("pandas").DataFrame([*map(tuple, rows)], columns=[*header])

    def to_polars(self) -> Any:
        header, *rows = self.table_rows()
        frame = _library("polars").DataFrame
        return frame([*map(tuple, rows)], [*header], orient="row", infer_schema_length=None)

    def _repr_html_(self) -> str:
        rows = iter(self.table_rows())
        header = "".join(f"<th>{_shown(name)}</th>" for name in next(rows))
        body = [
            "".join(f'<td style="text-align:left">{_shown(cell)}</td>' for cell in row)
            for row in islice(rows, _SHOWN_ROWS)
        ]
        total = len(body) + sum(1 for _ in rows)
        count = f"The first {len(body)} of {total:,}" if total > len(body) else f"{total:,}"
        # The classes keep MathJax from taking the text between two dollar signs for a formula.
        return (
            f'<table class="dataframe tex2jax_ignore mathjax_ignore"><thead><tr>{header}</tr>'
            f"</thead><tbody>{''.join(f'<tr>{row}</tr>' for row in body)}</tbody></table>"
            f"<p>{count} row{'s' * (total != 1)}</p>"
        )


def _shown(cell: object) -> str:
    text = "" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell)
    return escape(text[:_SHOWN_CHARACTERS] + "…" * (len(text) > _SHOWN_CHARACTERS))


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise SparqlkgError(f"to_{name}() needs {name}. Install it.") from None
