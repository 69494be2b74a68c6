import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from sparqlkg import InputError
from sparqlkg.formats.links.link_files import read_links, read_verdicts
from sparqlkg.formats.output import Output
from sparqlkg.model.links import Evidence, Link, Verdict
from tests.support import LINK_WRITERS

names = st.text(st.characters(exclude_categories=("Cs", "Cc", "Z")), min_size=1, max_size=8)
entities = names | st.sampled_from(
    [
        "http://a.example/é,(1)?x=1&y='2'",
        "http://a.example/",
        "urn:x:1",
        "=1+1",
        "'=x",
        "a b",
        "007",
    ]
)


def write(path, links):
    Output(path, LINK_WRITERS).write(links)
    return path


@pytest.mark.parametrize("extension", LINK_WRITERS)
@given(pairs=st.lists(st.tuples(entities, entities), unique=True, max_size=4))
def test_round_trip(tmp_path, extension, pairs):
    evidence = (Evidence(("=p",), ("q",), 'a\t"b"\n', "<c>", 0.5, 1.0),)
    links = [Link(left, right, 0.75, evidence) for left, right in pairs]
    read = read_links(write(tmp_path / f"links{extension}", links))
    confidence = 1.0 if extension in (".nt", ".ttl") else 0.75
    assert read == [Link(left, right, confidence) for left, right in pairs]


@pytest.mark.parametrize("extension", [".nt", ".ttl", ".rdf"])
def test_another_parser_reads_the_rdf(tmp_path, extension):
    path = write(
        tmp_path / f"links{extension}", [Link("http://a.example/?a&b", "http://b.example/1", 1)]
    )
    assert rdflib.URIRef("http://a.example/?a&b") in rdflib.Graph().parse(path).all_nodes()


def test_sssom_has_what_the_specification_requires(tmp_path):
    link = Link("http://a.example/p1", "http://b.example/x#q7", 0.93)
    lines = write(tmp_path / "a.sssom.tsv", [link]).read_text().splitlines()
    assert lines[:3] == ["#curie_map:", "#  ns1: http://a.example/", "#  ns2: http://b.example/x#"]
    assert [line.split(":")[0] for line in lines[3:5]] == ["#mapping_set_id", "#license"]
    assert lines[-1] == "ns1:p1\towl:sameAs\tns2:q7\tsemapv:CompositeMatching\t0.93\t"


