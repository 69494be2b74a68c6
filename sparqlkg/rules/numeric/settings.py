"""What makes a numeric rule worth reporting. The defaults are the thesis's."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sparqlkg.errors import require_between, require_choice, require_whole
from sparqlkg.model.rules import Measures
from sparqlkg.shared.arguments import exactly

METHODS = ("tree", "mdlp", "binning")
_SHORT_COMBINATIONS = 5


class Goal(NamedTuple):
    """What a numeric rule must reach to improve on one parent."""

    support: int
    confidence: Fraction
    parent_confidence: Fraction

    def is_met(self, support: int, pca_body_size: int) -> bool:
        if support < self.support:
            return False
        confidence = Fraction(support, pca_body_size)
        return confidence >= self.confidence and confidence > self.parent_confidence


@dataclass(frozen=True)
class EnrichSettings:
    margin_confidence: float = 0.2
    margin_coverage: float = 0.1
    max_numeric_atoms: int = 3
    max_combinations: int = 20
    """For each parent and each level above the first."""
    method: str = "tree"
    short: bool = False
    """Whether to search for a short list, rather than for all rules as the thesis does."""

    def __post_init__(self) -> None:
        require_between("margin-confidence", self.margin_confidence, 0)
        require_between("margin-coverage", self.margin_coverage, 0, 1)
        require_whole("max-numeric-atoms", self.max_numeric_atoms, 1)
        require_whole("max-combinations", self.max_combinations, 1)
        require_choice("method", self.method, METHODS)

    @property
    def levels(self) -> int:
        """Only a tree can cut several attributes at once."""
        return self.max_numeric_atoms if self.method == "tree" else 1

    @property
    def combinations(self) -> int:
        """Trees on several atoms cost the most, and the less promising ones seldom give a rule."""
        most = self.max_combinations
        return min(most, _SHORT_COMBINATIONS) if self.short else most

    def goal(self, parent: Measures) -> Goal | None:
        """None if the parent leaves no room for the margin."""
        if not 0 < parent.support < parent.pca_body_size:
            return None
        confidence = Fraction(parent.support, parent.pca_body_size)
        needed = confidence * (1 + exactly(self.margin_confidence))
        support = max(1, math.ceil(parent.support * (1 - exactly(self.margin_coverage))))
        return Goal(support, needed, confidence) if needed <= 1 else None
