"""What to call a term: its label from `--labels FILE` or from the graph."""

from collections.abc import Iterable
from pathlib import Path

from sparqlkg.formats.output import FilePath
from sparqlkg.formats.reading import notice
from sparqlkg.formats.tables.label_table import is_label_table, read_label_table
from sparqlkg.graph.gateway import Graph, Row
from sparqlkg.graph.run import Run
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import RDFS, SKOS, Term, is_iri, language_of, text_of, unbracketed

LABEL_PROPERTIES = (
    f"<{SKOS}prefLabel>",
    f"<{RDFS}label>",
    "<http://schema.org/name>",
    "<https://schema.org/name>",
    "<http://xmlns.com/foaf/0.1/name>",
)


class Labels:
    """Make it before the work starts, so that a bad file fails early.

    Of a term's labels, one in `language` wins, then one without a language. Among those, the
    earlier of LABEL_PROPERTIES wins, and then the first in sorted order.
    """

    def __init__(self, run: Run, path: FilePath | None = None, language: str = "en") -> None:
        self._language = language.lower()
        self._table: dict[str, str] = {}
        self._unchecked: Path | None = None
        self._graphs: list[Graph] = []
        self._has_labels: dict[str, bool] = {}
        if path is None:
            return
        if is_label_table(Path(path)):
            self._table, self._unchecked = read_label_table(Path(path)), Path(path)
        else:
            self._graphs.append(run.open(path, label="labels"))

    def of(self, graph: Graph | None, terms: Iterable[Term]) -> dict[Term, str]:
        """The labels of those terms that have one. Without a graph, only the file has a say."""
        wanted = sorted(filter(is_iri, set(terms)))
        labels = {term: label for term in wanted if (label := self._from_table(term))}
        if self._unchecked and wanted:
            if not labels and not set(map(text_of, wanted)).isdisjoint(self._table.values()):
                notice(
                    self._unchecked,
                    "its columns seem swapped. The name comes first, then its label.",
                )
            self._unchecked = None
        for each in filter(None, (*self._graphs, graph)):
            labels |= self._from_graph(each, [term for term in wanted if term not in labels])
        return labels

    def _from_table(self, term: Term) -> str | None:
        if not self._table:
            return None
        name = text_of(term)
        for spelling in (name, term, unbracketed(name)):
            if spelling in self._table:
                return self._table[spelling]
        # A name such as `height_cm` is a labelled name with a unit or a part.
        stem, _, part = name.rpartition("_")
        if stem in self._table:
            return f"{self._table[stem]} [{self._table.get(part, part)}]"
        return None

    def _from_graph(self, graph: Graph, terms: list[Term]) -> dict[Term, str]:
        if graph.label not in self._has_labels:
            self._has_labels[graph.label] = bool(_ask(graph, []))
        if not self._has_labels[graph.label]:
            return {}
        rows = [row for block in values_blocks(graph, terms) for row in _ask(graph, block)]
        rows.sort(key=lambda row: (self._language_rank(row[2]), row[1:]), reverse=True)
        return {term: text for term, _, label in rows if (text := text_of(label).strip())}

    def _language_rank(self, label: Term) -> int:
        language = language_of(label).lower()
        if f"{language}-".startswith(f"{self._language}-"):  # en-GB is English too
            return 0
        return 2 if language else 1


def _ask(graph: Graph, terms: list[Term]) -> list[Row]:
    return graph.select("shared/labels", things=terms, properties=LABEL_PROPERTIES)
