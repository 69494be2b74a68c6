"""The settings of a training run."""

import logging
from dataclasses import dataclass

from sparqlkg.errors import InputError, require_between, require_choice, require_whole
from sparqlkg.model.embeddings import TASKS

_log = logging.getLogger(__name__)

DEFAULT_ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
_DEFAULT_MARGIN = 5.0


@dataclass(frozen=True)
class Settings:
    task: str
    encoder: str
    epochs: int
    max_examples: int | None
    samples: int
    batch_size: int
    learning_rate: float
    margin: float | None
    reverse: bool
    close_share: float
    seed: int

    def __post_init__(self) -> None:
        require_choice("task", self.task or "", TASKS)
        require_whole("epochs", self.epochs)
        require_whole("max-examples", self.max_examples)
        require_whole("samples", self.samples, 1)
        require_whole("batch-size", self.batch_size, 1)
        require_between("learning-rate", self.learning_rate, 0, 1)
        require_between("margin", self.margin, 0)
        require_between("close-share", self.close_share, 0, 1)
        require_whole("seed", self.seed)
        if not self.encoder.strip():
            raise InputError("--encoder needs the name of a model, or its folder.")

    @property
    def trains(self) -> bool:
        return self.epochs > 0 and self.max_examples != 0

    def examples(self, anchors: int) -> int:
        every = self.epochs * self.samples * anchors
        return every if self.max_examples is None else min(every, self.max_examples)

    def margin_for(self, length: float) -> float:
        """Two vectors of this length are at most twice that apart, and a margin must be less."""
        wanted = _DEFAULT_MARGIN if self.margin is None else self.margin
        if wanted < 2 * length:
            return wanted
        cause = f"The vectors of {self.encoder} are at most about {2 * length:.1f} apart"
        if self.margin is not None:
            raise InputError(f"{cause}, so they cannot meet --margin {wanted:g}. Lower it.")
        lowered = float(f"{length:.2g}")
        _log.warning("%s, so the margin is %g instead of %g.", cause, lowered, wanted)
        return lowered
