"""Fits the rules of a file to a graph, which tells what the file's spellings stand for."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from sparqlkg.errors import InputError
from sparqlkg.graph.gateway import Graph
from sparqlkg.model.rules import Atom, Rule, StatedRule
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import NAME, Term, iri, is_iri, name_in, name_term, text_of, unbracketed

_log = logging.getLogger(__name__)

_BARE_LITERAL = re.compile(r"[+-]?(?:[0-9]*\.)?[0-9]+(?:[eE][+-]?[0-9]+)?|true|false")

_Use = tuple[Term, ...]
"""A relation alone, or a constant and the relation that it is used with."""


def fit_rules(graph: Graph, stated: Sequence[StatedRule]) -> list[StatedRule]:
    """The rules, with each relation and constant spelled as the graph has it."""
    atoms = {atom for each in stated for atom in (each.rule.head, *each.rule.body)}
    wanted = {(atom.relation,) for atom in atoms}
    relations = {use[0]: term for use, term in _occurring(graph, "relation", wanted).items()}
    _report_missing(sorted(name for (name,) in wanted if name not in relations), len(wanted))
    constants: dict[_Use, Term] = {}
    for place, end in (("subject", 0), ("object", 1)):
        uses = {
            (atom.ends[end], relations[atom.relation])
            for atom in atoms
            if atom.relation in relations and atom.ends[end] not in atom.variables
        }
        constants |= _occurring(graph, place, uses)
    return [replace(each, rule=_fitted(each.rule, relations, constants)) for each in stated]


def _fitted(rule: Rule, relations: Mapping[Term, Term], constants: Mapping[_Use, Term]) -> Rule:
    head, *body = atoms = [
        Atom(subject, relations.get(relation, relation), value)
        for subject, relation, value in (rule.head, *rule.body)
    ]
    uses = ((end, atom.relation) for atom in atoms for end in atom.ends)
    found = {use[0]: constants[use] for use in uses if use in constants}
    return replace(rule, head=head, body=tuple(body)).substituted(found)


def _occurring(graph: Graph, place: str, uses: Iterable[_Use]) -> dict[_Use, Term]:
    """For each use, the first reading of its term that the graph has in that place."""
    options = [(use, term) for use in sorted(uses) for term in _readings(use[0], graph.prefixes)]
    rows = [(index, term, *use[1:]) for index, (use, term) in enumerate(options)]
    found = sorted(
        (int(index), term)
        for batch in values_blocks(graph, rows)
        for index, term in graph.select("rules/occurring", place=place, rows=batch)
    )
    return {options[index][0]: term for index, term in reversed(found)}


def _readings(term: Term, prefixes: Mapping[str, str]) -> list[Term]:
    if not is_iri(term):
        return [term]
    text = text_of(term)
    bare = unbracketed(text)
    prefix, colon, rest = bare.partition(":")
    iris = [bare, name_in(bare) if bare.startswith(NAME) else bare]
    if colon and prefix in prefixes:
        iris.append(prefixes[prefix] + rest)
    readings = [term]
    for each in iris:
        with suppress(InputError):
            readings.append(iri(each))
    readings += [name_term(bare), name_term(f"<{bare}>")]
    if _BARE_LITERAL.fullmatch(text):
        readings.append(text)
    return list(dict.fromkeys(readings))


def _report_missing(missing: list[Term], total: int) -> None:
    if missing:
        _log.warning(
            "The graph has no facts for %d of the %d relations in the rules, such as %s.",
            len(missing),
            total,
            ", ".join(map(text_of, missing[:3])),
        )
