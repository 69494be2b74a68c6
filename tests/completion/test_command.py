import csv
import json
import subprocess
import sys

import pytest
import rdflib

from sparqlkg.rules.completion.complete import complete
from tests.support import FIXTURES

PEOPLE, RULES = FIXTURES / "completion" / "people.ttl", FIXTURES / "completion" / "rules.tsv"
EX = rdflib.Namespace("http://example.org/")


def written(cli, path):
    assert cli("complete", PEOPLE, "--rules", RULES, "-o", path).status == 0
    return path.read_text()


def test_a_question_shows_the_answer_its_rule_and_the_facts(cli):
    outcome = cli("complete", PEOPLE, "--rules", RULES, "--subject", "eve", "--relation", "livesIn")
    assert [line.strip() for line in outcome.out.splitlines()[:3]] == [
        "0.800  livesIn(Eve Adams, paris)  [1 rule]",
        "0.800  worksAt(?a, ?c) & basedIn(?c, ?b) => livesIn(?a, ?b)",
        "as worksAt(Eve Adams, acme) & basedIn(acme, paris)",
    ]


@pytest.mark.parametrize("name", ["fay", ":fay", str(EX.fay), f"<{EX.fay}>"])
def test_an_entity_has_several_spellings(source, name):
    place, graph = source(PEOPLE.read_text())
    (answer,) = complete(place, graph=graph, rules=RULES, subject=name)
    assert answer.object == str(EX.ghent)


def test_mined_rules_fill_the_gaps(source):
    place, graph = source(PEOPLE.read_text())
    found = complete(place, graph=graph, relations="livesIn")
    assert [fact.text for fact in found] == ["livesIn(fay, ghent)", "livesIn(Eve Adams, paris)"]


def test_tsv_has_scores_rules_and_facts(cli, tmp_path):
    first, second = csv.DictReader(written(cli, tmp_path / "x.tsv").splitlines(), delimiter="\t")
    assert (first["subject"], first["score"], first["rule_count"]) == (str(EX.fay), "0.8", "2")
    assert first["because"] == "worksAt(fay, bolt) & basedIn(bolt, ghent) | speaks(fay, dutch)"
    assert second["rules"] == RULES.read_text().splitlines()[1].split("\t")[0]


def test_rdf_has_the_facts_and_turtle_their_reasons(cli, tmp_path):
    facts = {(EX.fay, EX.livesIn, EX.ghent), (EX.eve, EX.livesIn, EX.paris)}
    assert set(rdflib.Graph().parse(data=written(cli, tmp_path / "x.nt"), format="nt")) == facts
    turtle = rdflib.Graph().parse(data=written(cli, tmp_path / "x.ttl"))
    assert facts < set(turtle)
    rows = turtle.query(
        "SELECT ?score ?by WHERE { [ rdf:subject ?who ; c:score ?score ; "
        "c:reason/c:firedBy/rdf:object ?by ] }",
        initBindings={"who": EX.eve},
    )
    assert {(float(score), by) for score, by in rows} == {(0.8, EX.acme), (0.8, EX.paris)}


def test_json_and_json_lines_hold_the_same_facts(cli, tmp_path):
    facts = json.loads(cli("complete", PEOPLE, "--rules", RULES, "--json").out)["facts"]
    lines = map(json.loads, written(cli, tmp_path / "x.jsonl").splitlines())
    assert list(lines) == [fact | {"format_version": 1} for fact in facts]
    assert facts[0]["reasons"][1]["facts"] == [[str(EX.fay), str(EX.speaks), str(EX.dutch)]]


def test_test_reports_misses_and_notes_facts_that_the_graph_has(cli, tmp_path):
    test = tmp_path / "test.ttl"
    test.write_text(
        f"PREFIX : <{EX}> :ada :livesIn :paris . :zed :likes :tea . [] :livesIn :rome ."
    )
    outcome = cli("complete", PEOPLE, "--rules", RULES, "--test", test, "--json")
    assert "holds 1 of the test facts" in outcome.err
    # Asked who lives in Paris, Ada ties with Eve.
    assert json.loads(outcome.out) == pytest.approx(
        {"mrr": (1 + 1 / 1.5) / 6, "hits@1": 1 / 6, "hits@3": 2 / 6, "hits@10": 2 / 6}
        | {"questions": 6, "unreached": 4}
    )


