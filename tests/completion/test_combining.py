"""The learned combination, and models that keep it, on a graph whose chances are known."""

import json
import random

import numpy as np
import pytest
from hypothesis import Phase, given, settings

from sparqlkg.errors import InputError
from sparqlkg.formats.rules.models import read_model, write_model
from sparqlkg.rules.completion.combining import evidence, fitting, network
from sparqlkg.rules.completion.combining.network import Examples, fit_ranker, fit_rates, outputs
from sparqlkg.rules.completion.complete import complete
from sparqlkg.rules.completion.learning import paths
from tests.completion.oracle import graphs, turtle
from tests.support import FIXTURES

SAVED = FIXTURES / "completion" / "model-1.jsonl"
HOMES = FIXTURES / "completion" / "homes.tsv"


def table(path, facts):
    path.write_text("".join("\t".join(fact) + "\n" for fact in facts))
    return path


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    """Seven in ten live where they work. One home in ten is missing."""
    chance, facts, missing = random.Random(1), [], []
    for person in range(1_200):
        work = chance.randrange(30)
        home = work if person // 10 % 10 < 7 else (work + chance.randrange(1, 30)) % 30
        facts.append((f"p{person}", "worksIn", f"town{work}"))
        (facts if person % 10 else missing).append((f"p{person}", "livesIn", f"town{home}"))
    folder = tmp_path_factory.mktemp("world")
    graph, model = table(folder / "graph.tsv", facts), folder / "model.jsonl"
    return graph, missing, model, complete(graph, relations="livesIn", save_model=model)


def test_scores_are_probabilities_and_a_second_home_is_unlikely(world):
    _, missing, _, listing = world
    homeless = {subject for subject, _, _ in missing}
    first = [each for each in listing if each.subject in homeless]
    second = [each.score for each in listing if each.subject not in homeless]
    assert (listing.aggregation, len(first)) == ("learned", 120)
    assert np.mean([each.score for each in first]) == pytest.approx(0.7, abs=0.1)
    assert len(second) > 200
    assert max(second) < 0.05
    assert all(each.reasons[0].facts for each in listing)


def test_levels_foretell_what_a_cut_gives(world):
    _, missing, _, listing = world
    for level in listing.levels:
        kept = [(f.subject, f.relation, f.object) for f in listing if f.score >= level.score]
        assert level.facts == len(kept)
        if level.score <= 0.3:
            right = len(set(kept) & set(missing))
            assert level.recall == pytest.approx(right / len(missing), abs=0.12)
            assert level.precision == pytest.approx(right / len(kept), abs=0.12)


def test_a_model_gives_what_mining_again_gives(world, tmp_path):
    graph, missing, model, listing = world
    assert complete(graph, model=model) == listing
    assert complete(graph, relations="livesIn", workers=1) == listing
    test = table(tmp_path / "test.tsv", missing)
    assert complete(graph, model=model, test=test) == complete(graph, test=test)
    best = listing.facts[0]
    assert complete(graph, model=model, subject=best.subject, min_confidence=0.5).facts == (best,)


def test_a_model_answers_without_mining_or_hiding(world, tmp_path):
    graph, _, model, _ = world
    assert complete(graph, model=model, subject="p0", trace=tmp_path).facts[0].score > 0.4
    asked = {path.stem.split("-")[-1] for path in tmp_path.glob("*.rq")}
    assert "matches" in asked
    assert not asked & {"hidden_facts", "constant_support", "path_counts"}


def test_the_fit_sees_neither_the_test_nor_the_validation_file(world, tmp_path):
    graph, missing, model, _ = world
    test, valid = table(tmp_path / "test.tsv", missing[:9]), table(tmp_path / "v.tsv", missing[9:])
    complete(graph, test=test, valid=valid, save_model=tmp_path / "again.jsonl")
    assert (tmp_path / "again.jsonl").read_bytes() == model.read_bytes()


def test_a_listing_shows_where_to_cut(world, cli):
    graph, _, model, listing = world
    shown = cli("complete", graph, "--model", model).out.split("Where to cut")[1]
    last = listing.levels[-1]
    assert f"{last.facts} {last.recall:.3f} {last.precision:.3f}" in " ".join(shown.split())
    document = json.loads(cli("complete", graph, "--model", model, "--json").out)
    assert document["levels"][-1] == vars(last)


