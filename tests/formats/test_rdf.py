import gzip
import json
import random
import socket

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import RdfFormat

from sparqlkg import InputError
from sparqlkg.formats.graph_files import read_graph_files
from sparqlkg.formats.rdf.reader import RDF_FORMATS
from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.rdf.turtle_text import mended_turtle
from sparqlkg.formats.reading import reading
from sparqlkg.terms import RDF, XSD

A, P = "<http://e/a>", "<http://e/p>"
TRIPLES = [
    (A, P, '"Zoë <b> & \\"c\\"\\n# d"@en-gb'),
    (A, P, f'"007"^^<{XSD}integer>'),
    (A, P, "<http://e/é?x=1&y=%20#z>"),
]


def written(syntax, triples=TRIPLES):
    text = "".join(" ".join(triple) + " .\n" for triple in triples)
    return pyoxigraph.serialize(pyoxigraph.parse(text, RdfFormat.N_TRIPLES), format=syntax).decode()


def xml(body, doctype=""):
    return f'{doctype}<r:RDF xmlns:r="{RDF}" xmlns="http://e/">\n{body}\n</r:RDF>\n'


def about_a(body, doctype=""):
    return xml(f'<r:Description r:about="http://e/a">\n{body}\n</r:Description>', doctype)


@pytest.mark.parametrize("extension", RDF_FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
def test_every_syntax_in_every_encoding(terms, extension, encoding):
    data = ("\n" + written(RDF_FORMATS[extension])).replace("\n", "\r\n").encode(encoding)
    assert terms(f"a{extension}", data) == TRIPLES
    assert terms(f"A B{extension.upper()}.GZ", gzip.compress(data)) == TRIPLES


@pytest.mark.parametrize("extension", [".nt", ".owl", ".rdf", ".ttl", ".json"])
@pytest.mark.parametrize("actual", [".nt", ".ttl", ".rdf", ".jsonld"])
def test_the_content_outweighs_the_name(terms, extension, actual):
    assert terms(f"a{extension}", written(RDF_FORMATS[actual])) == TRIPLES


@pytest.mark.parametrize("extension", [".nt", ".ttl", ".rdf", ".jsonld"])
def test_a_first_value_that_is_very_long(terms, caplog, extension):
    triples = [(A, P, f'"{"x" * 100_000}"'), (A, P, A)]
    assert terms(f"a{extension}", "\n" + written(RDF_FORMATS[extension], triples)) == triples
    assert not caplog.text


@pytest.mark.parametrize("name", ["a.nt", "a.owl"])
def test_turtle_that_begins_like_n_triples(terms, name):
    assert terms(name, f"{A} {P} {A} .\n{A} a {P} .") == [(A, P, A), (A, f"<{RDF}type>", P)]


@pytest.mark.parametrize(
    ("turtle", "line"),
    [
        ("@prefix e: <http://e/> .\n_:b e:p e:a .", 20_002),
        (f"_:b {P} {A} ; .", 20_002),
        (f"_:b {P}\n{A} .", 20_003),
        ("BASE <http://e/>\n_:b <p> <a> .", 20_002),
    ],
)
def test_n_triples_that_turn_to_turtle_far_down(terms, caplog, turtle, line):
    text = f"_:b {P} {A} .\n" + f"{A} {P} {A} .\n" * 20_000 + turtle
    read = terms("a.nt", text)
    assert len(read) == 20_002 and read[0] == read[-1]
    assert f"a.nt, line {line}: this is Turtle" in caplog.text
    with reading(strict=True), pytest.raises(InputError, match=f"line {line}: this is Turtle"):
        terms("a.nt", text)


def test_n_triples_in_any_layout_are_not_called_turtle(terms, caplog):
    text = f'# note\n\n  {A}{P}"x". # more\n_:a.b\t{P}\t<<( {A} {P} {A} )>>  .'
    assert len(terms("a.nt", text)) == 2
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("x.ttl", "<#a> <http://e/p> <../b> ."),
        ("x.nt", "<#a> <http://e/p> <../b> ."),
        ("x.nq", "<#a> <http://e/p> <../b> <g> ."),
        ("x.rdf", xml('<r:Description r:ID="a"><p r:resource="../b"/></r:Description>')),
        ("x.jsonld", '{"@id": "#a", "http://e/p": {"@id": "../b"}}'),
    ],
)
def test_relative_iris_do_not_depend_on_the_folder(terms, caplog, name, text):
    expected = [("<file:///x#a>", P, "<file:///b>")]
    assert terms(name, text) == expected
    assert f"{3 if name == 'x.nq' else 2} relative IRI(s) without a base" in caplog.text
    assert terms(f"other/{name}.gz", gzip.compress(text.encode())) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("x.ttl", "@base <http://e/> . <a> <p> <a> ."),
        ("x.trig", "  BASE <http://e/>\n<a> <p> <a> ."),
        (
            "x.rdf",
            xml(
                '<r:Description xml:base="http://e/" r:about="a"><p r:resource="a"/>'
                "</r:Description>"
            ),
        ),
        (
            "x.jsonld",
            '{"@context": {"@base": "http://e/"}, "@id":"a", "http://e/p": {"@id":"a"}}',
        ),
    ],
)
def test_a_stated_base_needs_no_repair(terms, name, text):
    with reading(strict=True):
        assert terms(name, text) == [(A, P, A)]


