"""Graphs with a key that owl:hasKey must not state, and the cause that the notice gives."""

from sparqlkg.terms import STANDARD_PREFIXES

PREFIXES = "".join(
    f"@prefix {prefix}: <{namespace}> .\n"
    for prefix, namespace in (STANDARD_PREFIXES | {"": "http://example.org/"}).items()
)
_TWO = ':a a :T ; {0} "A" . :b a :T ; {0} "B" . '
TRAPS = {
    "label": (_TWO.format("rdfs:label"), "'label' is an annotation"),
    "skos": (_TWO.format("skos:prefLabel"), "'prefLabel' is an annotation"),
    "declared": (_TWO.format(":p") + ":p a owl:AnnotationProperty .", "'p' is an annotation"),
    "mixed": (_TWO.format(":p") + ":c a :T ; :p :d .", "'p' has both literals and entities"),
    "subclass": (
        _TWO.format(":p") + ':V rdfs:subClassOf :U . :U rdfs:subClassOf :T . :c a :V ; :p "A" .',
        "subclasses of 'T'",
    ),
    "thing": (
        _TWO.format(":p").replace(":T", "owl:Thing") + ':c a :U ; :p "A" .',
        "class 'Thing' is part of OWL",
    ),
}
