"""What to mine. The defaults are AMIE's."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sparqlkg.errors import require_between, require_whole
from sparqlkg.model.rules import Measures
from sparqlkg.shared.arguments import exactly


@dataclass(frozen=True)
class MiningSettings:
    min_head_coverage: float = 0.01
    min_pca_confidence: float = 0.1
    min_std_confidence: float = 0.0
    min_support: int = 1
    min_head_size: int = 100
    max_atoms: int = 3
    """The head counts as one."""
    constants: bool = False
    heads: tuple[str, ...] = ()
    """The names of the head relations, of any size. Without them, all that are large enough."""

    def __post_init__(self) -> None:
        require_between("min-head-coverage", self.min_head_coverage, 0, 1)
        require_between("min-pca-confidence", self.min_pca_confidence, 0, 1)
        require_between("min-std-confidence", self.min_std_confidence, 0, 1)
        require_whole("min-support", self.min_support, 0)
        require_whole("min-head-size", self.min_head_size, 0)
        require_whole("max-atoms", self.max_atoms, 2, 4)

    def least_support(self, head_size: int) -> int:
        return max(1, self.min_support, math.ceil(exactly(self.min_head_coverage) * head_size))

    @cached_property
    def least_pca(self) -> Fraction:
        return exactly(self.min_pca_confidence)

    @cached_property
    def _least_std(self) -> Fraction:
        return exactly(self.min_std_confidence)

    def is_confident(self, measures: Measures) -> bool:
        return (
            measures.support >= self.least_pca * measures.pca_body_size
            and measures.support >= self._least_std * measures.body_size
        )
