"""Mined rules with the weights that combine them: what `complete --save-model` keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparqlkg.model.families import Family
from sparqlkg.terms import Term

VERSION = 1

LEVELS = (0.9, 0.7, 0.5, 0.3, 0.1, 0.0)
"""The lowest score of each band, for which a listing says what came back."""

KINDS = ("1 step", "2 steps", "3 steps", "4 steps", "about entity", "about answer", "no body")
BEST_RULES = (1, 2, 3, 5, 10)
COMPARED = (
    *("rule 1", "groups", "squares", "exclusive sum"),
    *("sum, about entity", "sum, about answer"),
)
INPUTS = (
    *(f"{how}, {kind}" for how in ("best", "sum") for kind in KINDS),
    *(f"rule {place}" for place in BEST_RULES),
    *("confidence", "certainty", "support", "cautious", "groups", "group count", "squares"),
    *("exclusive best", "exclusive sum", "ways best", "ways sum", "ways mean"),
    *(f"behind in {name}" for name in COMPARED),
    *("place", "candidates", "loop", "relation size"),
    *(
        f"{end} {what}"
        for end in ("entity", "answer")
        for what in ("facts", "has none", "appetite", "opposite facts", "degree", "mean facts")
    ),
)
"""What the ranker weighs. A change to the meaning of any needs a new version."""
OF_THE_BEST = (
    *("confidence", "certainty", "rule 1", "cautious", "groups", "loop", "relation size"),
    *("answer has none", "answer appetite", "answer mean facts"),
    *(name for name in INPUTS if name.startswith("entity")),
)
LACK_INPUTS = (*OF_THE_BEST, "best chance", "any chance")
"""What tells how many answers a question lacks: its best candidate, and the ranker's verdict."""


@dataclass(frozen=True, eq=False)
class Network:
    """A linear model, with one small hidden layer beside it."""

    weights: NDArray[np.float64]
    """A row for each input. The first column goes straight to the output, and each other one to
    a hidden unit."""
    hidden: NDArray[np.float64]
    """What each hidden unit adds to the output."""
    biases: Mapping[Term, NDArray[np.float64]]
    """For each relation, a row for questions that name the subject, and one for the object."""


class Returns(NamedTuple):
    """What became of one relation's hidden facts. The lists have a number for each level's band."""

    hidden: int
    came_back: Sequence[int]
    expected: Sequence[float]
    """How many true new facts they stand for."""


@dataclass(frozen=True)
class Combination:
    """Without networks, there was too little to learn from."""

    ranker: Network | None
    """Which candidate is the answer, if the question lacks one."""
    lack: Network | None
    """How many answers the question lacks."""
    returns: Mapping[Term, Returns]


@dataclass(frozen=True)
class Model:
    rules: Mapping[Term, Sequence[Family]]
    combinations: Mapping[float, Combination]
    """Each is for the rules of at least that confidence."""
