"""Keys as owl:hasKey axioms. One that would make a reasoner merge what differs is a comment."""

import logging
import uuid
from collections import Counter
from itertools import chain
from typing import TextIO

from sparqlkg.model.keys import ConditionalKey, Key, Keys, OwlView
from sparqlkg.terms import OWL, RDF, RDFS, SKOS, XSD, Term, local_name, text_of

_log = logging.getLogger(__name__)

_RESERVED = tuple(f"<{namespace}" for namespace in (RDF, RDFS, OWL, XSD))
_SKOS_LABELS = ("prefLabel", "altLabel", "hiddenLabel")
_SKOS_NOTES = ("note", "changeNote", "editorialNote", "historyNote", "scopeNote")
_SKOS_ANNOTATIONS = {
    f"<{SKOS}{name}>" for name in (*_SKOS_LABELS, *_SKOS_NOTES, "definition", "example")
}


def write_owl(keys: Keys, stream: TextIO, view: OwlView) -> None:
    stream.write(f"@prefix owl: <{OWL}> .\n\n[] a owl:Ontology .\n")
    left_out, declared = Counter[str](), set[Term]()
    for each in keys.classes:
        found: list[Key | ConditionalKey] = [*each.keys, *(each.conditional_keys or ())]
        if each.term is None:
            left_out.update("the subjects have no class" for _ in found)
            continue
        stream.write("\n" if each.term.startswith(_RESERVED) else f"\n{each.term} a owl:Class .\n")
        for key in found:
            axiom = _axiom(each.term, key)
            if cause := _obstacle(each.term, key, view):
                left_out[cause] += 1
                stream.write(f"# Left out, as {cause}:\n")
                stream.writelines(f"# {line}\n" for line in axiom)
                continue
            # Without its declaration, a tool guesses what kind of property it is.
            for name in sorted({*_properties(key)} - declared):
                kind = "Datatype" if name in view.data_properties else "Object"
                stream.write(f"{name} a owl:{kind}Property .\n")
                declared.add(name)
            stream.writelines(f"{line}\n" for line in axiom)
    if left_out:
        causes = "; ".join(f"{count:,} as {cause}" for cause, count in left_out.most_common(5))
        _log.warning(
            "Left out %s key(s) that owl:hasKey cannot state safely: %s. .json and .tsv hold all.",
            f"{left_out.total():,}",
            causes + ("; and more" if len(left_out) > 5 else ""),
        )


def _properties(key: Key | ConditionalKey) -> tuple[Term, ...]:
    return key.terms if isinstance(key, Key) else (*key.terms, *dict(key.condition_terms))


def _obstacle(kind: Term, key: Key | ConditionalKey, view: OwlView) -> str | None:
    if kind.startswith(_RESERVED):
        return f"the class {_short(kind)} is part of OWL's own vocabulary"
    if kind in view.wider_classes:
        return f"the subclasses of {_short(kind)} have instances that were not counted"
    if not key.terms:
        return "a key without properties makes all instances one"
    if key.clashes if isinstance(key, Key) else (kind, key) in view.inexact:
        return "a reasoner would merge the exceptions"
    for name in _properties(key):
        if name.startswith(_RESERVED) or name in _SKOS_ANNOTATIONS | view.annotation_properties:
            return f"{_short(name)} is an annotation or built-in property"
        if name not in view.data_properties and name not in view.object_properties:
            return f"{_short(name)} has both literals and entities as values"
    return None


def _short(term: Term) -> str:
    """Quoted, so that a line break in a name cannot end a comment."""
    return repr(local_name(text_of(term)))


def _axiom(kind: Term, key: Key | ConditionalKey) -> list[str]:
    has_key = f"owl:hasKey ( {' '.join(key.terms)} ) ."
    if isinstance(key, Key):
        return [f"{kind} {has_key}"]
    restrictions = (
        f"    [ a owl:Restriction ; owl:onProperty {name} ; owl:hasValue {value} ]"
        for name, value in key.condition_terms
    )
    # HermiT never applies the key of a class that has no name.
    text = " ".join((kind, *chain.from_iterable(key.condition_terms)))
    name = f"<urn:sparqlkg:condition:{uuid.uuid5(uuid.NAMESPACE_URL, text)}>"
    start = f"{name} a owl:Class ; owl:equivalentClass [ a owl:Class ; owl:intersectionOf ( {kind}"
    return [start, *restrictions, f"  ) ] ; {has_key}"]
