"""`embed relations` and `embed classify`, with an encoder that needs no torch."""

import json
import statistics

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparqlkg
from sparqlkg.embeddings import calibration, index
from tests.embeddings import oracle
from tests.embeddings.oracle import ATLAS, EX, triples
from tests.support import FIXTURES


def table(path, rows):
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path


@settings(max_examples=25)
@given(triples, triples, triples, st.sampled_from([1, 3, 10]))
def test_ranks_are_the_oracles(untrained, tmp_path, monkeypatch, train, test, valid, k):
    monkeypatch.setattr(index, "_FIRST_DEPTH", 2)  # so that the search has to go deeper
    monkeypatch.setattr(index, "_DEEPENING", 2)
    model = untrained("relations", table(tmp_path / "train.tsv", train))
    relations, ranks = {relation for _, relation, _ in train}, []
    for head, answer, tail in test:
        distances = [(oracle.distance(f"{head}, {tail}", f"{h}, {t}"), r) for h, r, t in train]
        true = {r for h, r, t in train | test | valid if (h, t) == (head, tail)}
        is_known = answer in relations
        ranks.append(oracle.rank(distances, answer, true, k) if is_known else len(relations) + 1)
    scores = sparqlkg.embed_relations(
        model,
        test=table(tmp_path / "test.tsv", test),
        valid=table(tmp_path / "valid.tsv", valid),
        **({"strategy": "min"} if k == 1 else {"k": k}),
    )
    assert scores.mean_rank == pytest.approx(statistics.mean(ranks))
    assert scores.hits_at_1 == ranks.count(1) / len(ranks)


@settings(max_examples=40)
@given(triples, triples, st.sampled_from([min, statistics.mean, max]), st.booleans(), st.booleans())
def test_distances_and_accuracy_are_the_oracles(
    untrained, tmp_path, train, test, aggregate, reverse, head_only
):
    model = untrained("triples", table(tmp_path / "train.tsv", train), reverse=reverse)
    marked = [(*triple, 1 if at % 2 else -1) for at, triple in enumerate(sorted(test))]
    asked = {"threshold": 4, "strategy": aggregate.__name__, "head_only": head_only}
    result = sparqlkg.embed_classify(model, test=table(tmp_path / "test.tsv", marked), **asked)
    indexed = {*train, *map(oracle.backwards, train if reverse else ())}
    right = 0
    for (*triple, mark), found in zip(marked, result, strict=True):
        distance = oracle.triple_distance(indexed, triple, aggregate, reverse and not head_only)
        if distance is None:
            assert (found.verdict, found.distance, found.nearest) == ("unknown", None, None)
        else:
            assert found.distance == pytest.approx(distance, abs=1e-4)
            right += (distance <= 4) == (mark == 1)
    assert result.accuracy == right / len(marked)


@pytest.mark.parametrize("head_only", [False, True])
def test_a_model_tunes_on_distances_that_leave_out_the_fact_itself(
    untrained, tmp_path, monkeypatch, head_only
):
    def signed_sum(judged):
        return sum(distance * (3 if truth else -1) for distance, truth in judged)

    monkeypatch.setattr(calibration, "best_threshold", signed_sum)
    # Each relation has two objects, so a fact has one false twin. So few facts are all tuned on.
    train = [(f"e{n}", f"r{m}", f"v{m}{n >> m & 1}") for n in range(8) for m in range(3)]
    indexed, judged = {*train, *map(oracle.backwards, train)}, []
    for fact in train:
        others = indexed - {fact, oracle.backwards(fact)}
        for triple in ((*fact[:2], fact[2][:2] + last) for last in "01"):
            distance = oracle.triple_distance(others, triple, min, not head_only)
            judged.append((distance, triple == fact))
    model = untrained("triples", table(tmp_path / "train.tsv", train), reverse=True)
    own = sparqlkg.embed_classify(model, *train[0], head_only=head_only).threshold
    assert own == pytest.approx(signed_sum(judged), abs=1e-3)


def test_the_threshold_is_tuned_on_the_validation_file(untrained, cli, tmp_path):
    model = untrained("triples")
    known, new = ([f"{EX}France", f"{EX}speaks", EX + each] for each in ("French", "Thai"))
    valid = table(tmp_path / "valid.tsv", [(*known, 1), (*new, -1), ("nobody", "is", "here", 1)])
    found = json.loads(
        cli("embed", "classify", model, "--test", valid, "--valid", valid, "--json").out
    )
    distance = sparqlkg.embed_classify(model, *new).triples[0].distance
    assert found == {
        "accuracy": 2 / 3,
        "threshold": pytest.approx(distance / 2),
        "strategy": "min",
        "unknown": 1,
        "tested": 3,
    }


def test_a_test_file_without_marks_gets_false_triples(untrained, caplog):
    result = sparqlkg.embed_classify(untrained("triples"), test=ATLAS / "test.tsv")
    assert [each.truth for each in result] == [True] * 32 + [False] * 32
    assert result.threshold > 0
    assert "32 were made up" in caplog.text


