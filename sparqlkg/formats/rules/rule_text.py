"""One rule as text, in AMIE's syntax with intervals added:

    ?a  worksIn  ?b  ?b  population  ?n1  ?n1 in [1000, 5500)   => ?a  livesIn  ?b

Text does not say whether `x:y` is a name or an IRI, nor whether `7` is a name or a number. The
parser takes each for a name, and `rules/loading.py` looks for the other readings in the graph.
"""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache

from sparqlkg.formats import limits
from sparqlkg.formats.tables.literals import QUOTED, quoted_literal
from sparqlkg.model.rules import Atom, Interval, Rule, is_variable
from sparqlkg.terms import Term, is_iri, local_name, name_term, text_of, unbracketed

_VARIABLE = re.compile(r"\?\w+")
_INEQUALITY = re.compile(r"(\?\w+) ?!= ?(.+)")
_INTERVAL = re.compile(r"(\?\w+) (not )?in ([\[(])([^,\s]+), ?([^,\s]+)([\])])")
_ONE_INTERVAL = r"\?\w+ (?:not )?in [\[(][^\])]{0,200}[\])]"
_LOOSE_TOKEN = re.compile(
    rf"{_ONE_INTERVAL}(?: or {_ONE_INTERVAL})*|(?:\?\w+ ?!= ?)?(?:{QUOTED}\S*|\S+)"
)
_DATE = re.compile(r"(-?[0-9]{4,12})-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])")
_ARROW = re.compile(r"(?:^|\s)=>(?:\s|$)")
# A name like this would be misread, so it is written as its IRI, in angle brackets.
_AWKWARD = re.compile(r"""^[?"\s]|^$|\s$|\s\s|[^\S ]|(?:^| )(?:=>|<=)(?: |$)""")


class RuleSyntaxError(ValueError):
    """Says what is wrong with a rule. The reader adds the file and the line."""


def rule_text(rule: Rule) -> str:
    atoms = ("  ".join(map(term_text, atom)) for atom in rule.body)
    body = "  ".join((*atoms, *_conditions(rule, term_text)))
    return f"{body}{'  ' if body else ''} => {'  '.join(map(term_text, rule.head))}"


def readable_text(rule: Rule, labels: Mapping[Term, str]) -> str:
    """The rule for people: `works in(?a, ?b) => lives in(?a, ?b)`. It cannot be read back."""

    def shown(term: Term) -> str:
        return readable_term(term, labels)

    atoms = [f"{shown(p)}({shown(s)}, {shown(o)})" for s, p, o in (*rule.body, rule.head)]
    conditions = (f"({each})" if " or ?" in each else each for each in _conditions(rule, shown))
    return f"{' & '.join((*atoms[:-1], *conditions))} => {atoms[-1]}".lstrip()


def readable_term(term: Term, labels: Mapping[Term, str]) -> str:
    if term in labels:
        return labels[term]
    if is_iri(term):
        return local_name(unbracketed(text_of(term)))
    return term[: term.rindex('"') + 1] if term.startswith('"') else term


@lru_cache(maxsize=1 << 16)
def term_text(term: Term) -> str:
    if not is_iri(term):
        # Inside a literal, nothing may look like a separator.
        return re.sub(r"(?<=\s) |[^\S ]|(?<==)>|(?<=<)=(?= )", _escaped, term)
    text = text_of(term)
    return term if _AWKWARD.search(text) else text


def _escaped(character: re.Match[str]) -> str:
    return f"\\u{ord(character[0]):04X}"


def _conditions(rule: Rule, shown: Callable[[Term], str]) -> list[str]:
    ordered = (pair if is_variable(pair[0]) else pair[::-1] for pair in rule.unequal)
    conditions = [f"{one}!={shown(other)}" for one, other in ordered]
    intervals = [_interval_text(each, rule.outside) for each in rule.intervals]
    return conditions + ([" or ".join(intervals)] if rule.outside and intervals else intervals)


def _interval_text(interval: Interval, outside: bool) -> str:
    low, high = interval.low, interval.high
    start = "(-inf" if low is None else f"[{bound_text(low, interval.of_dates)}"
    end = "inf" if high is None else bound_text(high, interval.of_dates)
    return f"{interval.variable} {'not in' if outside else 'in'} {start}, {end})"


def bound_text(bound: float, is_date: bool) -> str:
    if not is_date:
        return repr(float(bound)).removesuffix(".0")
    year, rest = divmod(int(bound), 10_000)
    return f"{'-' if year < 0 else ''}{abs(year):04}-{rest // 100:02}-{rest % 100:02}"


def has_arrow(text: str) -> bool:
    return bool(_ARROW.search(text))


def within_limit(text: str) -> str:
    if len(text) > limits.RULE_CHARACTERS:
        raise RuleSyntaxError(
            f"the rule is over the limit of {limits.RULE_CHARACTERS:,} characters."
        )
    return text


