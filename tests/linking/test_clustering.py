"""The parts of `dedupe`, each against a brute-force oracle."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.special import expit

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.key_join import join_on_rare_keys
from sparqlkg.linking.clustering.chances import fit_curve
from sparqlkg.linking.clustering.contest import contest
from sparqlkg.linking.clustering.linkage import link_by_average
from sparqlkg.linking.clustering.memory import Remembered
from sparqlkg.linking.clustering.partition import Partition
from sparqlkg.shared.arrays import pairs_of

SIZE = 9
EVERY_PAIR = pairs_of(combinations(range(SIZE), 2))
PAIRS = st.lists(st.sampled_from([*combinations(range(SIZE), 2)]), max_size=6)


def listed(pairs):
    return [*zip(pairs.left.tolist(), pairs.right.tolist(), strict=True)]


def clusters_of(labels):
    return [np.flatnonzero(labels == each).tolist() for each in np.unique(labels)]


def linked(table, start, cut):
    nearby = pairs_of(combinations(range(len(table)), 2))
    return clusters_of(link_by_average(start, lambda _: nearby, lambda x, _: table[x], cut).labels)


@given(st.integers(0, 10**6), PAIRS, st.floats(0.3, 0.8))
def test_no_join_is_forbidden_or_left_out(seed, forbidden, cut):
    table = np.random.default_rng(seed).random((SIZE, SIZE))
    table = (table + table.T) / 2
    start = Partition(SIZE)
    for one, other in forbidden:
        start.restrict(one, {one}, set())
        start.restrict(other, set(), {one})
    found = linked(table, start, cut)

    def is_allowed(members):
        return not any({*pair} <= {*members} for pair in forbidden)

    assert all(map(is_allowed, found))
    assert all(any(table[a, b] >= cut for b in x if b != a) for x in found if x[1:] for a in x)
    for one, other in combinations(found, 2):
        firsts = product(one[: tuning.LINKAGE_SAMPLE], other[: tuning.LINKAGE_SAMPLE])
        assert np.mean([table[pair] for pair in firsts]) < cut or not is_allowed(one + other)


@given(st.permutations([0] * 12 + [1] * 12 + [2] * 2 + [3]), st.integers(0, 11), st.integers(0, 11))
def test_one_bad_link_does_not_join_two_large_clusters(truth, one, other):
    truth = np.array(truth)
    table = np.where(truth[:, None] == truth, 0.9, 0.05)
    one, other = np.flatnonzero(truth == 0)[one], np.flatnonzero(truth == 1)[other]
    table[one, other] = table[other, one] = 1
    found = linked(table, Partition(len(truth)), 0.5)

    def without_those(clusters):
        return {frozenset(each) - {one, other} for each in clusters} - {frozenset()}

    assert without_those(found) == without_those(clusters_of(truth))


@given(PAIRS)
def test_in_a_contest_each_member_has_one_partner_at_each_end(joins):
    partition = Partition(SIZE)
    for pair in joins:
        partition.join(*pair)
    labels = partition.labels
    between = EVERY_PAIR.take(labels[EVERY_PAIR.left] != labels[EVERY_PAIR.right])
    pairs, in_ring = contest(labels, between)
    members = sorted(x for each in clusters_of(labels) if each[1:] for x in each)
    assert [sorted(ends) for ends in pairs.take(in_ring)] == [members, members]
    assert all(a != b and labels[a] == labels[b] for a, b in listed(pairs.take(in_ring)))
    rivals = {(a, b) for a, b in product(range(SIZE), repeat=2) if labels[a] != labels[b]}
    assert {*listed(pairs.take(~in_ring))} == rivals


@pytest.mark.parametrize("seed", range(3))
def test_a_join_of_one_side_gives_each_pair_once(run, seed):
    holds = np.random.default_rng(seed).random((15, 30)) < 0.08
    matrix = sparse.csr_array(holds.astype(np.float32))
    pairs, holders = join_on_rare_keys(run, (matrix, matrix))
    expected = [(a, b) for a, b in combinations(range(15), 2) if (holds[a] & holds[b]).any()]
    assert sorted(tuple(sorted(each)) for each in listed(pairs)) == expected
    assert holders[0].tolist() == [n if n > 1 else 0 for n in holds.sum(axis=0)]


@given(st.lists(PAIRS, max_size=4))
def test_a_value_is_computed_once(questions):
    asked = []

    def compute(pairs):
        asked.extend(listed(pairs))
        return pairs.left * 100.0 + pairs.right

    remembered = Remembered(compute)
    for pairs in questions:
        both_ways = pairs_of([*pairs, *(each[::-1] for each in pairs)])
        assert remembered(both_ways).tolist() == [a * 100 + b for a, b in pairs] * 2
    assert sorted(asked) == sorted({each for pairs in questions for each in pairs})


def test_the_curve_follows_the_verdicts():
    scores = np.linspace(-20, 40, 2000)
    assert fit_curve(scores, expit(0.4 * scores - 3), np.ones(2000)) == pytest.approx(
        (0.4, -3), rel=0.05
    )
