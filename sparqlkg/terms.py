"""RDF terms as strings in SPARQL's own syntax: `<http://…>`, `"text"@en`, `42`, `_:b0`.

Strings sort, hash and pickle cheaply, and a store's TSV answer already consists of them. Make a
term from text with `iri`, `literal` or `name_term`, and get text back with `text_of`.
"""

import re
from urllib.parse import quote, unquote

import pyoxigraph

from sparqlkg.errors import InputError

Term = str

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
# Tables have plain names where RDF has IRIs. A name is stored percent-encoded in this namespace.
NAME = "urn:sparqlkg:name:"
NAME_START = f"<{NAME}"

STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "skos": SKOS, "name": NAME}

RDF_TYPE = f"<{RDF}type>"
OWL_SAME_AS = f"<{OWL}sameAs>"
OWL_DIFFERENT_FROM = f"<{OWL}differentFrom>"
# These classes hold everything, so they say nothing about an instance.
UNIVERSAL_CLASSES = frozenset((f"<{OWL}Thing>", f"<{OWL}NamedIndividual>", f"<{RDFS}Resource>"))
# How blank nodes and quoted triples begin. They have no name that a query could use.
UNNAMEABLE = ("_:", "<<")
# The properties that say whether two things are the same.
SAMENESS = {
    f"{OWL}sameAs": True,
    f"{OWL}equivalentClass": True,
    f"{OWL}equivalentProperty": True,
    f"{SKOS}exactMatch": True,
    f"{OWL}differentFrom": False,
}

_WEB_IRI = re.compile(r"(?:https?://|urn:)", re.IGNORECASE)
_WITH_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:\S+$")
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))")
_ESCAPED = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f"}


def iri(text: str) -> Term:
    try:
        return str(pyoxigraph.NamedNode(text))
    except ValueError as error:
        raise InputError(f"{text!r} is not a valid IRI: {error}") from None


def literal(text: str, *, datatype: str | None = None, language: str | None = None) -> Term:
    try:
        node = pyoxigraph.NamedNode(datatype) if datatype else None
        return str(pyoxigraph.Literal(text, datatype=node, language=language))
    except ValueError as error:
        raise InputError(f"{text!r} cannot be written as a literal: {error}") from None


def plain_literals(texts: list[str]) -> list[Term]:
    """As `literal`, for many texts."""
    return [
        f'"{x}"' if x.isprintable() and '"' not in x and "\\" not in x else literal(x)
        for x in texts
    ]


def name_term(name: str) -> Term:
    """The term for a name in a table. `text_of` gives the name back exactly."""
    if name.isascii() and name.isalnum():
        return f"<{NAME}{name}>"
    if _WEB_IRI.match(name) and not name.startswith(NAME):
        try:
            return iri(name)
        except InputError:
            pass  # it only looks like an IRI
    return f"<{NAME}{quote(name, safe='/:')}>"


def node_term(text: str) -> Term:
    """The term for what a result calls an entity or a property: a full IRI, or else a name."""
    try:
        return iri(text)
    except InputError:
        return name_term(text)


def spellings(text: str) -> list[Term]:
    """The terms that output shows as this text: `dc:title` may be an IRI or a column's name."""
    return sorted({node_term(text), name_term(text)})


def is_iri(term: Term) -> bool:
    return term.startswith("<") and not term.startswith("<<")


def is_blank(term: Term) -> bool:
    return term.startswith("_:")


def is_literal(term: Term) -> bool:
    return bool(term) and not term.startswith(("<", "_:"))


def text_of(term: Term) -> str:
    """What output shows: an IRI without brackets, a table's name, or a literal's text."""
    if term.startswith('"'):
        text = term[1 : term.rindex('"')]
        return _ESCAPE.sub(_unescape, text) if "\\" in text else text
    if term.startswith(NAME_START) and "%" not in term:
        return term[len(NAME_START) : -1]
    return name_in(term[1:-1]) if is_iri(term) else term


def unlabelled(term: Term) -> Term:
    """`[]` for a blank node, whose label changes from one answer to the next."""
    return "[]" if is_blank(term) else term


def unbracketed(text: str) -> str:
    """Text without the angle brackets that people put around an IRI."""
    return text[1:-1] if text.startswith("<") and text.endswith(">") else text


def name_in(full_iri: str) -> str:
    """The table name that an IRI stands for, or else the IRI itself."""
    return unquote(full_iri[len(NAME) :]) if full_iri.startswith(NAME) else full_iri


def datatype_of(term: Term) -> str:
    """The datatype IRI of a literal."""
    if term.startswith('"'):
        suffix = term[term.rindex('"') + 1 :]
        if suffix.startswith("^^"):
            return suffix[3:-1]
        return f"{RDF}langString" if suffix else f"{XSD}string"
    if term in ("true", "false"):
        return f"{XSD}boolean"
    if "e" in term.lower():
        return f"{XSD}double"
    return f"{XSD}decimal" if "." in term else f"{XSD}integer"


def language_of(term: Term) -> str:
    """A literal's language tag, or the empty string."""
    suffix = term[term.rfind('"') + 1 :]
    return suffix[1:] if suffix.startswith("@") else ""


def local_name(text: str) -> str:
    """The readable end of an IRI, as `text_of` gives it. A table's name stays whole."""
    if ":" not in text or not _WITH_SCHEME.match(text):
        return text
    trimmed = text.rstrip("/#")
    cut = max(trimmed.rfind("/"), trimmed.rfind("#"))
    return unquote(trimmed[(cut if cut >= 0 else trimmed.rfind(":")) + 1 :]) or text


def _unescape(match: re.Match[str]) -> str:
    code = match[1] or match[2]
    return chr(int(code, 16)) if code else _ESCAPED.get(match[3], match[3])
