"""A small clean file of each kind that the product reads, with its reader."""

import io
import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pyoxigraph

from sparqlkg.formats import registry
from sparqlkg.formats.graph_files import graph_files_in, read_graph_files
from sparqlkg.formats.inspection.query_file import read_query
from sparqlkg.formats.keys.confidences import read_confidences
from sparqlkg.formats.linkkeys.key_files import read_link_keys
from sparqlkg.formats.links import linker
from sparqlkg.formats.links.alignment import ALIGNMENT
from sparqlkg.formats.links.link_files import read_links
from sparqlkg.formats.links.mapping import read_mapping
from sparqlkg.formats.rdf.reader import RDF_FORMATS
from sparqlkg.formats.rules.models import read_model, write_model
from sparqlkg.formats.rules.rule_files import read_rules
from sparqlkg.formats.tables.label_table import read_label_table
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.model.links import Link
from sparqlkg.terms import RDF
from tests.support import FIXTURES, LINK_WRITERS


class Kind(NamedTuple):
    name: str
    text: str
    read: Callable


def read_graph(path):
    return sorted(map(str, read_graph_files(graph_files_in([path]), {})))


def _rdf(extension):
    graph = "<http://e/g>" if extension in (".nq", ".trig") else ""
    values = ('"Zoë, (a)"@fr', "<http://e/b>")
    text = "".join(f"<http://e/a> <http://e/p> {value} {graph} .\n" for value in values)
    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS)
    return pyoxigraph.serialize(quads, format=RDF_FORMATS[extension]).decode()


def _written(writer, content):
    writer(content, stream := io.StringIO())
    return stream.getvalue()


_LINKS = [Link("http://a/é", "http://b/1", 0.5), Link("http://a/2", "Zoë b", 1)]
read_linker = partial(linker.read_linker, measures=MEASURES)
_LINKER = read_linker(FIXTURES / "linker-1.yaml")
_RULE = '?a  née  ?c  ?a  n  ?n1  ?n1 in [1.5, 7)  ?a!=?c   => ?a  q  "x"@en'
_RECORD = {"rule": _RULE, "support": 6, "pca_body_size": 8, "format_version": 1}
_CONDITION = {"left": "née", "right": ["p", "^q"], "match": "eq"}
_KEY = {"classes": {"left": "A", "right": [["B"]]}, "conditions": [_CONDITION]}
_EDOAL = f"""<r:RDF xmlns="{ALIGNMENT}" xmlns:r="{RDF}" xmlns:e="http://ns.inria.org/edoal/1.0/#">
<Alignment><map><Cell><entity1><e:Class r:about="http://a/É"/></entity1>
<entity2><e:Class r:about="http://b/B"/></entity2><e:linkkey><e:Linkkey><e:binding><e:Equals>
<e:property1><e:Property r:about="http://a/p"/></e:property1>
<e:property2><e:Property r:about="http://b/q"/></e:property2>
</e:Equals></e:binding></e:Linkkey></e:linkkey></Cell></map></Alignment></r:RDF>
"""

KINDS = [
    *(
        Kind(f"graph{e}", _rdf(e), read_graph)
        for e in (".nt", ".nq", ".ttl", ".trig", ".rdf", ".jsonld")
    ),
    Kind("triples.tsv", 'Zoë\tr\tb c\nZoë\tn\t1.5\nb\tm\t"x"@en\n', read_graph),
    Kind("bracketed.tsv", "<Zoë>\t<r>\t<b>\n<b>\t<r>\t<c>\n", read_graph),
    Kind("triples.csv", 'head,relation,tail\nZoë,r,"b, c"\nZoë,n,1.5\n', read_graph),
    Kind("records.csv", 'id,name,size\n1,"Zoë, ""Jr""",1.5\n2,b,\n', read_graph),
    Kind("records.json", '[\n{"id": 1, "name": "Zoë", "tags": ["a", 1.5]}\n]', read_graph),
    Kind("records.jsonl", '{"id": 1, "name": "Zoë"}\n{"id": 2, "name": "b"}\n', read_graph),
    Kind("tabbed.csv", "id\tname\tsize\n1\tZoë\t1.5\n", read_graph),
    *(Kind(f"links{e}", _written(w, _LINKS), read_links) for e, w in LINK_WRITERS.items()),
    Kind("links.json", json.dumps([each.to_json() for each in _LINKS], indent=1), read_links),
    Kind("mapping.tsv", "née\tborn\nname\tlabel\n", lambda path: read_mapping(path)[0]),
    Kind("amie.tsv", f"Rule\tSupport\tPca Body Size\n{_RULE}\t6\t8\n", read_rules),
    Kind(
        "anyburl.txt",
        "12\t6\t0.5\tnée(X,Y) <= w(X,A), b(A,Y)\n2\t1\t0.5\tp(X,c1) <= \n",
        read_rules,
    ),
    Kind("bare.txt", f"{_RULE}\n?a p ?b => ?b p ?a\n", read_rules),
    Kind("rules.jsonl", f"{json.dumps(_RECORD)}\n" * 2, read_rules),
    Kind("rules.json", json.dumps({"rules": [_RECORD]}, indent=1), read_rules),
    Kind("rules.rq", f"# sparqlkg rules, format version 1\n# rule: {_RULE}\n", read_rules),
    Kind("labels.tsv", 'Q1\tZoë\nQ2\t"Al" b\n', read_label_table),
    Kind("labels.csv", 'Q1,Zoë\nQ2,"Ghent, BE"\n', read_label_table),
    *(
        Kind(f"linker{e}", _written(registry.LINKER[e], _LINKER), read_linker)
        for e in (".yaml", ".json")
    ),
    Kind("keys.json", json.dumps({"version": 1, "link_keys": [_KEY]}, indent=1), read_link_keys),
    Kind("keys.edoal", _EDOAL, read_link_keys),
]
# These are single files by nature.
SINGLE_KINDS = [
    Kind("query.rq", '# née\nASK { ?s ?p """a\nb""" }\n', read_query),
    Kind(
        "confidences.jsonl",
        '{"format": "sparqlkg-confidences", "version": 1}\n{"entity": "é", "class": null, '
        '"atoms": [["a", "b", "c"]], "confidence": 0.5, "runs": 1}\n',
        read_confidences,
    ),
    Kind(
        "model.jsonl",
        '{"format": "sparqlkg-completion-model", "version": 1, "relations": ["<e:é>"], '
        '"combinations": 1, "families": 1}\n'
        '{"min_confidence": 0, "ranker": null, "lack": null, "returns": {}}\n'
        '{"head": ["?a", "<e:é>", "?b"], "body": [["?b", "?relation0", "?a"]], "unequal": [], '
        '"intervals": [], "outside": false, "parameters": ["?relation0"], "bodies": [["<e:p>"]], '
        '"constants": [""], "counts": [[0.5, 0.5, 2]], "rules": [[0], [0], [0]]}\n',
        lambda path: _written(write_model, read_model(path)),
    ),
]


def name_of(kind):
    return kind.name
