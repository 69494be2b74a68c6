"""What the judge knows about a pair. No feature names a domain, a property or a side."""

from sparqlkg.shared.arrays import Floats

Features = dict[str, Floats]
"""NaN stands for a feature that does not apply."""

NO_RIVAL = -20.0
"""The score of a rival that is not there."""
TIE = 0.01
"""Scores that differ by less are the same."""
