"""Saved models of `complete`, as JSON Lines. docs/completion.md has the format."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from sparqlkg.errors import file_error
from sparqlkg.formats.files.folders import files_in
from sparqlkg.formats.files.text import read_lines
from sparqlkg.formats.output import write_json_lines
from sparqlkg.formats.syntax.json_text import parse_json_lines, require_version
from sparqlkg.model.completion_model import (
    INPUTS,
    LACK_INPUTS,
    LEVELS,
    VERSION,
    Combination,
    Model,
    Network,
    Returns,
)
from sparqlkg.model.families import CONSTANT, Family, Shape
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Interval, Rule
from sparqlkg.terms import Term

FORMAT = "sparqlkg-completion-model"

_IRI = r'<[^\x00-\x20<>"{}|^`\\]*>'
_TERM = re.compile(
    rf'{_IRI}|"(?:[^"\\\n\r]|\\.)*+"(?:@[A-Za-z0-9-]+|\^\^{_IRI})?|[-+0-9.eE]+|true|false'
)
_VARIABLE = re.compile(r"\?[a-z][0-9]*")
_PARAMETER = re.compile(r"\?(relation|term|low|high)[0-9]+")
_HEADS = ((SUBJECT, OBJECT), (SUBJECT, CONSTANT), (CONSTANT, OBJECT), (SUBJECT, SUBJECT))
_LARGEST = 1e9


def write_model(model: Model, stream: TextIO) -> None:
    write_json_lines(_records(model), stream)


def _records(model: Model) -> Iterator[object]:
    families = [family for each in model.rules.values() for family in each]
    yield {
        "format": FORMAT,
        "version": VERSION,
        "relations": list(model.rules),
        "combinations": len(model.combinations),
        "families": len(families),
    }
    for least, combination in model.combinations.items():
        yield {
            "min_confidence": least,
            "ranker": _network_record(combination.ranker, INPUTS),
            "lack": _network_record(combination.lack, LACK_INPUTS),
            "returns": {relation: each._asdict() for relation, each in combination.returns.items()},
        }
    yield from map(_family_record, families)


def _network_record(network: Network | None, inputs: Sequence[str]) -> object:
    return network and {
        "weights": dict(zip(inputs, network.weights.tolist(), strict=True)),
        "hidden": network.hidden.tolist(),
        "biases": {relation: rows.tolist() for relation, rows in network.biases.items()},
    }


def _family_record(family: Family) -> object:
    rule = family.shape.rule
    columns = np.column_stack([family.confidence, family.coverage, family.support])
    counts, which = np.unique(columns, axis=0, return_inverse=True)
    return {
        "head": rule.head,
        "body": rule.body,
        "unequal": rule.unequal,
        "intervals": [[e.variable, e.low, e.high, e.of_dates] for e in rule.intervals],
        "outside": rule.outside,
        "parameters": family.shape.parameters,
        "bodies": family.bodies,
        "constants": family.constants,
        "counts": [[*shares, int(support)] for *shares, support in counts.tolist()],
        "rules": [each.ravel().tolist() for each in (family.body, family.constant, which)],
    }


def read_model(path: Path) -> Model:
    path, *others = files_in(path, (".jsonl",))
    if others:
        raise file_error(path.parent, "this folder holds several .jsonl files. Name the model.")
    lines = read_lines(path)
    if FORMAT not in next((each for each in lines if each.strip()), ""):
        raise file_error(path, "this is not a model. Make one with `complete --save-model`.")
    records: Iterator[tuple[int, Any]] = parse_json_lines(lines, path)
    line, header = next(records)
    combinations: dict[float, Combination] = {}
    try:
        require_version(header["version"], VERSION, path, line)
        rules: dict[Term, dict[Shape, Family]] = {_term(each): {} for each in header["relations"]}
        expected = int(header["combinations"]), int(header["families"])
        for line, record in records:  # noqa: B007  (the line is for the message below)
            if "min_confidence" in record:
                least = float(_numbers(record["min_confidence"], (), "min_confidence", 0, 1))
                combinations[least] = _combination(record, list(rules))
            else:
                family = _family(record)
                _require(family.shape.rule.head.relation in rules, "its relation is not listed")
                rules[family.shape.rule.head.relation][family.shape] = family
    except KeyError as error:
        raise file_error(path, f"the model is damaged: {error} is missing.", line) from None
    except _DamageError as error:
        raise file_error(path, f"the model is damaged: {error}.", line) from None
    except (AttributeError, OverflowError, TypeError, ValueError):
        raise file_error(path, "the model is damaged: a field has the wrong form.", line) from None
    if not combinations or (len(combinations), sum(map(len, rules.values()))) != expected:
        raise file_error(path, "the model is incomplete: it lacks lines that its first announces.")
    return Model({relation: list(each.values()) for relation, each in rules.items()}, combinations)


class _DamageError(Exception):
    """What is wrong with a line."""


def _require(condition: object, cause: str) -> None:
    if not condition:
        raise _DamageError(cause)


def _term(given: Any) -> Term:
    _require(_TERM.fullmatch(given), f"{given!r} is not an RDF term")
    return str(given)


def _numbers(
    given: Any, shape: tuple[int, ...], name: str, low: float = -_LARGEST, high: float = _LARGEST
) -> Any:
    found = np.array(given, np.float64)
    _require(found.shape == shape, f"{name} has the wrong number of values")
    _require(np.all((found >= low) & (found <= high)), f"{name} has a number out of range")
    return found


def _combination(record: Any, relations: list[Term]) -> Combination:
    returns = {
        relation: Returns(
            int(_numbers(each["hidden"], (), "hidden", 0)),
            _numbers(each["came_back"], (len(LEVELS),), "came_back", 0).astype(int).tolist(),
            _numbers(each["expected"], (len(LEVELS),), "expected", 0).tolist(),
        )
        for relation, each in record["returns"].items()
    }
    ranker = _network(record["ranker"], INPUTS, relations)
    return Combination(ranker, _network(record["lack"], LACK_INPUTS, relations), returns)


def _network(record: Any, inputs: Sequence[str], relations: list[Term]) -> Network | None:
    if record is None:
        return None
    units = len(record["hidden"])
    return Network(
        _numbers([record["weights"][name] for name in inputs], (len(inputs), units + 1), "weights"),
        _numbers(record["hidden"], (units,), "hidden"),
        {each: _numbers(record["biases"][each], (2, units + 1), "biases") for each in relations},
    )


def _family(record: Any) -> Family:
    shape = _shape(record)
    is_bound = [name.startswith(("?low", "?high")) for name in shape.parameters]
    bodies = [
        tuple(float(v) if bound else _term(v) for v, bound in zip(body, is_bound, strict=True))
        for body in record["bodies"]
    ]
    bounds = (value for body in bodies for value in body if isinstance(value, float))
    _require(all(map(math.isfinite, bounds)), "a bound is not finite")
    has_constant = CONSTANT in shape.rule.head
    constants = [_term(each) if has_constant else "" for each in record["constants"]]
    counts = _numbers(record["counts"], (len(record["counts"]), 3), "counts", 0)
    _numbers(counts[:, :2], (len(counts), 2), "counts", 0, 1)
    size = (len(record["rules"][0]) if record["rules"] else 0,)
    lengths = len(bodies), len(constants), len(counts)
    body, constant, which = (
        _numbers(column, size, "rules", 0, length - 1).astype(np.int32)
        for column, length in zip(record["rules"], lengths, strict=True)
    )
    confidence, coverage, support = counts[which].T
    return Family(
        shape, bodies, constants, body, constant, confidence, coverage, support.astype(np.int32)
    )


def _shape(record: Any) -> Shape:
    head, body = Atom(*record["head"]), tuple(Atom(*each) for each in record["body"])
    unequal = tuple((one, other) for one, other in record["unequal"])
    intervals = tuple(Interval(*each) for each in record["intervals"])
    parameters = tuple(record["parameters"])
    ends = {end for atom in body for end in atom.ends}
    bounds = {bound for each in intervals for bound in (each.low, each.high)} - {None}
    named = {atom.relation for atom in body} | bounds | {e for e in ends if _PARAMETER.fullmatch(e)}
    variables = ends - named
    _require(
        head.ends in _HEADS
        and (set(parameters), len(parameters)) == (named, len(named))
        and all(map(_PARAMETER.fullmatch, parameters))
        and all(map(_VARIABLE.fullmatch, variables))
        and (set(head.ends) - {CONSTANT} <= variables if body else head.ends != (SUBJECT, OBJECT))
        and {term for pair in unequal for term in pair} <= ends | set(head.ends)
        and all(each.variable in variables and (each.low or each.high) for each in intervals)
        and len(intervals) < max(len(body), 1),
        "this is not the shape of a mined rule",
    )
    return Shape(Rule(head, body, unequal, intervals, bool(record["outside"])), parameters)
