"""What `rules`, `measure` and `enrich` return."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, fields

from sparqlkg.model.rules import Rule
from sparqlkg.model.tabular import Rows, Tabular

FORMAT_VERSION = 1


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
    _sparql: Callable[[], str] = field(repr=False, compare=False)
    parent: "RuleResult | None" = None
    """The rule that `enrich` sharpened into this one."""
    self_supporting: bool = False
    """Whether it has support, but predicts each of those facts only from that fact itself."""

    @property
    def sparql(self) -> str:
        """A SELECT of the distinct `?a ?b` that the rule predicts."""
        return self._sparql()

    def to_json(self) -> dict[str, object]:
        record = {name: value for name, value in vars(self).items() if name not in _NOT_PLAIN}
        if self.parent is not None:
            record["parent"] = self.parent.rule
            record["parent_head_coverage"] = self.parent.head_coverage
            record["parent_pca_confidence"] = self.parent.pca_confidence
        return record | {"sparql": self.sparql}


_NOT_PLAIN = ("_rule", "_sparql", "parent")


@dataclass(frozen=True)
class RuleSet(Tabular):
    rules: tuple[RuleResult, ...]

    def __iter__(self) -> Iterator[RuleResult]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def to_json(self) -> dict[str, object]:
        return {"format_version": FORMAT_VERSION, "rules": [each.to_json() for each in self.rules]}

    def table_rows(self) -> Rows:
        names = [each.name for each in fields(RuleResult) if each.name not in _NOT_PLAIN]
        yield names
        yield from ([getattr(rule, name) for name in names] for rule in self)


@dataclass(frozen=True)
class Summary:
    """A gain compares the mean over the numeric rules with the mean over their own parents."""

    numeric_predicates: int
    parents: int
    enriched_parents: int
    numeric_rules: int
    rules_by_level: tuple[int, ...]
    """How many rules have one numeric atom, how many two, and so on."""
    confidence_gain: float
    head_coverage_gain: float
    f_gain: float
    unpaired_confidence_gain: float = 0.0
    """As the thesis has it, like the next two: each enriched parent counts once."""
    unpaired_head_coverage_gain: float = 0.0
    unpaired_f_gain: float = 0.0


@dataclass(frozen=True)
class Enrichment(RuleSet):
    summary: Summary

    def to_json(self) -> dict[str, object]:
        return super().to_json() | {"summary": asdict(self.summary)}
