"""How a pair stands beside the links that are known to be right."""

import numpy as np

from sparqlkg.linking.decision.features import Features
from sparqlkg.shared.arrays import Floats, Ints, Mask


def known_features(is_known: Mask, scores: Floats, likeness: Floats, at: Ints) -> Features:
    """Known links show how little two partners may agree."""
    if not is_known.any():
        return {}
    found = {"run: known links": np.full(len(at), np.log(is_known.sum()))}
    for name, values in (("score", scores), ("likeness", likeness)):
        known = np.sort(values[is_known])
        places = np.searchsorted(known, values[at], "right")
        found[f"place among known links by {name}"] = (places + 0.5) / (len(known) + 1)
        found[f"{name} beside known links"] = values[at] - np.median(known)
    return found
