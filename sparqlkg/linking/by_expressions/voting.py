"""Turns matches into links: each expression votes for what fits it, with its confidence."""

import math
from collections import defaultdict
from collections.abc import Iterable

from sparqlkg.expressions.shape import Found, filled
from sparqlkg.linking.by_expressions.matching import Agreement, Matches
from sparqlkg.model.expressions import Confidences, TrackRecord
from sparqlkg.model.links import Evidence, Link, property_path
from sparqlkg.terms import Term, text_of

_DIGITS = 6

_Ballot = dict[Agreement, float]
"""The vote for one link, shared out among the leaves that matched."""


def vote(matched: Iterable[tuple[Found, Matches]], saved: Confidences | None = None) -> list[Link]:
    """Link each left entity to those with its highest vote. `saved` is updated in place."""
    ballots = defaultdict[Term, defaultdict[Term, _Ballot]](lambda: defaultdict(dict))
    for found, matches in matched:
        confidence = 1 / len(matches) if saved is None else _updated(saved, found, len(matches))
        for right, agreements in matches.items():
            ballot = ballots[found.entity][right]
            for each in agreements:
                ballot[each] = ballot.get(each, 0) + confidence / len(agreements)
    links = [link for left, own in ballots.items() for link in _winners(left, own)]
    return sorted(links, key=lambda link: (link.left, link.right))


def _updated(saved: Confidences, found: Found, matches: int) -> float:
    """The mean of 1 / matches, over the runs in which something matched."""
    key = found.entity, found.shape.type, filled(found.shape, found.leaves)
    before, runs = saved.get(key, TrackRecord(0.0, 0))
    saved[key] = TrackRecord((before * runs + 1 / matches) / (runs + 1), runs + 1)
    return saved[key].confidence


def _winners(left: Term, ballots: dict[Term, _Ballot]) -> list[Link]:
    """A link's confidence is its share of the entity's votes."""
    votes = {right: math.fsum(ballot.values()) for right, ballot in ballots.items()}
    best, total = max(votes.values()), math.fsum(votes.values())
    return [
        Link(text_of(left), text_of(right), round(own / total, _DIGITS), _evidence(ballots[right]))
        for right, own in votes.items()
        if math.isclose(own, best)
    ]


def _evidence(ballot: _Ballot) -> tuple[Evidence, ...]:
    return tuple(
        Evidence(
            tuple(map(text_of, each.left_path)),
            property_path(each.right_path),
            text_of(each.left_value),
            text_of(each.right_value),
            each.similarity,
            round(ballot[each], _DIGITS),
        )
        for each in sorted(ballot, key=lambda each: (-round(ballot[each], _DIGITS), each))
    )
