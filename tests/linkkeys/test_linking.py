import json

import pytest

from sparqlkg import InputError
from sparqlkg.formats.linkkeys.key_files import read_link_keys
from sparqlkg.linkkeys.command import linkkeys
from sparqlkg.linkkeys.linker import link_by_linkkeys
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.model.linkkeys import SavedKeys
from sparqlkg.terms import local_name

EX = "http://example.org/"


@pytest.fixture
def link(run):
    def links(left, right, **options):
        opened = run.open(left, None, "left"), run.open(right, None, "right")
        return link_by_linkkeys(run, *opened, **options)

    return links


@pytest.fixture
def saved(tmp_path):
    """Writes one key on the untyped subjects, from its conditions."""

    def write(*conditions, **fields):
        records = [{"left": EX + p, "right": EX + q, "match": how} for p, how, q in conditions]
        key = {"classes": {"left": [[]], "right": [[]]}, "conditions": records}
        path = tmp_path / "saved.json"
        path.write_text(json.dumps({"link_keys": [key], **fields}))
        return path

    return write


def pairs(links):
    return [f"{local_name(each.left)}-{local_name(each.right)}" for each in links]


def test_eq_needs_equal_sets_and_in_a_shared_value(link, files, saved):
    paths = files(
        ":a :p 1, 2 . :b :p 1, 2, 9 . :c :p 1, 2, [] .", ":x :q 2, 1 . :y :q 1 . :z :q 7, 9 ."
    )
    assert pairs(link(*paths, saved=saved(("p", "eq", "q")))) == ["a-x"]
    shared = link(*paths, saved=saved(("p", "in", "q")))
    assert pairs(shared) == ["a-x", "a-y", "b-x", "b-y", "b-z", "c-x", "c-y"]
    assert {each.confidence for each in shared} == {1 / 3}


def test_evidence_has_the_values_as_each_graph_spells_them(link, files):
    (found,) = link(
        *files(':a a :A ; :at [ :name "Café Noir" ] .', ':b a :B ; :n "noir, cafe" .'),
        left_classes=[f"<{EX}A>"],
    )
    (evidence,) = found.evidence
    assert (evidence.left_path, evidence.right_path) == ((f"{EX}at", f"{EX}name"), (f"{EX}n",))
    assert (evidence.left_value, evidence.right_value) == ("Café Noir", "noir, cafe")


def test_blank_nodes_do_not_outbid_the_entities_that_they_describe(link, files):
    paths = files(
        ":a a :Book ; :edition [ a :E ; :isbn 1 ] . :b a :Book ; :edition [ :isbn 2 ] .",
        ":x a :Item ; :code 1 . :y a :Item ; :code 2 .",
    )
    assert pairs(link(*paths)) == ["a-x", "b-y"]
    assert [*map(str, linkkeys(*paths, paths=True).link_keys)] == ["edition/isbn = code"]


def test_an_entity_is_not_linked_to_its_partners_neighbour(link, files):
    def people(side):
        return "".join(
            f':{side}p{n} a :Person ; :at :{side}h{n} . :{side}h{n} a :Home ; :street "s{n}" .\n'
            for n in range(2)
        )

    assert pairs(link(*files(people("l"), people("r")))) == [
        "lh0-rh0",
        "lh1-rh1",
        "lp0-rp0",
        "lp1-rp1",
    ]


@pytest.mark.parametrize("extension", ["json", "edoal", "rdf"])
@pytest.mark.parametrize("normalise", [True, False])
def test_saved_keys_come_back_as_they_were(link, files, library, tmp_path, extension, normalise):
    left = library[0].read_text() + ':u1 :é [ :x "Q" ] . :u2 :k "z" . [ :back :u2 ; :x "R" ] .'
    right = library[1].read_text() + ':v1 :y "Q" . :v2 :y "R" ; :k "z" .'
    paths, file = files(left, right), tmp_path / f"keys.{extension}"
    options = {"paths": True, "inverses": True, "normalise": normalise}
    report = linkkeys(*paths, output=file, **options)
    assert read_link_keys(file) == SavedKeys(report.link_keys, normalise)
    assert link(*paths, saved=file) == link(*paths, settings=Settings(**options)) != []


