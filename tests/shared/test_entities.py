"""`refer --entity` and `complete --subject` understand the same names."""

import pytest

from sparqlkg import InputError
from sparqlkg.shared.entities import resolve_entity

EX = "http://example.org/"
TURTLE = f"""
@prefix : <{EX}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Paris :same <http://other.org/Paris> ; :in :France, <{EX}Category:France> ; :code "75"@fr .
<{EX}Caf%C3%A9%20Noir> rdfs:label "Paris", "Black: a café"@en .
<urn:isbn:0451> rdfs:label "Twin" .
<{EX}Talk:Rome> rdfs:label "Twin" .
"""


@pytest.mark.parametrize(
    ("name", "objects", "term"),
    [
        (f"{EX}Paris", True, f"<{EX}Paris>"),
        (f"<{EX}Paris>", False, f"<{EX}Paris>"),
        ("Paris", False, f"<{EX}Paris>"),
        ("unknown:Paris", False, f"<{EX}Paris>"),
        ("France", True, f"<{EX}France>"),
        ("Talk:Rome", False, f"<{EX}Talk:Rome>"),
        ("Café Noir", True, f"<{EX}Caf%C3%A9%20Noir>"),
        ("Caf%C3%A9%20Noir", True, f"<{EX}Caf%C3%A9%20Noir>"),
        ("Black: a café", True, f"<{EX}Caf%C3%A9%20Noir>"),
        ("0451", False, "<urn:isbn:0451>"),
        ('"75"@fr', True, '"75"@fr'),
    ],
)
def test_names(graph_of, name, objects, term):
    assert resolve_entity(graph_of(TURTLE), name, objects=objects) == term


@pytest.mark.parametrize(
    ("name", "objects", "message"),
    [
        ("Paris", True, "fits 2 entities"),
        ("Twin", False, "fits 2 entities"),
        ("France", False, "no subject 'France'"),
        ('"75"@fr', False, "no subject"),
        ("", True, "no entity ''"),
        ('x"> } #\\u0022', True, "no entity"),
    ],
)
def test_bad_names(graph_of, name, objects, message):
    with pytest.raises(InputError, match=message):
        resolve_entity(graph_of(TURTLE), name, objects=objects)