def scores(tmp_path, facts, rules, **options):
    (tmp_path / "graph.tsv").write_text(facts.replace(" ", "\t").replace(";", "\n"))
    (tmp_path / "rules.txt").write_text(rules)
    found = complete(tmp_path / "graph.tsv", rules=tmp_path / "rules.txt", **options)
    return {(fact.subject, fact.object): fact.score for fact in found}


def test_anyburl_rules_are_smoothed_and_bind_distinct_entities(tmp_path):
    facts = "ann in club;bea in club;cy knows di"
    rules = "15\t10\t0.67\tknows(X,Y) <= in(X,A), in(Y,A)\n5\t5\t1.0\tknows(X,di) <= \n"
    assert scores(tmp_path, facts, rules) == {("ann", "bea"): 0.5, ("bea", "ann"): 0.5}
    assert scores(tmp_path, facts, rules, subject="ann") == {
        ("ann", "bea"): 0.5,
        ("ann", "di"): 0.005,
    }


def test_a_rule_without_counts_is_measured_and_a_repeated_rule_counts_once(tmp_path):
    facts, rule = "a p x;a q x;b p x;b q y;c p x", "?a p ?b => ?a q ?b\n"
    found = scores(tmp_path, facts, rule * 2, aggregation="noisy-or")
    assert found == {("b", "x"): 0.5, ("c", "x"): 0.5}
    assert scores(tmp_path, facts, rule, min_confidence=0.5) == found
    assert scores(tmp_path, facts, rule, min_confidence=1) == {}


def test_a_literal_can_be_an_answer_but_never_a_subject(tmp_path):
    facts, header = 'a p "x"@en;b p c', "Rule\tSupport\tPca Body Size\n"
    assert set(scores(tmp_path, facts, header + "?b p ?a => ?a q ?b\t1\t2")) == {("c", "b")}
    rule = header + "?a p ?b => ?a q ?b\t1\t2"
    assert set(scores(tmp_path, facts, rule, object='"x"@en')) == {("a", "x")}
    rule = header + "?b p ?a => ?a q ?b\t1\t2"
    assert not scores(tmp_path, facts, rule, subject='"x"@en')


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--aggregation", "mean"], "--aggregation must be one of learned, max-plus, "),
        (["--min-confidence", "nan"], "from 0 to 1"),
        (["--min-confidence", "1.5"], "from 0 to 1"),
        (["--top", "0"], "--top must be a whole number of at least 1"),
        (["--reasons", "-1"], "--reasons must be a whole number of at least 0"),
        (["--subject", "zed"], "no entity 'zed'"),
        (["--subject", ""], "no entity ''"),
        (["--subject", 'x"> } #'], "no entity"),
        (["--relation", "livesin"], "nearest is livesIn"),
        (["--subject", "eve", "--object", "paris"], "--subject or --object"),
        (["--rules", RULES, "--aggregation", "learned"], "needs mined rules"),
        (["--rules", RULES, "--model", "x.jsonl"], "--rules or --model, not both"),
        (["--rules", RULES, "--save-model", "x.jsonl"], "takes no --rules"),
        (["--save-model", "x.tsv"], "unknown output format"),
        (["--save-model", "x.jsonl", "-o", "x.jsonl"], "also an input"),
        (["--model", RULES], "this is not a model"),
        (["--valid", PEOPLE], "Give --test too"),
        (["--test", PEOPLE, "--subject", "eve"], "takes no --subject"),
        (["--test", "absent.tsv"], "no such file"),
        (["--test", PEOPLE, "-o", "x.ttl"], "unknown output format"),
        (["--rules", RULES, "-o", RULES], "also an input"),
    ],
)
def test_bad_input_is_refused(cli, arguments, message):
    outcome = cli("complete", PEOPLE, *arguments)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_test_file_with_other_names_is_refused(cli, tmp_path):
    (tmp_path / "test.tsv").write_text("eve\tlivesIn\tparis\n")
    outcome = cli("complete", PEOPLE, "--test", tmp_path / "test.tsv")
    assert outcome.status == 2
    assert "none of the test file's relations, such as livesIn" in outcome.err


def test_output_depends_on_neither_workers_nor_hash_seed(monkeypatch):
    outputs = set()
    for number in ("1", "3"):
        monkeypatch.setenv("PYTHONHASHSEED", number)
        arguments = [PEOPLE, "--min-confidence", "0", "--json", "--workers", number]
        command = [sys.executable, "-m", "sparqlkg", "complete", *arguments]
        outputs.add(subprocess.run(command, capture_output=True, check=True).stdout)
    (output,) = outputs
    assert len(json.loads(output)["facts"]) > 2
