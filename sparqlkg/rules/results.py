"""What `rules`, `measure` and `enrich` return, and the files that they write."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TextIO

from sparqlkg.formats.anyburl import anyburl_text
from sparqlkg.formats.output import (
    Writer,
    guard_cell,
    write_json_lines,
    write_result,
)
from sparqlkg.formats.rule_files import FORMAT_VERSION
from sparqlkg.formats.rule_text import readable_text, rule_text
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.templates import render
from sparqlkg.model.rules import OBJECT, SUBJECT, MeasuredRule, Rule
from sparqlkg.shared.labels import Labels
from sparqlkg.terms import Term

_AMIE_COLUMNS = (
    "Rule\tHead Coverage\tStandard Confidence\tPca Confidence\tSupport\tBody Size\tPca Body Size\t"
    "Functional Variable\n"
)


@dataclass(frozen=True)
class RuleResult:
    rule: str
    """In AMIE's syntax."""
    text: str
    """For people, with labels."""
    support: int
    """The predicted pairs that are facts."""
    head_coverage: float
    """Support as a share of the facts of the head's relation."""
    std_confidence: float
    """Support as a share of `body_size`."""
    pca_confidence: float
    """Support as a share of `pca_body_size`."""
    body_size: int
    """The pairs that the body predicts."""
    pca_body_size: int
    """Those whose functional variable has some fact of the head's relation."""
    functional_variable: str
    """`?a` or `?b`."""
    _rule: Rule = field(repr=False, compare=False)
    parent: "RuleResult | None" = None
    """The rule that `enrich` sharpened into this one."""

    @property
    def sparql(self) -> str:
        """A SELECT of the distinct `?a ?b` that the rule predicts."""
        return render("rules/predictions", rule=self._rule)

    def to_json(self) -> dict[str, object]:
        record = {name: value for name, value in vars(self).items() if name not in _NOT_PLAIN}
        if self.parent is not None:
            record["parent"] = self.parent.rule
            record["parent_head_coverage"] = self.parent.head_coverage
            record["parent_pca_confidence"] = self.parent.pca_confidence
        return record | {"sparql": self.sparql}


_NOT_PLAIN = ("_rule", "parent")


@dataclass(frozen=True)
class RuleSet:
    rules: tuple[RuleResult, ...]

    def __iter__(self) -> Iterator[RuleResult]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def to_json(self) -> dict[str, object]:
        return {"format_version": FORMAT_VERSION, "rules": [each.to_json() for each in self.rules]}


def results_of(
    rules: Sequence[MeasuredRule], graph: Graph, labels: Labels
) -> tuple[RuleResult, ...]:
    atoms = (atom for each in rules for atom in (each.rule.head, *each.rule.body))
    found = labels.of(graph, (term for atom in atoms for term in atom))
    return tuple(_result(each, found) for each in rules)


def _result(measured: MeasuredRule, labels: Mapping[Term, str]) -> RuleResult:
    rule, measures = measured.rule, measured.measures
    return RuleResult(
        rule_text(rule),
        readable_text(rule, labels),
        measures.support,
        measures.head_coverage,
        measures.std_confidence,
        measures.pca_confidence,
        measures.body_size,
        measures.pca_body_size,
        SUBJECT if measures.by_subject else OBJECT,
        rule,
        None if measured.parent is None else _result(measured.parent, labels),
    )


def _write_amie(rules: RuleSet, stream: TextIO) -> None:
    stream.write(_AMIE_COLUMNS)
    for each in rules:
        shares = (each.head_coverage, each.std_confidence, each.pca_confidence)
        code = -1 if each.functional_variable == SUBJECT else -2
        counts = (each.support, each.body_size, each.pca_body_size, code)
        cells = (guard_cell(each.rule), *map(_six_places, shares), *map(str, counts))
        stream.write("\t".join(cells) + "\n")


def _six_places(share: float) -> str:
    # Java rounds a half up, where Python would round it to the even digit.
    return f"{share + 1e-14:.6f}"


def _write_anyburl(rules: RuleSet, stream: TextIO) -> None:
    for each in rules:
        text = guard_cell(anyburl_text(each._rule))
        stream.write(f"{each.body_size}\t{each.support}\t{each.std_confidence}\t{text}\n")


def _write_json_lines(rules: RuleSet, stream: TextIO) -> None:
    write_json_lines(
        (each.to_json() | {"format_version": FORMAT_VERSION} for each in rules), stream
    )


def _write_construct(rules: RuleSet, stream: TextIO) -> None:
    def comment(numbered: re.Match[str]) -> str:
        return f"  # rule: {rules.rules[int(numbered[1])].rule}"

    query = render("rules/construct", rules=[each._rule for each in rules])
    stream.write(f"# sparqlkg rules, format version {FORMAT_VERSION}\n")
    stream.write("# sparqlkg reads this file back from the comments that begin with `rule:`.\n")
    stream.write(re.sub(r"(?m)^  # rule: (\d+)$", comment, query))


RULE_WRITERS: dict[str, Writer[RuleSet]] = {
    ".tsv": _write_amie,
    ".anyburl": _write_anyburl,
    ".jsonl": _write_json_lines,
    ".json": write_result,
    ".rq": _write_construct,
    ".sparql": _write_construct,
}