def values_in(extension, iri, tag):
    lines = f'{A} {P} <{iri}> .\n{A} {P} "x"@{tag} .\n' * 2
    values = [{"@id": iri}, {"@value": "x", "@language": tag}] * 2
    return {
        ".rdf": about_a(f'<p r:resource="{iri}"/><p xml:lang="{tag}">x</p>' * 2),
        ".jsonld": json.dumps({"@id": "http://e/a", "http://e/p": values}),
    }.get(extension, lines)


@pytest.mark.parametrize("extension", [".nt", ".nq", ".ttl", ".trig", ".rdf", ".jsonld"])
@pytest.mark.parametrize(
    ("iri", "mended", "tag", "literal"),
    [
        ("http://e/New York", "http://e/New%20York", "en_US", '"x"@en-us'),
        ("http://e/{a}|[1]^", "http://e/%7Ba%7D%7C%5B1%5D%5E", "gergerger", '"x"'),
        ("http://e/5%", "http://e/5%25", "", None),
        ("http://e/a#b#c", "http://e/a#b%23c", "1", '"x"'),
        ("http://[::1]/a ", "http://[::1]/a", "e", '"x"'),
    ],
)
def test_repairs_are_counted(terms, caplog, extension, iri, mended, tag, literal):
    read = terms(f"a{extension}", values_in(extension, iri, tag or "de"))
    assert read == [(A, P, f"<{mended}>"), (A, P, literal or '"x"@de')] * 2
    assert f"in 2 IRI(s), such as {iri!r}" in caplog.text
    assert ("2 invalid language tag(s)" in caplog.text) == bool(tag)


def test_a_late_repair_keeps_blank_nodes_whole(terms):
    filler = f"{A} {P} {A} .\n" * 8000
    read = terms("a.nt", f"_:b {P} {A} .\n{filler}_:b {P} <http://e/a b> .\n")
    assert len(read) == 8002 and read[0][0] == read[-1][0] and read[-1][2] == "<http://e/a%20b>"


@pytest.mark.parametrize("name", ["a.nt", "a.ttl"])
def test_a_colon_in_a_relative_iri(terms, caplog, name):
    assert terms(name, f"<2001:_a_film> {P} {A} .") == [("<file:///2001:_a_film>", P, A)]
    assert "1 IRI(s) with a colon but no scheme" in caplog.text


def test_escapes_as_java_writes_them(terms):
    read = terms("a.nt", rf'<http://e/\u0020\u00E9> {P} "\uD83D\uDE00 \\uD83D" .')
    assert read == [("<http://e/%20é>", P, r'"😀 \\uD83D"')]


PIECES = ["<a b>", '\\"@x_y ', "\\'@x_y", "#", "<", ">", "%", "\\\\", "\\\\uD83D", " ", "é", "@"]
inner = st.lists(st.sampled_from(PIECES), max_size=4).map("".join)
values = st.one_of(
    st.builds("{0}{1}{0}{2}".format, st.sampled_from("\"'"), inner, st.sampled_from(["", "@en"])),
    st.builds("{0}{1}\n'\" {1}\n{0}".format, st.sampled_from(['"""', "'''"]), inner),
    st.builds('1 # """ \'{}\n'.format, inner),
    st.sampled_from([r":a\#b", r":it\'s", "<<( :a :p :b )>>", "<#x>", '"x"@ar--rtl', '""']),
)


