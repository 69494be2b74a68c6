"""The stages of the automatic linker, one by one."""

import json
import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from scripts.benchmarks.generated import generated_tasks
from scripts.judge.examples import example_of, with_known_links
from scripts.judge.fitting import as_json, fit
from sparqlkg.linking import tuning
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.blocking.candidates import Candidates
from sparqlkg.linking.decision.contenders import find_contenders
from sparqlkg.linking.decision.copies import choose_with_copies
from sparqlkg.linking.decision.judge import Judge, shipped_judge
from sparqlkg.linking.describe.identifiers import is_running_number
from sparqlkg.linking.learning.ranking import fit_scales
from sparqlkg.linking.learning.seeds import find_seeds
from sparqlkg.linking.pipeline import rank
from sparqlkg.linking.preparation import prepare
from sparqlkg.linking.scoring import Scorer
from sparqlkg.shared.arrays import distinct_places, pairs_of
from sparqlkg.shared.placeholders import find_placeholders
from sparqlkg.shared.selection import open_selection
from tests.linking.tables import diagonal, files, houses, people


def prepared(run, folder, left, right):
    sides = zip(("left", "right"), files(folder, left, right), strict=True)
    return prepare(run, [open_selection(run, *each, None, None) for each in sides], Settings())


def rows_of(sides, pairs):
    ends = (side.terms[own] for side, own in zip(sides, pairs, strict=True))
    return {tuple(int(x[:-1].split(".")[-1]) for x in pair) for pair in zip(*ends, strict=True)}


