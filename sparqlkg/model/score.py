"""The result of `score`."""

from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class Score:
    precision: float
    recall: float
    f1: float
    links: int
    """The distinct pairs that were scored."""
    reference: int
    """The distinct pairs of the reference."""
    correct: int
    """The pairs that are in both."""

    def to_json(self) -> dict[str, object]:
        return asdict(self)
