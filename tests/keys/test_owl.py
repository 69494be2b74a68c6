import pytest
import rdflib
from rdflib import OWL, RDF
from rdflib.collection import Collection

from sparqlkg import keys
from tests.keys.traps import PREFIXES, TRAPS
from tests.support import FIXTURES

EX = rdflib.Namespace("http://example.org/")


@pytest.fixture
def exported(tmp_path):
    """The keys, their graph, and each axiom's class, if unconditional, with its properties."""

    def export(source, graph=None, **options):
        found = keys(source, graph=graph, output=tmp_path / "keys.ttl", **options)
        owl = rdflib.Graph().parse(tmp_path / "keys.ttl")
        axioms = [
            (
                "" if owl.value(subject, OWL.equivalentClass) else subject,
                tuple(Collection(owl, names)),
            )
            for subject, names in owl.subject_objects(OWL.hasKey)
        ]
        return found, owl, sorted((str(each), tuple(map(str, names))) for each, names in axioms)

    return export


def test_every_key_is_stated_and_its_properties_are_declared(exported, caplog):
    found, owl, axioms = exported(FIXTURES / "films.ttl", classes="Film", conditional=True)
    [film] = found.classes
    assert film.keys and film.conditional_keys and not caplog.text
    assert axioms == sorted(
        [(film.name, key.properties) for key in film.keys]
        + [("", key.properties) for key in film.conditional_keys]
    )
    assert {*owl.subjects(RDF.type, OWL.ObjectProperty)} == {EX.director}
    assert {*owl.subjects(RDF.type, OWL.DatatypeProperty)} == {EX.title, EX.year, EX.genre}


@pytest.mark.parametrize("name", TRAPS)
def test_a_key_that_a_reasoner_would_misuse_is_left_out(exported, source, caplog, name):
    turtle, cause = TRAPS[name]
    _, _, axioms = exported(*source(PREFIXES + turtle))
    assert not {str(EX.T), str(OWL.Thing)} & dict(axioms).keys() and cause in caplog.text


def test_subclasses_whose_instances_were_counted_do_no_harm(exported, source):
    turtle = ':U rdfs:subClassOf :T . :a a :T, :U ; :p "A" . :b a :T ; :p "B" .'
    _, _, axioms = exported(*source(PREFIXES + turtle), classes="T")
    assert axioms == [(str(EX.T), (str(EX.p),))]


def test_keys_with_exceptions_are_left_out(exported, source, caplog):
    rows = ["x1", "x1", "x2", "y2", "y3", "z3", "z3", "z3", "z3"]
    turtle = "".join(
        f':e{at} a :T ; :kind "{kind}" ; :code {code} ; :near {max(at, 1)} .'
        for at, (kind, code) in enumerate(rows)
    )
    found, owl, axioms = exported(*source(PREFIXES + turtle), exceptions=2, conditional=True)
    conditions = [key.conditions.get(str(EX.kind)) for key in found.classes[0].conditional_keys]
    assert found.classes[0].keys and {"x", "y"} <= {*conditions}
    stated = {str(each) for each in owl.objects(None, OWL.hasValue)}
    assert str(EX.T) not in dict(axioms) and "y" in stated and "x" not in stated
    assert "would merge the exceptions" in caplog.text
