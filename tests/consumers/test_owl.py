"""OWLAPI reads our keys and rules as we mean them, and HermiT merges only duplicates."""

import pytest

import sparqlkg
from tests.keys.traps import PREFIXES, TRAPS
from tests.support import FIXTURES

FILMS = (FIXTURES / "films.ttl").read_text(encoding="utf-8")
# A duplicate by a data property, one by an object property, and one under a condition.
DUPLICATES = """
:atlanta2 a :City ; :name "Atlanta" .
:milestone2 a :Person ; :bornIn :chisinau .
:amelie2 a :Film ; :genre "comedy" ; :director :jeunet .
"""


@pytest.fixture(scope="module")
def read(hermit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("owl")

    def exported(command, turtle, **options):
        (folder / "graph.nt").write_text(turtle, encoding="utf-8")
        command(folder / "graph.nt", output=folder / "out.ttl", **options)
        return (folder / "out.ttl").read_text(encoding="utf-8")

    keys = exported(sparqlkg.keys, FILMS, conditional=True)
    rules = exported(sparqlkg.refer, FILMS, classes="Film")
    texts = {
        "keys": keys,
        "films": keys + FILMS,
        "duplicates": keys + FILMS + DUPLICATES,
        "rules": rules,
        "rules-films": rules + keys + FILMS,
        "almost": exported(sparqlkg.keys, FILMS, conditional=True, exceptions=2) + FILMS,
    }
    for name, (turtle, _) in TRAPS.items():
        texts[name] = exported(sparqlkg.keys, PREFIXES + turtle) + PREFIXES + turtle
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return texts, hermit(*(folder / name for name in texts))


def test_each_key_is_read_with_its_kinds_of_property(read):
    _, found = read
    objects_and_data = ["0 1"] * 4 + ["0 2"] + ["1 0"] * 4 + ["1 1"]
    assert found["keys"]["key"] == found["films"]["key"] == objects_and_data


@pytest.mark.parametrize("name", ["films", "almost", "rules-films", *TRAPS])
def test_nothing_is_merged_in_the_graph_that_gave_the_keys(read, name):
    assert read[1][name]["same"] == []


def test_duplicates_are_merged(read):
    merged = ["amelie amelie2", "atlanta atlanta2", "milestone milestone2"]
    assert read[1]["duplicates"]["same"] == merged


def test_each_rule_is_read(read):
    texts, found = read
    assert len(found["rules"]["rule"]) == texts["rules"].count("swrl:Imp") > 0