def test_an_unknown_head_is_reported_and_reversing_makes_it_known(untrained, cli):
    question = "embed", "classify", untrained("triples"), "French", "speaks", "Peru"
    assert "0 true, 0 false, 1 unknown." in cli(*question).out
    untrained("triples", reverse=True)
    nearest = json.loads(cli(*question, "--json").out)["triples"][0]["nearest"]
    assert (nearest["relation"], nearest["object"]) == (f"{EX}speaks", f"{EX}French")


def test_a_new_head_is_judged_by_the_facts_of_the_object(untrained, cli):
    question = "embed", "classify", untrained("triples", reverse=True), "Utopia", "speaks", "French"
    (checked,) = json.loads(cli(*question, "--json").out)["triples"]
    assert checked["verdict"] != "unknown"
    assert checked["nearest"]["object"] == f"{EX}French"
    assert "0 true, 0 false, 1 unknown." in cli(*question, "--head-only").out


@pytest.mark.parametrize("extension", ["tsv", "jsonl", "json", "ttl", "nt"])
@pytest.mark.parametrize("argument", ["facts", "test"])
def test_the_output_of_complete_gets_a_second_opinion(untrained, tmp_path, extension, argument):
    people, path = FIXTURES / "completion" / "people.ttl", tmp_path / f"new.{extension}"
    new = sparqlkg.complete(people, rules=people.with_name("rules.tsv"), output=path)
    model = untrained("triples", people)
    argument = "facts" if extension == "nt" else argument  # it does not say where it is from
    checked = sparqlkg.embed_classify(model, threshold=3, **{argument: path})
    assert len(new) > 1
    assert [(each.subject, each.relation, each.object) for each in checked] == [
        (each.subject, each.relation, each.object) for each in new
    ]
    assert checked.accuracy is None
    if extension not in ("ttl", "nt"):
        scores = [each.score for each in new]
        assert [each.rule_score for each in checked] == pytest.approx(scores, abs=1e-5)


@pytest.mark.parametrize("name", ["Peru", ":Peru", "ex:Peru", f"<{EX}Peru>", f"{EX}Peru", "peru"])
def test_a_pair_gets_relations_with_their_nearest_facts(untrained, name):
    ranking = sparqlkg.embed_relations(
        untrained("relations"), name, "Spanish", strategy="min", top=3
    )
    best = ranking.relations[0]
    assert (ranking.subject, len(ranking)) == (f"{EX}Peru", 3)
    assert (best.relation, best.known, best.votes) == (f"{EX}speaks", True, 1)
    assert best.reasons[0].text == "Peru –speaks→ Spanish"
    assert best.reasons[0].distance == pytest.approx(0, abs=0.01)
    assert all(fact.relation == each.relation for each in ranking for fact in each.reasons)
    assert not ranking.relations[1].known


def test_a_new_entity_is_read_by_its_words_or_its_label(untrained, tmp_path, caplog):
    model, labels = untrained("relations"), table(tmp_path / "labels.tsv", [("q9", "Peru")])
    plain = sparqlkg.embed_relations(model, "q9", "Spanish", strategy="min")
    assert "The model has no 'q9'" in caplog.text
    labelled = sparqlkg.embed_relations(model, "q9", "Spanish", strategy="min", labels=labels)
    assert labelled.relations[0].distance < 0.01 < plain.relations[0].distance


def test_data_stays_text_in_a_spreadsheet(untrained, cli, tmp_path):
    train = table(tmp_path / "train.tsv", [("=a", "=p", "b"), ("=a", "q", "c"), ("d", "=p", "e")])
    output = tmp_path / "out.tsv"
    cli("embed", "relations", untrained("relations", train), "=a", "b", "-o", output)
    assert output.read_text(encoding="utf-8").splitlines()[1].startswith("'=p\tfalse\ttrue\t2\t")
    model = untrained("triples", train)
    cli("embed", "classify", model, "--facts", train, "--threshold", "0", "-o", output)
    assert output.read_text(encoding="utf-8").splitlines()[1] == (
        "'=a\t'=p\tb\ttrue\t0\t'=a –=p→ b\t\t"
    )


@pytest.mark.parametrize(
    ("task", "arguments", "cause"),
    [
        ("relations", "classify a b c", "trained with --task triples"),
        ("triples", "relations a b", "trained with --task relations"),
        ("relations", "relations a", "two entities"),
        ("relations", "relations a b --valid v.tsv", "Give --test too"),
        ("relations", "relations a b --k 0", "--k must be"),
        ("relations", "relations a b --strategy mean", "one of k-mode, min"),
        ("relations", "relations --test absent.tsv", "no such file"),
        ("relations", "relations a b -o x.png", "unknown output format"),
        ("triples", "classify", "a subject, a relation and an object"),
        ("triples", "classify a b c --facts x.tsv", "a subject, a relation and an object"),
        ("triples", "classify a b c --threshold nan", "--threshold must be"),
        ("triples", "classify a b c --threshold 1 --valid v.tsv", "not both"),
        ("triples", "classify a b c --valid true.tsv", "needs true and false triples"),
    ],
)
def test_bad_usage_names_its_cause(untrained, cli, tmp_path, monkeypatch, task, arguments, cause):
    monkeypatch.chdir(tmp_path)
    table(tmp_path / "true.tsv", [(f"{EX}Peru", "p", "b", 1)])
    command, *rest = arguments.split()
    outcome = cli("embed", command, untrained(task), *rest)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
