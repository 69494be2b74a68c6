"""AnyBURL's rule syntax: `livesIn(X,Y) <= worksAt(X,A), basedIn(A,Y)`."""

import re
from string import ascii_uppercase
from urllib.parse import quote

from sparqlkg.errors import InputError
from sparqlkg.formats.rules.rule_text import (
    RuleSyntaxError,
    checked,
    parse_term,
    rule_text,
    term_text,
    within_limit,
)
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Rule, is_variable, join_order
from sparqlkg.terms import NAME, Term, is_iri, name_term, text_of

_SELF = "me_myself_i"
_ARROW = re.compile(r" <=(?: |$)")
_ATOM = re.compile(r"([^(]++)\((?=.[^,]*+,..)(.+)\)")
_BETWEEN_ATOMS = re.compile(r"(?<=\)), +")
_LETTERS = [letter for letter in ascii_uppercase if letter not in "XY"]
_AWKWARD_RELATION = re.compile(r"\(|, ")
_AWKWARD_CONSTANT = re.compile(rf"^(?:[A-Z]|{_SELF})$|\), |^[A-Z],|,[A-Z]$")


def has_anyburl_arrow(text: str) -> bool:
    return bool(_ARROW.search(text))


def parse_anyburl(text: str) -> Rule:
    sides = _ARROW.split(within_limit(text).strip())
    if len(sides) != 2:
        raise RuleSyntaxError("a rule needs one ' <= ' between its head and its body.")
    head = _atom(sides[0])
    body = tuple(map(_atom, _BETWEEN_ATOMS.split(sides[1].strip()))) if sides[1] else ()
    rule = Rule(head, body)
    if name_term(_SELF) in head.ends and head.variables:
        rule = rule.substituted({name_term(_SELF): head.variables[0]})
    else:
        rule = Rule(head, tuple(map(_reflexive, body)))
    return checked(rule)


def _reflexive(atom: Atom) -> Atom:
    other = atom.subject if atom.object == name_term(_SELF) else atom.object
    return atom.substituted({name_term(_SELF): other})


def _atom(text: str) -> Atom:
    found = _ATOM.fullmatch(text.strip())
    if not found:
        raise RuleSyntaxError(f"{text!r} is not an atom such as relation(X,Y).")
    # A constant may have commas, so the variable beside it says where to cut.
    inside = found[2]
    cut = 1 if re.match("[A-Z],", inside) else inside.rindex(",")
    return Atom(_end(inside[:cut]), _constant(found[1]), _end(inside[cut + 1 :]))


def _end(text: str) -> Term:
    text = text.strip()
    return f"?{text}" if re.fullmatch("[A-Z]", text) else _constant(text)


def _constant(text: str) -> Term:
    return name_term(text) if text.startswith("?") else parse_term(text)


def is_path(rule: Rule) -> bool:
    """Whether the body is one chain from a variable of the head, as AnyBURL's own rules are."""
    start, *goal = dict.fromkeys(rule.head.variables) or [""]
    passed = [start]
    for atom in join_order(rule.body, [start]):
        onward = [end for end in atom.ends if end != passed[-1]]
        if len(onward) != 1 or not is_variable(passed[-1]) or onward[0] in passed:
            return False
        passed += onward
    return goal in ([], passed[-1:])


def anyburl_text(rule: Rule) -> str:
    """Inequalities are left out: AnyBURL takes all terms of a rule to be different anyway."""
    body = join_order(rule.body, rule.head.variables[:1])
    in_order = dict.fromkeys(variable for atom in body for variable in atom.variables)
    others = [variable for variable in in_order if variable not in rule.head.ends]
    if rule.intervals or len(others) > len(_LETTERS):
        raise InputError(
            f"AnyBURL's format cannot express the rule {rule_text(rule)}. Write .tsv or .jsonl."
        )
    letters = {SUBJECT: "X", OBJECT: "Y", **dict(zip(others, _LETTERS, strict=False))}

    def written(atom: Atom) -> str:
        subject, value = (
            letters[end] if is_variable(end) else _safe(end, _AWKWARD_CONSTANT) for end in atom.ends
        )
        if atom.subject == atom.object and atom is rule.head:
            value = _SELF
        return f"{_safe(atom.relation, _AWKWARD_RELATION)}({subject},{value})"

    return f"{written(rule.head)} <= {', '.join(map(written, body))}"


def _safe(term: Term, awkward: re.Pattern[str]) -> str:
    text = term_text(term)
    if not awkward.search(text):
        return text
    if not is_iri(term):
        return text.replace("), ", "),\\u0020")
    return f"<{NAME}{quote(text_of(term), safe='/:')}>"