@given(st.lists(values, min_size=1, max_size=6))
def test_mending_touches_only_the_faults(objects):
    """Each line is a block here, so that long strings span blocks."""
    text = "@prefix : <http://e/> .\n" + "".join(f":a :p {each} .\n" for each in objects)
    assert list(pyoxigraph.parse(text, RdfFormat.TURTLE, base_iri="http://e/"))
    lines = f"{text}:a :p <b c> .".splitlines(keepends=True)
    assert b"".join(mended_turtle(lines, Repairs(), None)).decode() == f"{text}:a :p <b%20c> ."


@pytest.mark.parametrize(
    ("body", "doctype", "value"),
    [
        ("<p>a<![CDATA[<b>]]>c</p>", "", '"a<b>c"'),
        ("<p>a<!-- note -->b</p>", "", '"ab"'),
        ("<p>a\r\nb&#13;</p>", "", '"a\\nb\\r"'),
        ('<p xml:lang="">a</p>', "", '"a"'),
        ('<p r:resource="&x;b"/>', "<!DOCTYPE r:RDF [<!ENTITY x 'http://e/'>]>", "<http://e/b>"),
    ],
)
def test_all_of_xml(terms, caplog, body, doctype, value):
    assert terms("a.rdf", about_a(body, doctype)) == [(A, P, value)]
    assert not caplog.text


def test_markup_as_a_value_keeps_its_empty_language(terms):
    [(_, _, value)] = terms("a.rdf", about_a('<p r:parseType="Literal"><b xml:lang="">x</b></p>'))
    assert value.startswith('"<b xml:lang=\\"\\" ') and value.endswith("#XMLLiteral>")


def test_a_long_context_with_terms_that_use_each_other(terms):
    context = {f"t{n}": {"@id": "p", "@type": "@id"} for n in range(8000)}
    context |= {"p": "e:p", "e": "http://e/"}
    text = json.dumps({"@context": [context], "@id": "e:a", "t7": "e:a"}, indent=2)
    assert terms("a.jsonld", text) == [(A, P, A)]


def test_json_ld_keys_without_a_meaning_are_counted(terms, caplog):
    assert terms("a.jsonld", '{"@id": "http://e/a", "http://e/p": "x", "n": 1}') == [(A, P, '"x"')]
    assert "1 value(s) of keys that @context lacks, such as 'n'" in caplog.text


def test_blank_nodes_and_prefixes_of_several_files(saved):
    one, two = (saved(f"{n}.ttl", f"@prefix {n}: <http://{n}/> . _:b {P} 1 .") for n in "xy")
    prefixes = {}
    assert len({quad.subject for quad in read_graph_files([one, two, one], prefixes)}) == 2
    assert prefixes == {"x": "http://x/", "y": "http://y/"}