def test_a_spreadsheet_sees_no_formula(tmp_path):
    text = write(tmp_path / "a.tsv", [Link("=cmd()", "@x", 0.5)]).read_text()
    assert text.splitlines()[1] == "'=cmd()\t'@x\t0.5\t"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tsv", "left\tright\tverdict\nhttp://a/1\thttp://b/1\tdifferent\n"),
        ("a.nt", "<http://a/1> <http://www.w3.org/2002/07/owl#differentFrom> <http://b/1> ."),
        (
            "a.sssom.tsv",
            "# curie_map:\n#   a: http://a/\n#   b: http://b/\n"
            "subject_id\tpredicate_id\tpredicate_modifier\tobject_id\n"
            "a:1\tskos:exactMatch\tNot\tb:1\na:2\tskos:broadMatch\t\tb:2\n",
        ),
        (
            "a.xml",
            '<r:RDF xmlns="http://knowledgeweb.semanticweb.org/heterogeneity/alignment" '
            'xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Alignment><map><Cell>'
            '<entity1 r:resource="http://a/1"/><entity2 r:resource="http://b/1"/>'
            '<measure r:datatype="xsd:float">1.0</measure><relation>!=</relation>'
            "</Cell></map></Alignment></r:RDF>",
        ),
    ],
)
def test_a_denial_is_no_link(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert list(read_verdicts(tmp_path / name)) == [Verdict("http://a/1", "http://b/1", False)]
    assert read_links(tmp_path / name) == []


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.tsv", "a\tb\nc d\n", "a.tsv, line 2: a link needs two entities"),
        ("a.tsv", "left\tright\tconfidence\na\tb\tnan\n", "line 2: the confidence 'nan'"),
        ("a.tsv", "left\tright\tverdict\na\tb\tmaybe\n", "line 2: the verdict 'maybe'"),
        ("a.jsonl", '{"left": "a", "right": "b"}\n{"left": \n', "line 2: not valid JSON"),
        ("a.jsonl", '{"left": "a"}\n', "line 1: a link needs"),
        ("a.rdf", "<a>\n<b>\n</a>", "line 3: the XML is malformed"),
        ("a.sssom.tsv", "subject_id\tobject_id\nx:1\ty:1\n", "line 2: curie_map does not declare"),
        ("a.rdf", "", "holds no triples"),
        ("a.json", "[1" + "0" * 5000 + "]", "thousands of digits"),
        ("a.doc", "", "no known format of links"),
    ],
)
def test_bad_files(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_links(tmp_path / name)


SSSOM = "#curie_map:\n#  a: http://a/\nsubject_id\tpredicate_id\tobject_id\tconfidence\tx\n"
CELL = '<Cell><entity1 resource="{}"/><entity2>b1</entity2><relation>{}</relation></Cell>'


@pytest.mark.parametrize(
    ("name", "text", "confidence"),
    [
        ("a.tsv", "# note\n a1 \tb1\r\n\n# note\n", 1),
        ("a.tsv", "a1\tb1\t0,5\n", 0.5),
        ("a.tsv", "a1\tb1\t1\na2\tb2\t0\n", 1),
        ("a.tsv", "a1\towl:sameAs\tb1\na2\t!=\tb2\n", 1),
        ("a.tsv", "shop\tlibrary\na1\tb1\n", 1),
        ("a.tsv", "Links\n\nConfidence\tRight\tLeft\n50%\tb1\ta1\n", 0.5),
        ("a.tsv", "left\tright\na1\tb1\n\ufeffleft\tright\n", 1),
        ("a.tsv", "Pair\t\tScore\nleft\tright\tconfidence\na1\tb1\t1\n", 1),
        ("a.txt", "a1,b1\n", 1),
        ("a.csv", "a1,b1\n", 1),
        ("a.csv", '"idShop","idLibrary"\n"a1",b1\n', 1),
        ("a.csv", "sep=;\nleft;right;confidence\na1;b1;0,5\n", 0.5),
        ("a.csv", ",ltable_id,rtable_id,label\n0,a1,b1,1\n1,a2,b2,0\n", 1),
        ("a.json", '[{"left": "a1", "right": "b1", "confidence": null}]', 1),
        ("a.json", '{"links": [{"left": "a1", "right": "b1", "confidence": 0.5}]}', 0.5),
        ("a.jsonl", '{"left":"a1","right":"b1"}\n\n{"left":"a","right":"b","verdict":false}', 1),
        ("a.rdf", f'\n<?xml version="1.0"?><Alignment>{CELL.format("a1", "=")}</Alignment>', 1),
    ],
)
def test_forms_of_a_link_file(saved, name, text, confidence):
    assert read_links(saved(name, text.encode("utf-16"))) == [Link("a1", "b1", confidence)]


def test_a_guessed_header_is_reported(saved, caplog):
    assert read_links(saved("a.csv", "ann,bob\ncy,di\n"), report_header=True) == [
        Link("cy", "di", 1)
    ]
    assert "line 1: 'ann, bob' may be a header or a link" in caplog.text
    assert len(read_links(saved("a.tsv", "ann\tbob\ncy\tdi\n"))) == 2


@pytest.mark.parametrize("delimiter", "\t,;")
def test_sssom_as_a_spreadsheet_saves_it(saved, caplog, delimiter):
    text = (
        '#curie_map:\t\t\n"#  a: ""http://a/"""\t\t\n\t\t\n"Subject ID"\tpredicate_id\tobject_id\n'
        "a:1\towl:sameAs\turn:b\na:2\tskos:broadMatch\ta:3\na:4\towl:sameAs\tsssom:NoTermFound\n"
    )
    path = saved("a.sssom.tsv", text.replace("\t", delimiter))
    assert read_links(path) == [Link("http://a/1", "urn:b", 1)]
    assert "left out 2 mapping(s)" in caplog.text


@pytest.mark.parametrize("name", ["a.b.sssom.tsv", "a.b.tsv"])
def test_sssom_with_its_metadata_beside_it(saved, name):
    saved("a.b.sssom.yml", "curie_map:\n  a: http://a/\n  b: http://old/\n")
    table = "#curie_map:\n#  b: http://b/\nsubject_id\tobject_id\na:1\tb:1\n"
    assert read_links(saved(name, table)) == [Link("http://a/1", "http://b/1", 1)]


def test_an_sssom_row_that_is_left_out_needs_no_prefixes(saved, caplog):
    rows = "x:1\tskos:broadMatch\ta:1\na:1\tx:seeAlso\ta:2\na:1\towl:sameAs\ta:2\n"
    assert read_links(saved("a.tsv", SSSOM + rows)) == [Link("http://a/1", "http://a/2", 1)]
    assert "left out 2 mapping(s)" in caplog.text


def test_a_measure_out_of_range_costs_no_link(saved, caplog):
    cells = "".join(
        CELL.format(f"a{at}", "=").replace("</Cell>", f"<measure>{measure}</measure></Cell>")
        for at, measure in enumerate(["1.024", "-0.1", "0.5"])
    )
    links = read_links(saved("a.rdf", f"<Alignment>{cells}</Alignment>"))
    assert [each.confidence for each in links] == [1, 0, 0.5]
    assert "2 measure(s) are not from 0 to 1, such as 1.024" in caplog.text


def test_an_alignment_is_mended_like_its_graphs(saved, caplog):
    cells = CELL.format("http://a/x y", "=") + CELL.format("http://a/z", "&lt;")
    assert read_links(saved("a.rdf", f"<Alignment>{cells}</Alignment>")) == [
        Link("http://a/x%20y", "b1", 1)
    ]
    assert "1 IRI(s)" in caplog.text and "left out 1 mapping(s)" in caplog.text


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.tsv", "left\tright\tconfidence\treason\nab\tc", "line 2: the file ends in the middle"),
        ("a.tsv", f"{SSSOM}a:1\towl:sameAs\ta:2", "line 4: the file ends in the middle"),
        ("a.tsv", f"{SSSOM}a:1\towl:sa\n", "line 4: a mapping needs"),
        ("a.tsv", "#a: [\nsubject_id\tobject_id\n", "not valid YAML"),
        ("a.rdf", f"<Alignment>\n\n{CELL.format('', '=')}</Alignment>", "line 3: this cell"),
        ("a.jsonl", '{"left": "\\ud800", "right": "b"}', "line 1: .* half a character"),
        ("a.jsonl", "[" * 100_000, "line 1: this is nested too deeply"),
        ("a.tsv", "\n", "the file is empty"),
        ("a.tsv", "#curie_map:\nx\tobject_id\na:1\ta:2\n", "line 2: SSSOM needs the columns"),
        ("a.json", "{}", 'no list "links"'),
    ],
    ids=range(10),
)
def test_cut_off_and_malformed_files(saved, name, text, message):
    with pytest.raises(InputError, match=message):
        read_links(saved(name, text))


@pytest.mark.parametrize(
    ("name", "text", "notice"),
    [
        ("a.tsv", "Links\n\na1\tb1\n", "line 3: the table seems to begin here"),
        ("a.jsonl", '{"left": "x", "left": "a1", "right": "b1"}', "'left' is given twice"),
        ("a.tsv", "#a: 1\n#a: 2\nsubject_id\tobject_id\nname:a1\tname:b1\n", "line 2: the field"),
    ],
)
def test_a_guess_is_reported(saved, caplog, name, text, notice):
    assert read_links(saved(name, text)) == [Link("a1", "b1", 1)]
    assert notice in caplog.text


def test_a_graph_without_links_is_reported(saved, caplog):
    assert read_links(saved("a.nt", "<a:a> <a:p> <a:b> .")) == []
    assert "none of its 1 triple(s) is a link" in caplog.text


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("dblp-acm/raw/DBLP-ACM_perfectMapping.csv", 2224),
        ("person1/raw/dataset11_dataset12_goldstandard_person.xml", 500),
        ("spimbench/raw/refalign.rdf", 299),
        ("restaurants/gold.tsv", 112),
    ],
)
def test_published_references(data, name, count):
    assert len(read_links(data / "linking" / name)) == count
