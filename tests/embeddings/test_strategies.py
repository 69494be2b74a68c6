import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparqlkg.embeddings.settings import Settings
from sparqlkg.embeddings.strategies import (
    Cluster,
    Neighbour,
    best_threshold,
    filtered_rank,
    standings,
)
from sparqlkg.errors import InputError
from sparqlkg.model.embeddings import Fact, Relation
from tests.embeddings import oracle

RELATIONS = st.sampled_from([Relation(name) for name in "pqrs"])


def neighbours_of(distances):
    return [Neighbour(far, Fact("h", relation, "t")) for far, relation in sorted(distances)]


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 6), st.booleans()), min_size=1))
def test_no_threshold_is_right_more_often(judged):
    def right(threshold):
        return sum((distance <= threshold) == truth for distance, truth in judged)

    assert right(best_threshold(judged)) == max(right(half / 2) for half in range(15))


def test_the_threshold_lies_midway():
    assert best_threshold([(1, True), (2, True), (6, False), (7, False)]) == 4


@pytest.mark.parametrize(("strategy", "distance"), [("min", 1), ("mean", 3), ("max", 6)])
def test_the_distance_to_a_cluster(strategy, distance):
    assert Cluster(np.array([2, 1, 6], np.float32), None).distance(strategy) == distance


@settings(max_examples=200)
@given(
    st.lists(st.tuples(st.integers(0, 5), RELATIONS), min_size=1),
    st.sets(RELATIONS, max_size=2),
    st.integers(1, 10),
)
def test_the_rank_is_the_oracles(distances, also_true, k):
    answer = distances[0][1]
    found = filtered_rank(standings(neighbours_of(distances), k), answer, also_true)
    assert found == oracle.rank(distances, answer, also_true, k)


def test_min_takes_the_nearest_and_k_mode_the_commonest():
    p, q = Relation("p"), Relation("q")
    neighbours = neighbours_of([(1, p), (2, q), (3, q), (4, p), (5, p)])
    assert list(standings(neighbours, 1)) == [p, q]
    assert list(standings(neighbours, 3).items()) == [(q, (2, 2)), (p, (1, 1))]


def test_a_reversed_relation_is_no_rival():
    p, backwards = Relation("p"), Relation("q", True)
    assert filtered_rank(standings(neighbours_of([(1, backwards), (2, p)]), 1), p, ()) == 1


def test_the_margin_must_suit_the_encoder(caplog):
    def margin(wanted, length):
        return Settings("triples", "e", 1, None, 1, 1, 0, wanted, False, 0, 0).margin_for(length)

    assert (margin(None, 7), margin(1.5, 1), caplog.text) == (5, 1.5, "")
    assert margin(None, 1) == 1
    assert "at most about 2.0 apart, so the margin is 1 instead of 5" in caplog.text
    with pytest.raises(InputError, match="cannot meet --margin 5"):
        margin(5, 1)
