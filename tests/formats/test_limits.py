"""Files past a limit are refused in a process whose memory and time are capped."""

import gzip
import io
import json
import re
import subprocess
import sys

import pytest

from sparqlkg import InputError
from sparqlkg.formats import limits
from sparqlkg.formats.files.compression import zstd
from sparqlkg.formats.files.text import read_text
from sparqlkg.formats.inspection.query_file import require_shallow
from sparqlkg.formats.rules.rule_files import read_rules
from sparqlkg.formats.syntax.yaml_text import parse_yaml
from sparqlkg.terms import RDF
from tests.formats.books import edited, ods, xlsx
from tests.formats.test_archives import tar_of
from tests.formats.test_text import zipped
from tests.support import ROOT

MB, DEEP = limits.MB, 100_000
S_P = "<a:s> <a:p> "
CAPPED = """
import json, resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (768 << 20, 768 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from sparqlkg import InputError
from sparqlkg.formats.reading import reading
from tests.formats import kinds
for reader, path in json.load(sys.stdin):
    try:
        with reading(strict=False):
            getattr(kinds, f"read_{reader}")(Path(path))
        print('"accepted"', flush=True)
    except InputError as error:
        print(json.dumps(str(error)), flush=True)
"""


def xml(body, declarations=""):
    doctype = f"<!DOCTYPE r:RDF [{declarations}]>" if declarations else ""
    return f'{doctype}<r:RDF xmlns:r="{RDF}" xmlns="http://e/">\n{body}</r:RDF>'


def chain(length, width):
    links = (f'<!ENTITY e{n + 1} "{f"&e{n};" * width}">' for n in range(length))
    return f'<!ENTITY e0 "ha ha ha">{"".join(links)}'


def edoal(left):
    cell = f"<entity1>{left}</entity1><linkkey><Linkkey/></linkkey>"
    return xml(f"<Alignment><Cell>{cell}</Cell></Alignment>")