@pytest.mark.parametrize("extension", ["json", "edoal"])
def test_keys_on_columns_with_odd_names_apply_again(link, tmp_path, extension):
    left, right, file = (tmp_path / name for name in ("l.csv", "r.csv", f"keys.{extension}"))
    left.write_text("id,dc:title,^up,a / b\nl1,x,y,z\n")
    right.write_text("id,t,u,v\nr1,x,y,z\n")
    assert len(linkkeys(left, right, output=file).link_keys[0].conditions) == 3
    assert pairs(link(left, right, saved=file)) == ["l1-r1"]


def test_a_file_that_says_so_turns_normalisation_off(link, files, saved):
    paths = files(':a :p "X" .', ':b :q "x" .')
    assert pairs(link(*paths, saved=saved(("p", "eq", "q")))) == ["a-b"]
    assert link(*paths, saved=saved(("p", "eq", "q"), normalise=False, version=1.0)) == []


def test_a_key_that_the_graphs_do_not_fit_is_reported(link, files, saved, caplog):
    assert link(*files(":a :p 1 .", ":b :q 1 ."), saved=saved(("p", "eq", "typo"))) == []
    assert f"the right graph has no value for {EX}typo" in caplog.text


def test_a_key_that_would_join_too_many_pairs_is_refused(link, files, saved):
    paths = files(*("".join(f":{s}{n} :land 1 ; :id {n} .\n" for n in range(2000)) for s in "lr"))
    with pytest.raises(InputError, match=r"land = land.*4,000,000 pairs"):
        link(*paths, saved=saved(("land", "eq", "land")))
    assert len(link(*paths, saved=saved(("land", "in", "land"), ("id", "in", "id")))) == 2000


EDOAL = """<rdf:RDF xmlns="http://knowledgeweb.semanticweb.org/heterogeneity/alignment"
  xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://ns.inria.org/edoal/1.0/#">
<Alignment><map><Cell><entity1 rdf:resource="http://example.org/A"/>
  <entity2><e:Class rdf:about="http://example.org/B"/></entity2><relation>=</relation>
  <e:linkkey><e:Linkkey><e:binding><e:Intersects>
    <e:property1><e:Property rdf:about="http://example.org/p"/></e:property1>
    <e:property2><e:Property rdf:about="http://example.org/q"/></e:property2>
  </e:Intersects></e:binding></e:Linkkey></e:linkkey></Cell></map></Alignment></rdf:RDF>"""


def test_edoal_from_elsewhere_applies(link, files, tmp_path):
    (tmp_path / "keys.xml").write_text(EDOAL)
    paths = files(":a a :A ; :p 1, 2 . :other :p 1 .", ":b a :B ; :q 1 .")
    assert pairs(link(*paths, saved=tmp_path / "keys.xml")) == ["a-b"]


def one_key(**changes):
    condition = {"left": "p", "right": "q", "match": "in"} | changes
    key = {"classes": {"left": "A", "right": "B"}, "conditions": [condition]}
    return json.dumps({"link_keys": [key]})


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("k.json", '{"version": 2}', "format version 2"),
        ("k.json", "{\n[", "line 2: not valid JSON"),
        ("k.json", "[]", 'no list "link_keys"'),
        ("k.json", '{"link_keys": []}', "holds no link key"),
        ("k.json", '{"link_keys": [1, 2]}', "(?s)link key 1.*link key 2"),
        ("k.json", one_key(match="like"), '"eq" or "in"'),
        ("k.json", one_key(left=["a", "b", "c"]), "one or two steps"),
        ("k.json", one_key(left=[1]), "not a list of names"),
        ("k.xml", EDOAL[:-9], "cut off"),
        ("k.xml", EDOAL.replace("Intersects", "Near"), "cell 1: .* not Near"),
        ("k.xml", EDOAL.replace("property2", "other"), "property2 is missing"),
        (
            "k.xml",
            EDOAL.replace('rdf:about="http://example.org/B"/', "><e:not/></e:Class"),
            "not is",
        ),
        ("k.txt", "", "no known format of link keys"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_link_keys(tmp_path / name)
