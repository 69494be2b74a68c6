"""The questions about clashes that the search for keys asks."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sparqlkg.keys.census import Census
from sparqlkg.keys.sets import PropertySet, singles
from sparqlkg.terms import Term, unlabelled

_SAMPLED_PAIRS = 100


@dataclass(frozen=True)
class Verdicts:
    keys: dict[PropertySet, int]
    """The candidates that hold, each with its number of exceptions."""
    non_keys: list[PropertySet]
    """Those that fail, and any larger non-keys that came to light."""


def judge(census: Census, candidates: Sequence[PropertySet], exceptions: int) -> Verdicts:
    clashing = _count_clashing(census, candidates, exceptions)
    failed = [each for each in candidates if clashing[each] > exceptions]
    return Verdicts(
        keys={each: count for each, count in clashing.items() if count <= exceptions},
        non_keys=failed + _larger_non_keys(census, failed, exceptions),
    )


def clashing_groups(census: Census, key: PropertySet) -> tuple[tuple[Term, ...], ...]:
    """The groups of entities that share their values. A blank node shows as `[]`."""
    sharing = defaultdict[tuple[Term, ...], set[Term]](set)
    for entity, *values in census.graph.iterate("keys/exceptions", plan=census.plan(key)):
        sharing[tuple(values)].add(entity)
    groups = {frozenset(group) for group in sharing.values()}
    return tuple(sorted(tuple(sorted(map(unlabelled, group))) for group in groups))


def _count_clashing(
    census: Census, candidates: Sequence[PropertySet], exceptions: int
) -> dict[PropertySet, int]:
    counts = dict.fromkeys(candidates, 0)
    doubtful = [each for each in candidates if census.support(each) > 1]
    if doubtful:
        plans = [census.plan(each) for each in doubtful]
        limit = min(exceptions, census.size)
        for at, count in census.graph.select("keys/clashes", plans=plans, exceptions=limit):
            if at:  # some engines give one unbound row where there is no group
                counts[doubtful[int(at)]] = int(count)
    return counts


def _larger_non_keys(
    census: Census, failed: Sequence[PropertySet], exceptions: int
) -> list[PropertySet]:
    """Without this look ahead, duplicates with n properties would cost 2^n candidates."""
    if not failed:
        return []
    samples = _agreements(census, failed, _SAMPLED_PAIRS + min(exceptions, census.size))
    if exceptions < 2:  # one pair is proof enough
        return [agreed for sample in samples for agreed in sample]
    guesses = {_widely_shared(sample, exceptions // 2 + 1) for sample in samples} - {*failed}
    clashing = _count_clashing(census, sorted(guesses), exceptions)
    return [guess for guess, count in clashing.items() if count > exceptions]


def _agreements(
    census: Census, failed: Sequence[PropertySet], pairs: int
) -> list[list[PropertySet]]:
    """For each non-key, the properties on which each of some clashing pairs agrees."""
    bits = {name: 1 << index for index, name in enumerate(census.properties)}
    samples = defaultdict[str, dict[tuple[Term, Term], PropertySet]](dict)
    plans = [census.plan(each) for each in failed]
    for at, one, other, name in census.graph.iterate("keys/agreements", plans=plans, pairs=pairs):
        samples[at][one, other] = samples[at].get((one, other), 0) | bits.get(name, 0)
    return [[*sample.values()] for sample in samples.values()]


def _widely_shared(agreements: list[PropertySet], pairs: int) -> PropertySet:
    """A large set, chosen greedily, on which that many pairs agree, or else all of them."""
    needed, chosen = min(pairs, len(agreements)), 0
    while tally := Counter(bit for agreed in agreements for bit in singles(agreed & ~chosen)):
        [(bit, count)] = tally.most_common(1)
        if count < needed:
            break
        chosen |= bit
        agreements = [agreed for agreed in agreements if agreed & bit]
    return chosen