def test_a_small_graph_keeps_max_plus_and_says_so(caplog):
    people = FIXTURES / "completion" / "people.ttl"
    found = complete(people)
    assert "Too few hidden facts" in caplog.text
    assert found.aggregation == "max-plus"
    assert found.facts == complete(people, aggregation="max-plus").facts


@settings(max_examples=4, phases=[Phase.generate])
@given(graphs())
def test_any_graph_gets_the_same_probabilities_from_any_store(source, tmp_path, monkeypatch, facts):
    monkeypatch.setattr(fitting, "_FEWEST_RETURNS", 1)
    monkeypatch.setattr(evidence, "_CONTENDERS", 2)
    monkeypatch.setattr(network, "_FEWEST_STEPS", 30)
    monkeypatch.setattr(paths, "_LONGEST", 2)
    place, graph = source(turtle(facts))
    (backwards := tmp_path / "backwards.ttl").write_text(
        "".join(reversed(turtle(facts).splitlines(keepends=True)))
    )
    found = complete(place, graph=graph, min_confidence=0)
    assert found == complete(backwards, min_confidence=0)
    assert all(0 <= each.score <= 1 for each in found)
    formula = complete(backwards, min_confidence=0, aggregation="max")
    assert {(f.text, f.reasons) for f in found} == {(f.text, f.reasons) for f in formula}


def test_the_ranker_finds_planted_odds():
    chance = np.random.default_rng(0)
    rows = chance.normal(size=(4_000, 3, 2)).astype(np.float32)
    noisy = np.column_stack([2 * rows[:, :, 0], np.zeros(4_000)]) + chance.gumbel(size=(4_000, 4))
    is_answer = (noisy.argmax(axis=1)[:, None] == np.arange(3)).ravel().astype(np.float32)
    examples = Examples(rows.reshape(-1, 2), np.full(4_000, 3), np.zeros(4_000, int), ["r"])
    fitted = fit_ranker(examples, is_answer, np.ones(4_000, int), 4)
    found = outputs(fitted, "r", 0, np.array([[-1.0, 1], [0, -1], [1, 0]]))
    assert found == pytest.approx([-2, 0, 2], abs=0.3)


def test_rates_undo_the_sampling():
    kind, events = (
        np.repeat([0, 0, 1, 1], [900, 100, 500, 500]),
        np.repeat([0, 1, 0, 1], [900, 100, 500, 500]),
    )
    examples = Examples(kind[:, None].astype(np.float32), np.ones(2_000, int), 0 * kind, ["r"])
    fitted = fit_rates(examples, events, np.full(2_000, 10.0), 4)
    found = np.exp(outputs(fitted, "r", 0, np.array([[0.0], [1]])))
    assert found == pytest.approx([1 / 90, 1 / 10], rel=0.3)


def test_version_1_keeps_opening_and_is_written_back_as_it_is(tmp_path):
    best = complete(HOMES, model=SAVED, subject="p0", top=1)
    assert (best.aggregation, best.facts[0].text) == ("learned", "livesIn(p0, town0)")
    assert best.facts[0].score == pytest.approx(0.716876, abs=1e-4)
    with (tmp_path / "again.jsonl").open("w") as stream:
        write_model(read_model(SAVED), stream)
    assert (tmp_path / "again.jsonl").read_text() == SAVED.read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "version 2 is newer"),
        ('"families": ', '"families": 1', "incomplete"),
        ('"rule 1": [', '"rule 1": [0, ', "wrong"),
        ('"rule 1"', '"rule one"', "'rule 1' is missing"),
        ('"hidden": [', '"hidden": [NaN, ', "damaged"),
        ('"rules": [[0', '"rules": [[99', "out of range"),
        ('"head": ["?a"', '"head": ["?body"', "not the shape"),
        ('"bodies": [["<', '"bodies": [["} <', "not an RDF term"),
        ('"counts": [[', '"counts": [[7', "out of range"),
        ("]]}\n", "]]\n", "not valid JSON"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, old, new, message):
    (tmp_path / "model.jsonl").write_text(SAVED.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        complete(HOMES, model=tmp_path / "model.jsonl")


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (HOMES, {"relations": "worksIn"}, "without rules for worksIn"),
        (HOMES, {"min_confidence": 0.9}, "weights are for --min-confidence 0.3"),
        (FIXTURES / "films.ttl", {}, "none of the model's relations"),
    ],
)
def test_a_model_refuses_what_it_was_not_saved_for(graph, options, message):
    with pytest.raises(InputError, match=message):
        complete(graph, model=SAVED, **options)