def parse_rule(text: str) -> Rule:
    """Terms are two spaces apart. If no name has a space, one is enough."""
    sides = _ARROW.split(within_limit(text))
    if len(sides) != 2:
        raise RuleSyntaxError("a rule needs one ' => ' between its body and its head.")
    body, head = (re.split(r"\s{2,}", side.strip()) if side.strip() else [] for side in sides)
    if len(head) == 3:
        with suppress(RuleSyntaxError):
            return _rule_of(body, head)
    return _rule_of(*map(_LOOSE_TOKEN.findall, sides))


def _rule_of(body: list[str], head: list[str]) -> Rule:
    if len(head) != 3:
        raise RuleSyntaxError("the head must be one subject, one relation and one object.")
    terms: list[str] = []
    unequal: list[tuple[Term, Term]] = []
    constraints: list[str] = []
    for token in body:
        if pair := _INEQUALITY.fullmatch(token):
            unequal.append((pair[1], parse_term(pair[2])))
        elif re.match(_ONE_INTERVAL, token):
            constraints.append(token)
        else:
            terms.append(token)
    if len(terms) % 3:
        raise RuleSyntaxError("each atom of the body needs a subject, a relation and an object.")
    atoms = tuple(Atom(*map(parse_term, terms[at : at + 3])) for at in range(0, len(terms), 3))
    rule = Rule(Atom(*map(parse_term, head)), atoms, tuple(unequal), *_intervals(constraints))
    return checked(rule)


@lru_cache(maxsize=1 << 16)
def parse_term(text: str) -> Term:
    if text.startswith("?"):
        if not _VARIABLE.fullmatch(text):
            raise RuleSyntaxError(f"{text!r} is not a variable, an inequality or an interval.")
        return text
    if text.startswith('"') and text.count('"') == 1:
        raise RuleSyntaxError(f"the quote of {text[:50]} is never closed.")
    try:
        return quoted_literal(text) or name_term(text)
    except ValueError as error:
        raise RuleSyntaxError(str(error)) from None


def _intervals(constraints: list[str]) -> tuple[tuple[Interval, ...], bool]:
    parts = [part for constraint in constraints for part in constraint.split(" or ")]
    parsed = [_interval(part) for part in parts]
    outside = [is_outside for _, is_outside in parsed]
    if not (all(outside) and len(constraints) == 1 if any(outside) else parts == constraints):
        raise RuleSyntaxError("a rule has either `in` intervals, or `not in` ones joined by `or`.")
    return tuple(interval for interval, _ in parsed), any(outside)


def _interval(text: str) -> tuple[Interval, bool]:
    found = _INTERVAL.fullmatch(text)
    if not found or found[6] != ")" or (found[3] == "(" and found[4] != "-inf"):
        raise RuleSyntaxError(f"write the interval {text!r} as [low, high), or as (-inf, high).")
    low = None if found[4] == "-inf" else _bound(found[4])
    high = None if found[5] in ("inf", "+inf") else _bound(found[5])
    kinds = {bool(_DATE.fullmatch(end)) for end in found.group(4, 5) if not end.endswith("inf")}
    if len(kinds) != 1 or (low is not None and high is not None and low >= high):
        raise RuleSyntaxError(f"{text!r} needs one or two rising bounds, both numbers or dates.")
    return Interval(found[1], low, high, kinds.pop()), bool(found[2])


def _bound(text: str) -> float:
    if date := _DATE.fullmatch(text):
        return int(date[1]) * 10_000 + int(date[2]) * 100 + int(date[3])
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise RuleSyntaxError(f"the bound {text!r} is neither a number nor a date.")


def checked(rule: Rule) -> Rule:
    """The rule with standard variable names, if it can be counted."""
    if max(len(rule.body), len(rule.intervals)) > limits.RULE_ATOMS:
        raise RuleSyntaxError(f"the rule's body is over the limit of {limits.RULE_ATOMS} atoms.")
    if len(rule.unequal) > limits.RULE_INEQUALITIES:
        raise RuleSyntaxError(f"the rule is over the limit of {limits.RULE_INEQUALITIES} `!=`.")
    if not all(is_iri(atom.relation) for atom in (rule.head, *rule.body)):
        raise RuleSyntaxError("a relation cannot be a variable or a literal.")
    if not rule.head.variables:
        raise RuleSyntaxError("the head needs a variable.")
    constrained = [term for pair in rule.unequal for term in pair if is_variable(term)]
    for variable in (*constrained, *(each.variable for each in rule.intervals)):
        if variable not in rule.variables:
            raise RuleSyntaxError(f"{variable} is constrained, but occurs in no atom.")
    return rule.with_standard_variables()