@pytest.mark.parametrize(
    ("texts", "is_one"),
    [
        ([str(n) for n in range(3)], True),
        ([f"C-{n:05}" for n in range(700, 760, 2)], True),
        ([f"{n}.0" for n in range(1, 20)], True),
        (["1984", "1985", "1987"], False),
        ([str(year) for year in range(1950, 2010, 3)], False),
        ([str(n**3) for n in range(20)], False),
        ([str(n // 2) for n in range(40)], False),
    ],
)
def test_running_numbers(texts, is_one):
    assert is_running_number([(at, f'"{text}"') for at, text in enumerate(texts)]) == is_one


def test_placeholders_by_list_and_by_behaviour():
    dates = {f"1970-02-{day:02}": 1 for day in range(1, 29)}
    assert find_placeholders({**dates, "1111-11-11": 9, "n/a": 1}) == {"1111-11-11", "n/a"}
    # In a column of few values, a common one is just that.
    assert find_placeholders({"France": 80, "Spain": 6, "Italy": 3, "0.00": 1}) == set()


def test_blocking_keeps_each_partner_and_a_few_rivals(run, tmp_path):
    found = prepared(run, tmp_path, people(200), people(200))
    pairs = Candidates(run, found.sides, found.table).pairs
    assert rows_of(found.sides, pairs) >= diagonal(200)
    assert pairs.size <= 2 * 200 * tuning.CANDIDATES


def test_close_siblings_give_seeds(run, tmp_path):
    dataset, ranking = rank(run, prepared(run, tmp_path, houses(60), houses(60)))
    seeds = ranking.pairs.take(find_seeds(Scorer(dataset, ranking.pairs)))
    assert rows_of(dataset.sides, seeds) == diagonal(60)


@given(st.lists(st.floats(-4, 4), min_size=12, max_size=12))
def test_the_ranking_weights_are_the_best_by_a_plain_softmax(cells):
    parts, likeness = np.array(cells[:6]), np.abs(cells[6:]) / 4
    groups, wins = np.arange(6) // 3, np.arange(6) % 3 == 0
    (mean, spread), (typical, reach) = tuning.COMMON_SCALE, tuning.LIKENESS_WEIGHT

    def loss(scale, weight):
        odds = np.exp(scale * parts + weight * likeness)
        misfit = -sum(math.log(odds[at] / odds[at : at + 3].sum()) for at in (0, 3))
        off = (math.log(scale) - mean) ** 2 / (spread**2 + tuning.OWN_SCALE_SPREAD**2)
        return misfit + off / 2 + ((weight - typical) / reach) ** 2 / 2

    matrix = sparse.csr_array(parts[:, None])
    (scale,), weight = fit_scales(matrix, likeness, np.zeros(6), groups, wins, 1)
    grid = product(np.geomspace(0.05, 5, 20), np.linspace(0, 8, 20))
    assert loss(scale, weight) <= min(loss(*each) for each in grid) + 0.01


def test_leads_and_decoys_against_plain_loops(run, tmp_path):
    rows = people(45)
    dataset, ranking = rank(run, prepared(run, tmp_path, rows[:30], rows[15:]))
    _, contenders = find_contenders(dataset, ranking)
    scores = dict(zip(zip(*ranking.pairs, strict=True), ranking.scores.clip(-20), strict=True))

    def rival(pair, end):
        return max([-20, *(s for p, s in scores.items() if p[end] == pair[end] and p != pair)])

    best = [p for p, s in scores.items() if s > max(rival(p, 0), rival(p, 1), 0)]
    assert len(best) == 15
    features = contenders.features
    for place in contenders.pairs.find(pairs_of(best)):
        pair = contenders.pairs.left[place], contenders.pairs.right[place]
        leads = sorted(features[f"lead, {end}"][place] for end in ("near", "far"))
        assert leads == pytest.approx(sorted(scores[pair] - rival(pair, end) for end in (0, 1)))
        # No runner-up is as good as a link, and this many best pairs are.
        as_good = sum(scores[each] >= scores[pair] - 1e-9 for each in best)
        assert features["decoys at this score, most"][place] == pytest.approx(
            -math.log(as_good + 1)
        )


def test_the_shipped_judge_reads_the_features_that_there_are(tmp_path):
    tasks = list(generated_tasks(tmp_path, 15, seed=5))
    tasks.append(with_known_links(next(each for each in tasks if each.truth)))
    examples = [x for x in map(example_of, tasks) if x.contenders]
    offered = {name for each in examples for name in each.contenders.features}
    assert {each.feature for each in shipped_judge().inputs} == offered


def test_a_fitted_judge_learns_and_is_written_whole(tmp_path):
    examples = [x for x in map(example_of, generated_tasks(tmp_path, 6, seed=6)) if x.contenders]
    judge = fit(examples, steps=300)
    read = Judge.from_document(json.loads(as_json(judge)))
    verdicts = [read.log_odds(each.contenders) for each in examples]
    assert verdicts[0] == pytest.approx(judge.log_odds(examples[0].contenders))
    is_right = np.concatenate([each.is_right for each in examples])
    assert ((np.concatenate(verdicts) > 0) == is_right).mean() > 1 - is_right.mean() / 4


@given(st.dictionaries(st.tuples(st.integers(0, 3), st.integers(0, 3)), st.integers(1, 9)))
def test_links_with_copies_form_stars_and_leave_no_pair_free(tenths):
    pairs, confidences = pairs_of(tenths), np.array([*tenths.values()]) / 10
    links = {
        p
        for p, is_link in zip(tenths, choose_with_copies(pairs, confidences, 0.3), strict=True)
        if is_link
    }

    def partners(pair, end):
        return sum(each[end] == pair[end] for each in links)

    assert all(tenths[x] >= 3 and 1 in (partners(x, 0), partners(x, 1)) for x in links)
    assert all(partners(x, 0) or partners(x, 1) for x, own in tenths.items() if own >= 3)


@pytest.mark.parametrize(("size", "limit"), [(0, 1), (1, 1), (500, 40), (500, 2**53), (500, 2**62)])
def test_distinct_places_against_numpy(size, limit):
    numbers = np.random.default_rng(0).integers(limit, size=size, endpoint=True)
    expected = np.unique(numbers, return_inverse=True)
    assert [each.tolist() for each in distinct_places(numbers, limit)] == [*map(list, expected)]
