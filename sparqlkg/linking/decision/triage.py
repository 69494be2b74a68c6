"""Most of very many candidates are hopeless. A sample shows which, so they are not compared."""

from dataclasses import dataclass

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.decision.features import NO_RIVAL
from sparqlkg.linking.scoring import Dataset, Scorer, scores_of
from sparqlkg.model.linker import Linker
from sparqlkg.shared.arrays import Floats, Pairs, is_best


@dataclass(frozen=True)
class Triage:
    bar: float = 0
    """A pair that is less alike is hopeless, unless it is the best of both its entities."""
    usual: float = NO_RIVAL
    """The score of such a pair."""
    floor: float = -np.inf
    """A pair with a lower score is not judged."""

    @classmethod
    def learn(cls, sample: Scorer, linker: Linker) -> "Triage":
        """In graphs with edges, any pair may be lifted by its neighbours."""
        if all(side.neighbours for side in sample.dataset.sides):
            return cls()
        scores, likeness = sample.scores(linker), sample.likeness
        # The least alike of all may be a false link.
        least = np.quantile(np.append(likeness[scores > 0], 1), 1 / tuning.TRUSTED_LINKS)
        at = np.flatnonzero(likeness < tuning.HOPELESS * least)
        at = at[np.argsort(likeness[at], kind="stable")]
        strays = np.cumsum(scores[at] >= NO_RIVAL) / np.arange(1, len(at) + 1)
        at = at[: np.flatnonzero(strays <= tuning.STRAY_RIVALS).max(initial=-1) + 1]
        if len(at) < tuning.RANDOM_PAIRS:
            return cls(floor=NO_RIVAL)
        return cls(float(likeness[at[-1]]), float(np.median(scores[at])), NO_RIVAL)

    def scores(self, dataset: Dataset, linker: Linker, pairs: Pairs) -> Floats:
        likeness = dataset.likeness.of(pairs)
        is_compared = is_best(pairs.left, likeness) & is_best(pairs.right, likeness)
        is_compared |= likeness >= self.bar
        is_compared |= pairs.among(dataset.known_same) | pairs.among(dataset.known_different)
        scores = self.usual + likeness - self.bar
        scores[is_compared] = scores_of(dataset, linker, pairs.take(is_compared))
        return scores
