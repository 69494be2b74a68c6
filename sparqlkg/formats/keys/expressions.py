"""Referring expressions as JSON Lines, as a table and as SWRL rules. Each writer streams."""

import logging
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from json.encoder import encode_basestring as quoted
from typing import TextIO

from sparqlkg.formats.output import write_table
from sparqlkg.model.expressions import Expression
from sparqlkg.terms import RDF, RDF_TYPE, Term, is_literal, text_of

_log = logging.getLogger(__name__)

_SWRL_PREFIXES = f"""@prefix rdf: <{RDF}> .
@prefix swrl: <http://www.w3.org/2003/11/swrl#> .
@prefix var: <urn:swrl:var#> .
"""


def write_json_lines(expressions: Iterable[Expression], stream: TextIO) -> None:
    """What `to_json` gives. Through the json module, writing took as long as mining."""
    text = lru_cache(1 << 12)(lambda term: "null" if term is None else quoted(text_of(term)))
    for each in expressions:
        atoms = ", ".join([f'["{s}", {text(p)}, {text(o)}]' for s, p, o in each.atom_terms])
        stream.write(
            f'{{"entity": {text(each.entity_term)}, "class": {text(each.class_term)}, '
            f'"atoms": [{atoms}], "key": {"true" if each.is_key else "false"}, '
            f'"text": {quoted(each.text)}, "sparql": {quoted(each.sparql)}}}\n'
        )


def write_tsv(expressions: Iterable[Expression], stream: TextIO) -> None:
    rows = ((each.entity, each.class_name or "", each.text, each.sparql) for each in expressions)
    write_table(chain([("entity", "class", "text", "sparql")], rows), stream)


def write_swrl(expressions: Iterable[Expression], stream: TextIO) -> None:
    """Each rule says that whatever fits the expression is the same as its entity."""
    stream.write(_SWRL_PREFIXES)
    declared, untyped = set[str](), 0
    for each in expressions:
        untyped += not each.class_term
        for variable in sorted({atom[0] for atom in each.atom_terms} - declared):
            stream.write(f"\n{_argument(variable)} a swrl:Variable .\n")
            declared.add(variable)
        typed = [("?x", RDF_TYPE, each.class_term)] if each.class_term else []
        body = [_atom(*atom) for atom in (*typed, *each.atom_terms)]
        head = f"[ a swrl:SameIndividualAtom ; {_arguments('?x', each.entity_term)} ]"
        stream.write(f"\n[] a swrl:Imp ;\n  swrl:body {_list(body)} ;\n")
        stream.write(f"  swrl:head {_list([head])} .\n")
    if untyped:
        _log.warning(
            "SWRL cannot say that a subject has no class, so %s rule(s) can make a reasoner merge "
            "a typed entity with an untyped one. --class leaves them out.",
            f"{untyped:,}",
        )


def _atom(subject: str, name: Term, end: Term) -> str:
    if name == RDF_TYPE:
        argument = f"swrl:argument1 {_argument(subject)}"
        return f"[ a swrl:ClassAtom ; swrl:classPredicate {end} ; {argument} ]"
    kind = "Datavalued" if is_literal(end) and not end.startswith("?") else "Individual"
    predicate = f"swrl:propertyPredicate {name}"
    return f"[ a swrl:{kind}PropertyAtom ; {predicate} ; {_arguments(subject, end)} ]"


def _arguments(first: str, second: str) -> str:
    return f"swrl:argument1 {_argument(first)} ; swrl:argument2 {_argument(second)}"


def _argument(term: str) -> str:
    return f"var:{term[1:]}" if term.startswith("?") else term


def _list(atoms: Sequence[str]) -> str:
    cells = (f"[ a swrl:AtomList ;\n    rdf:first {atom} ;\n    rdf:rest " for atom in atoms)
    return f"{''.join(cells)}rdf:nil{' ]' * len(atoms)}"
