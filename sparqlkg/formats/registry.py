"""Every format, with its extensions and the code that reads or writes it.

Help texts, messages and docs/formats.md take their lists from here.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sparqlkg.formats.entries import Format, Readers, Result, Writers

if TYPE_CHECKING:
    from pyoxigraph import Quad

    from sparqlkg.formats.graph_union import GraphUnion
    from sparqlkg.formats.tables.grid import Grid
    from sparqlkg.model.answer import Answer
    from sparqlkg.model.checking import ServerCheck
    from sparqlkg.model.completion import Completion
    from sparqlkg.model.completion_model import Model
    from sparqlkg.model.embedding_results import Classification, RelationRanking
    from sparqlkg.model.embeddings import Claims
    from sparqlkg.model.expressions import Confidences, Expression
    from sparqlkg.model.inspection import Description
    from sparqlkg.model.keys import Keys
    from sparqlkg.model.linker import Linker
    from sparqlkg.model.linkkeys import LinkKeyReport, SavedKeys
    from sparqlkg.model.links import Link, Verdict
    from sparqlkg.model.merging import Merged
    from sparqlkg.model.rule_sets import RuleSet

RDF_SYNTAXES = {
    "Turtle": ".ttl .turtle .n3",
    "N-Triples": ".nt",
    "N-Quads": ".nq",
    "TriG": ".trig",
    "RDF/XML": ".rdf .rdfs .owl .xml",
    "JSON-LD": ".jsonld .json",
}
TEXT_TABLES, JSON_LINES = ".tsv .txt .csv", ".jsonl .ndjson"
RECORDS, JSON_RECORDS = "Record table", "JSON records"

_EDOAL = ".edoal .rdf .xml"


def _rdf(code: str) -> Iterator[Format]:
    return (Format(name, extensions, code) for name, extensions in RDF_SYNTAXES.items())


# What is read. Rule files and queries may have any name, as their content tells the format.

BINARY_TABLES: "Readers[Callable[[Path, str, str, str | None], Grid]]" = Readers(
    "",
    Format("Workbook", ".xlsx .xlsm .xlsb .xls .ods", "tables.workbook:read_sheet"),
    Format("Parquet", ".parquet", "tables.parquet:read_parquet"),
)
WITH_PARTS = (*BINARY_TABLES.formats[0].extensions, ".json")
"""After these, `#` and a name pick a sheet or a list."""

GRAPH_FILES: "Readers[Callable[[Sequence[Path], GraphUnion], Iterator[Quad]]]" = Readers(
    "graphs",
    Format(JSON_RECORDS, ".json", "graph_files:read_json", "tables.json_documents:is_plain_json"),
    Format(JSON_RECORDS, JSON_LINES, "graph_files:read_json"),
    *_rdf("graph_files:read_rdf_files"),
    Format("Triple table", TEXT_TABLES, "graph_files:read_triples", "tables.layout:holds_triples"),
    Format(RECORDS, TEXT_TABLES, "graph_files:read_records"),
    converted=BINARY_TABLES.formats,
)
LINK_FILES: "Readers[Callable[[Path, bool], Iterator[Verdict]]]" = Readers(
    "links",
    Format("Table or SSSOM", TEXT_TABLES, "links.link_table:read_link_table"),
    Format("JSON Lines", JSON_LINES, "links.link_json:read_json_lines"),
    Format("JSON", ".json", "links.link_json:read_json"),
    *_rdf("links.same_as:read_rdf_links"),
    converted=BINARY_TABLES.formats,
)
LABEL_FILES: "Readers[Callable[[Path], dict[str, str]]]" = Readers(
    "labels",
    Format("Table", TEXT_TABLES, "tables.label_table:read_labels"),
    converted=BINARY_TABLES.formats,
)
LINKER_FILES: "Readers[Callable[[str, Path], object]]" = Readers(
    "linkers",
    Format("YAML", ".yaml .yml", "syntax.yaml_text:parse_yaml"),
    Format("JSON", ".json", "syntax.json_text:parse_json"),
)
LINK_KEY_FILES: "Readers[Callable[[Path], SavedKeys]]" = Readers(
    "link keys",
    Format("JSON", ".json", "linkkeys.key_files:read_json"),
    Format("EDOAL", _EDOAL, "linkkeys.edoal:read_edoal"),
)
CLAIM_FILES: "Readers[Callable[[Path], Claims]]" = Readers(
    "triples to check",
    Format("Table", TEXT_TABLES, "embeddings.claims:read_table"),
    Format("JSON", ".json", "embeddings.claims:read_json"),
    Format("JSON Lines", ".jsonl", "embeddings.claims:read_json_lines"),
    *_rdf("embeddings.claims:read_rdf_claims"),
    converted=BINARY_TABLES.formats,
)

# What is written. A format has a name only where its extension does not say enough.

_JSON = Format("", ".json", "output:write_result")
_WORKBOOK = Format("with the tables' own columns", ".xlsx", "tables.xlsx_output:write_xlsx")

PLAIN: "Writers[Result]" = Writers("load, explain", _JSON)
FIGURES: "Writers[Result]" = Writers(
    "score, complete --test, embed relations --test",
    _JSON,
    Format("", ".tsv", "output:write_figures"),
)
DESCRIPTION: "Writers[Description]" = Writers(
    "describe", _JSON, Format("", ".tsv", "output:write_tabular")
)
SERVER_CHECK: "Writers[ServerCheck]" = Writers(
    "check", _JSON, Format("", ".tsv", "output:write_tabular")
)
ROWS: "Writers[Answer]" = Writers(
    "query",
    Format("", ".tsv", "inspection.answers:write_rows"),
    Format("", ".csv", "inspection.answers:write_csv"),
    _JSON,
)
TRIPLES: "Writers[Answer]" = Writers(
    "query CONSTRUCT, query DESCRIBE",
    *ROWS.formats,
    Format("", ".nt .ttl", "inspection.answers:write_triples"),
)
LINKS: "Writers[Any]" = Writers(
    "link",
    Format("", ".tsv", "links.link_table:write_link_table"),
    Format("", ".csv", "links.link_table:write_link_csv"),
    Format("", ".nt", "links.same_as:write_triples"),
    Format("", ".ttl", "links.same_as:write_turtle"),
    Format("", ".sssom.tsv", "links.sssom:write_sssom"),
    Format("Alignment", ".rdf", "links.alignment:write_alignment"),
    Format("", ".jsonl", "links.link_json:write_link_lines"),
    _JSON,
    Format("a page for review", ".html", None),
    _WORKBOOK,
)
WITH_COLUMNS: "Writers[Sequence[Sequence[object]]]" = Writers(
    "link --with-columns, dedupe --with-columns",
    Format("", ".csv", "links.beside:write_csv"),
    Format("", ".tsv", "links.beside:write_tsv"),
    replace(_WORKBOOK, name=""),
)
CLUSTERS: "Writers[Any]" = Writers(
    "dedupe",
    Format("", ".tsv", "links.cluster_files:write_tsv"),
    Format("", ".csv", "links.cluster_files:write_csv"),
    Format("", ".nt", "links.cluster_files:write_triples"),
    Format("", ".ttl", "links.cluster_files:write_turtle"),
    Format("", ".sssom.tsv", "links.cluster_files:write_sssom"),
    Format("", ".jsonl", "links.cluster_files:write_cluster_lines"),
    _JSON,
    Format("a page for review", ".html", None),
    _WORKBOOK,
)
LINKER: "Writers[Linker]" = Writers(
    "link --save-linker, dedupe --save-linker",
    Format("", ".yaml .yml", "links.linker:write_yaml"),
    Format("", ".json", "links.linker:write_linker_json"),
)
PROPERTY_PAIRS: "Writers[Iterable[Link]]" = Writers(
    "link --save-properties", Format("Alignment", ".rdf", "links.alignment:write_alignment")
)
CONFIDENCES: "Writers[Confidences]" = Writers(
    "link --confidences", Format("", ".jsonl", "keys.confidences:write_confidences")
)
MERGED: "Writers[Merged]" = Writers(
    "merge",
    Format("", ".nt .ttl", "links.merged:write_triples"),
    Format("for record tables", ".csv", None),
    Format("for record tables", ".tsv", None),
    Format("the names and conflicts", ".json", _JSON.code),
)
KEYS: "Writers[Keys]" = Writers(
    "keys",
    _JSON,
    Format("", ".tsv", "output:write_tabular"),
    Format("owl:hasKey", ".ttl", None),
)
EXPRESSIONS: "Writers[Iterable[Expression]]" = Writers(
    "refer",
    Format("", ".jsonl", "keys.expressions:write_json_lines"),
    Format("", ".tsv", "keys.expressions:write_tsv"),
    Format("SWRL rules in Turtle", ".ttl .swrl", "keys.expressions:write_swrl"),
)
LINK_KEYS: "Writers[LinkKeyReport]" = Writers(
    "linkkeys",
    _JSON,
    Format("EDOAL", _EDOAL, "linkkeys.edoal:write_edoal"),
    Format("SPARQL CONSTRUCT", ".rq", None),
    Format("the candidates", ".tsv", "output:write_tabular"),
    Format("their lattice", ".dot", "linkkeys.picture:write_dot"),
    Format("their lattice", ".svg", "linkkeys.picture:write_svg"),
    Format("the order of their partitions", ".partitions.dot", None),
    Format("the order of their partitions", ".partitions.svg", None),
)
NUMERIC_RULES: "Writers[RuleSet]" = Writers(
    "enrich",
    Format("AMIE's table", ".tsv", "rules.rule_sets:write_amie"),
    Format("", ".jsonl", "rules.rule_sets:write_rule_lines"),
    _JSON,
    Format("SPARQL CONSTRUCT", ".rq .sparql", None),
)
RULES: "Writers[RuleSet]" = Writers(
    "rules, measure",
    *NUMERIC_RULES.formats,
    Format("", ".anyburl", "rules.rule_sets:write_anyburl"),
)
PREDICTIONS: "Writers[Completion]" = Writers(
    "complete",
    Format("", ".tsv", "output:write_rounded"),
    Format("", ".jsonl", "rules.predictions:write_fact_lines"),
    _JSON,
    Format("facts and reasons", ".ttl", "rules.predictions:write_turtle"),
    Format("facts alone", ".nt", "rules.predictions:write_triples"),
)
COMPLETION_MODEL: "Writers[Model]" = Writers(
    "complete --save-model", Format("", ".jsonl", "rules.models:write_model")
)
CLASSIFICATION: "Writers[Classification]" = Writers(
    "embed classify",
    Format("", ".tsv", "output:write_rounded"),
    Format("", ".jsonl", "embeddings.answers:write_triple_lines"),
    _JSON,
)
RELATIONS: "Writers[RelationRanking]" = Writers(
    "embed relations", Format("", ".tsv", "output:write_rounded"), _JSON
)