def bomb(unit):
    """It unpacks to 4 GB."""
    return gzip.compress(unit * (4 * MB // len(unit))) * 1024


def sheet(old, new):
    return edited(xlsx({"A": [["id", "a"], [1, 2]]}), "xl/worksheets/sheet1.xml", old, new)


def repeated_cells():
    cell = b"<table:table-cell "
    book = edited(
        ods({"A": [["x" * 10_000]]}),
        "content.xml",
        cell,
        cell + b'table:number-columns-repeated="9999" ',
    )
    return edited(
        book,
        "content.xml",
        b"<table:table-row",
        b'<table:table-row table:number-rows-repeated="9999"',
    )


def repeated_value():
    import pyarrow.parquet

    column = pyarrow.DictionaryArray.from_arrays([0] * 100_000, ["x" * MB])
    pyarrow.parquet.write_table(pyarrow.table({"a": column}), content := io.BytesIO())
    return content.getvalue()


EITHER = '<C><or><C r:about="a:a"/><C r:about="a:b"/></or></C>'
ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
BIG_ENTITY = f'<!ENTITY e "{"x" * 100_000}">'
PATH = "".join(f"?v{n}  p  ?v{n + 1}  " for n in range(33))
TERMS = {f"t{n}": f"t{n + 1}:x" for n in range(20_000)}
RATIO, NESTED, EXPANDS = "200 times its size", "line 2: this is nested too deeply", "expand it"
CASES = {
    "bomb.nt.gz": ("graph", lambda: bomb(b"<a:s> <a:p> <a:o> .\n"), RATIO),
    "bomb.csv.gz": ("graph", lambda: bomb("a,b\n".encode("utf-16-le")), RATIO),
    "bomb.tsv.gz": ("links", lambda: bomb(b"\n"), RATIO),
    "bomb.txt.gz": ("rules", lambda: bomb(b"\xe9"), RATIO),
    "bomb.nt.zst": ("graph", lambda: zstd.compress(b"\n" * 4 * MB) * 1024, RATIO),
    "bomb.tgz": ("graph", lambda: gzip.compress(tar_of({"a.nt": b""})) + bomb(b"\0"), RATIO),
    "parts.zip": ("graph", lambda: zipped(b" " * 17 * MB, ["a.ttl", "b.ttl"]), RATIO),
    "inner.zip": ("graph", lambda: zipped(gzip.compress(b" " * 17 * MB), ["a.gz", "b.gz"]), RATIO),
    "many.zip": ("graph", lambda: zipped(b"", map(str, range(10_001))), "over 10,000 files"),
    "bomb.xlsx": ("graph", lambda: sheet(b"<row ", b" " * 33 * MB + b"<row "), RATIO),
    "far.xlsx": ("graph", lambda: sheet(b'"B2"', b'"XFD1048576"'), "MB of memory"),
    "far.ods": ("graph", repeated_cells, "MB of memory"),
    "repeats.parquet": ("graph", repeated_value, "MB of memory|" + RATIO),
    "records.json": ("graph", lambda: '[{"a":\n' + "[" * DEEP, NESTED),
    "records.jsonl": ("graph", lambda: '{"a": 1}\n{"a":' + "[" * DEEP, NESTED),
    "value.jsonl": ("graph", lambda: f'{{"a": "{"x" * 17 * MB}"}}', "over the limit of 16 MB"),
    "bomb.zip": ("graph", lambda: zipped(b" " * 33 * MB, ["a.ttl"]), RATIO),
    "line.tsv": ("graph", lambda: "a\tr\tb\n" + "x" * 65 * MB, "line 2: this line is over"),
    "value.nt": ("graph", lambda: f'\n{S_P}"{"x" * 17 * MB}" .', "line 2: a value is over"),
    "open.ttl": ("graph", lambda: f'\n{S_P}"""' + f"{'x' * 1023}\n" * 17_000, "line 2: a value"),
    "value.tsv": ("graph", lambda: f"a\tr\tb\na\tr\t{'x' * 17 * MB}\n", "line 2: a value is over"),
    "value.csv": ("graph", lambda: f"id,a\n1,{'x' * 17 * MB}\n", "line 2: a value is over"),
    "deep.ttl": ("graph", lambda: f"\n{S_P}" + "[ <a:p> (" * DEEP, NESTED),
    "deep.nt": ("graph", lambda: f"{S_P}<a:o> .\n{S_P}" + f"<<( {S_P}" * DEEP, NESTED),
    "deep.rdf": ("graph", lambda: xml("<A><p>" * DEEP), NESTED),
    "deep.jsonld": ("graph", lambda: "\n" + '{"a:p":' * DEEP + "1" + "}" * DEEP, f"{NESTED}.*128"),
    "deep.json": ("links", lambda: "\n" + "[" * DEEP, NESTED),
    "deep.jsonl": ("rules", lambda: "\n" + '{"rule":' * DEEP, NESTED),
    "deep.yaml": ("linker", lambda: "a: b\nc: " + "[" * DEEP, NESTED),
    "deep.sssom.tsv": ("links", lambda: "#\n#curie_map: " + "[" * DEEP, NESTED),
    "deep.edoal": ("link_keys", lambda: edoal("<C><or>" * DEEP), NESTED),
    "deep.rq": ("query", lambda: "ASK\n" + "{" * DEEP, NESTED),
    "chain.rq": ("query", lambda: "ASK { FILTER (1" + "+1" * DEEP + ") }", "2,000 operators"),
    "laughs.rdf": ("graph", lambda: xml("<A><p>&e12;</p></A>", chain(12, 10)), EXPANDS),
    "laughs.xml": ("links", lambda: xml('<Alignment a="&e12;"/>', chain(12, 10)), EXPANDS),
    "square.rdf": ("graph", lambda: xml(f"<A><p>{'&e;' * DEEP}</p></A>", BIG_ENTITY), EXPANDS),
    "default.rdf": (
        "graph",
        lambda: xml("<A/>" * DEEP, f'{BIG_ENTITY}<!ATTLIST A p CDATA "&e;">'),
        EXPANDS,
    ),
    "chain.rdf": ("graph", lambda: xml("<A>&e99999;</A>", chain(99_999, 1)), "1,000 entities"),
    "chain.jsonld": ("graph", lambda: json.dumps({"@context": TERMS}, indent=12), "128 deep"),
    "unequal.txt": ("rules", lambda: "?a p ?b " + "?a!=?b " * 601 + "=> ?a q ?b", "limit of 600"),
    "aliases.yaml": ("linker", lambda: ALIASES, "aliases stand for over"),
    "classes.edoal": ("link_keys", lambda: edoal(f"<C><and>{EITHER * 60}</and></C>"), "combine"),
    "atoms.txt": ("rules", lambda: f"{PATH} => ?v0  q  ?v33", "line 1: .* limit of 32 atoms"),
    "amie.txt": ("rules", lambda: "?a  p  ?b  " * DEEP + " => ?a  q  ?b", "65,536 characters"),
    "anyburl.txt": ("rules", lambda: "1\t1\t1\tq(X,Y) <= p(" + "," * DEEP, "65,536 characters"),
}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    pytest.importorskip("resource")
    folder = tmp_path_factory.mktemp("limits")
    for name, (_, make, _) in CASES.items():
        content = make()
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    jobs = json.dumps([(reader, str(folder / name)) for name, (reader, _, _) in CASES.items()])
    done = subprocess.run(
        [sys.executable, "-c", CAPPED], input=jobs, capture_output=True, text=True, cwd=ROOT
    )
    for path in folder.iterdir():
        path.unlink()
    messages = dict(zip(CASES, map(json.loads, done.stdout.splitlines()), strict=False))
    return lambda name: messages.get(name, f"status {done.returncode}: {done.stderr[-500:]}")


@pytest.mark.parametrize("name", CASES)
def test_a_file_past_a_limit_is_refused_under_a_cap(refusals, name):
    assert re.search(rf"{name}\b.*{CASES[name][2]}", refusals(name))


@pytest.mark.parametrize(
    ("name", "text", "triples"),
    [
        ("a.ttl", S_P + "[ <a:p> " * 4096 + "1" + "]" * 4096 + ".", 4097),
        ("a.ttl", f"""{S_P} "{"[" * 5000}", '''\n{"(" * 5000}''' . # {"{" * 5000}""", 2),
        ("a.ttl", f"{S_P}<a:(> .\n" * 5000 + f"{S_P}<<(<a:(><a:p><a:o>)>> .\n" * 5000, 10_000),
        ("a.rdf", xml("<A><p>" * 2047 + "</p></A>" * 2047), 4094),
        ("a.rdf", xml('<A r:about="&e0;"/>' * 5000, '<!ENTITY e0 "http://e/a">'), 5000),
        ("a.jsonld", '{"a:p":' * 128 + f'"\\"{"[" * 200}"' + "}" * 128, 128),
    ],
    ids=range(6),
)
def test_a_graph_within_the_limits_loads(terms, name, text, triples):
    assert len(terms(name, text)) == triples


def test_other_files_within_the_limits(saved):
    [stated] = read_rules(saved("a.txt", f"{PATH.partition('  ?v1  ')[2]} => ?v1  q  ?v33"))
    assert len(stated.rule.body) == 32
    assert parse_yaml("a: &x [1]\nb: *x", "a.yaml") == {"a": ["1"], "b": ["1"]}
    assert require_shallow("ASK { " + "FILTER (?a < (1) && ?b > (2)) " * 500 + "}", "the query")
    assert len(read_text(saved("a.gz", gzip.compress(b"\n" * 4 * MB)))) == 4 * MB


def test_a_query_within_the_limits_runs():
    links = limits.QUERY_OPERATORS - 5
    queries = [
        "ASK { FILTER (1" + "+1" * links + ") }",
        "ASK { FILTER (true" + "||false" * links + ") }",
        "ASK { {}" + " UNION {}" * links + " }",
        "ASK { VALUES (?n) { " + "(-1.5) " * 10 * links + "} }",
    ]
    code = (
        "import json, sys, sparqlkg\n"
        "for text in json.load(sys.stdin): print(*sparqlkg.query(sys.argv[1], text).rows)"
    )
    command = [sys.executable, "-c", code, ROOT / "fixtures" / "films.ttl"]
    assert subprocess.check_output(command, input=json.dumps(queries), text=True).count("true") == 4


def test_a_document_may_have_a_longer_line(saved, monkeypatch):
    monkeypatch.setattr(limits, "LINE", 100)
    assert read_text(saved("a.json", f'["{"x" * 200}"]'))
    with pytest.raises(InputError, match="line 1: this line is over"):
        read_text(saved("a.json", "x" * 200))


def test_the_manual_states_the_limits():
    page = (ROOT / "docs" / "sources.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if name.isupper() and isinstance(limit, int) and name != "MB":
            assert (f"{limit // MB} MB" if limit >= MB else f"{limit:,}") in page, name
