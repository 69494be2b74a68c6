"""What a user can set about the search for link keys."""

from dataclasses import dataclass

from sparqlkg.errors import require_choice, require_whole

STRATEGIES = ("top-k", "expand-best", "exhaustive")


@dataclass(frozen=True)
class Settings:
    """The fields are named after the flags."""

    normalise: bool = True
    inverses: bool = False
    paths: bool = False
    strategy: str = "top-k"
    top_k: int = 10
    patience: int = 100
    max_pairs: int = 1_000_000
    max_candidates: int = 10_000

    def __post_init__(self) -> None:
        require_choice("strategy", self.strategy, STRATEGIES)
        require_whole("top-k", self.top_k, 1)
        require_whole("patience", self.patience, 1)
        require_whole("max-pairs", self.max_pairs, 1)
        require_whole("max-candidates", self.max_candidates, 1)