def test_no_file_is_read_and_no_url_fetched(terms, saved):
    other = saved("other.txt", "secret").as_uri()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        for place in (other, f"http://127.0.0.1:{listener.getsockname()[1]}/x"):
            for doctype in (f'[<!ENTITY x SYSTEM "{place}">]', f'SYSTEM "{place}"'):
                with pytest.raises(InputError, match=r"line 3: an entity .* never read"):
                    terms("a.rdf", about_a("<p>&x;</p>", f"<!DOCTYPE r:RDF {doctype}>"))
            for context in (place, {"@version": 1.1, "@import": place}):
                with pytest.raises(InputError, match="never fetched"):
                    terms("a.jsonld", json.dumps({"@context": context, "name": "x"}))
            imports = f"{A} <http://www.w3.org/2002/07/owl#imports> <{place}> ."
            assert len(terms("a.owl", imports)) == 1
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize("extension", [*RDF_FORMATS, ".tsv", ".csv"])
@pytest.mark.parametrize("text", ["", "\ufeff \n\n"])
def test_an_empty_file(terms, extension, text):
    with pytest.raises(InputError, match=rf"a\{extension}: the \w+ holds no"):
        terms(f"a{extension}", text)


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.ttl", f"{A} {P} 1 .\n{A} x:p 2 .", "a.ttl, line 2: not valid Turtle: .*prefix x:"),
        ("a.ttl", f'{A} {P} 1 .\n{A} {P} """cut\noff', "line 2: not valid Turtle"),
        ("a.nt", f"{A} {P} {A} .\n{A} {P} <http://e/cu", "line 2: not valid"),
        ("a.nt", f"{A} {P} <http://e/cu\n{A} {P} {A} .", "line 1: not valid"),
        ("a.nt", f'{A} {P} "a .\n{A} {P} b" .', "line 1: not valid"),
        ("a.nq", f"{A} {P} {A} {A} .\n{A} {P} .", "line 2: not valid N-Quads"),
        ("a.trig", f"{A} {{\n{A} {P} {A} .", "line 2: not valid TriG"),
        ("a.rdf", about_a("<p>x</p>")[:-9], "line 5: the XML is malformed or cut off"),
        ("a.rdf", about_a("<p>x</p>\nstray\n<p/>"), "line [45]: not valid RDF/XML"),
        ("a.rdf", about_a('<p r:resource="a" r:nodeID="b"/>'), "line 3: not valid RDF/XML"),
        ("a.rdf", about_a("<p>&e9;</p>", f'<!DOCTYPE r [<!ENTITY e0 "x">{LAUGHS}]>'), "line 3"),
        ("a.xml", "<books>\n<book>x</book></books>", "XML, but not RDF/XML"),
        ("a.owl", '<Ontology ontologyIRI="http://e/"></Ontology>', "OWL/XML"),
        ("a.ttl", "<!DOCTYPE html>\n<html><p>Not found", "a web page"),
        ("a.jsonld", '{"@id": "http://e/a",\n"http://e/p": [1,', "line 2: not valid JSON-LD"),
        ("a.jsonld", '[{"name": "x"}]', "needs an @context"),
        ("a.jsonld", "// note\n{}", "line 1: not valid JSON-LD"),
        ("a.nt", f"{A} {P} {A} {A} .", "line 1: not valid N-Triples or Turtle"),
        ("a.nq", f"{A} {P} {A} .\n<//a:b:c/> {P} {A} .", "line 2: not valid N-Quads"),
        ("a.doc", "x", "no known format"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_files(terms, name, text, message):
    with pytest.raises(InputError, match=message):
        terms(name, text)


@pytest.mark.parametrize("extension", [".nt", ".nq", ".ttl", ".rdf", ".jsonld"])
def test_damage_gives_valid_terms_or_a_message(terms, extension):
    dice, text = random.Random(0), written(RDF_FORMATS[extension])
    for _ in range(150):
        at = dice.randrange(len(text))
        noise = dice.choice([*"<>\"'\\#@%[{ \n\0:&", "", '"""', "\\u", "//["])
        try:
            read = terms(f"a{extension}", text[:at] + noise + text[at + dice.choice([0, 1, 999]) :])
        except InputError as error:
            assert f"a{extension}" in str(error)
        else:
            assert written(RdfFormat.N_TRIPLES, read).count("\n") == len(read)


def test_a_bad_file_leaves_no_output(cli, saved, tmp_path):
    bad = saved("bad.nt", f"{A} {P} {A} .\n{A} {P}")
    outcome = cli("describe", bad, "-o", tmp_path / "out.json")
    assert outcome.status == 2 and "bad.nt, line 2" in "".join(outcome.err.splitlines())
    assert list(tmp_path.iterdir()) == [bad]


@pytest.mark.parametrize(
    ("name", "triples"),
    [
        ("person1/raw/person11.rdf", 9000),
        ("restaurants/raw/restaurant1.rdf", 1130),
        ("spimbench/raw/Abox2.nt.gz", 9411),
        ("iimb-001/raw/001-onto.owl.gz", 9995),
        ("doremus-9ht/raw/BnF-1.owl", 2189),
        ("doremus-4ht/raw/BnF-2.owl.gz", 10622),
        ("dblp-acm/raw/DBLP2.csv", 13080 - 2616),  # the cleaned copy adds a class
    ],
)
def test_published_files_match_their_cleaned_copies(data, name, triples):
    assert len(set(read_graph_files([data / "linking" / name], {}))) == triples
