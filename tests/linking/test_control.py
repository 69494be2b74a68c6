"""Contradictions, known links, saved linkers and explanations."""

import json
import random

import pytest
import yaml

import sparqlkg
from scripts.benchmarks.registers import Recipe, write_registers
from sparqlkg import InputError
from sparqlkg.terms import OWL, RDFS
from tests.linking.test_link import GOLD, LEFT, LIB, RIGHT, SHOP, pairs
from tests.support import FIXTURES

PARTNERS = dict(line.split() for line in GOLD.read_text().splitlines())
INES, TOMASZ = f"{LIB}a01", f"{LIB}a02"


def verdicts(path, *rows):
    path.write_text("".join("\t".join(row) + "\n" for row in [("left", "right", "verdict"), *rows]))
    return path


def works(folder, right_classes, extra=""):
    """Sixty works, half posts and half shows. `right_classes` retypes some on the right."""
    chance = random.Random(5)
    titles = [
        " ".join("".join(chance.sample("bcdklmnrstaeio", 6)) for _ in "ab") for _ in range(60)
    ]
    for side, changed in (("a", {}), ("b", right_classes)):
        classes = [changed.get(n, ["Post", "Show"][n % 2]) for n in range(60)]
        lines = (
            f'<urn:{side}:{n}> a <urn:{classes[n]}> ; <urn:title> "{title}" .\n'
            for n, title in enumerate(titles)
        )
        (folder / f"{side}.ttl").write_text("".join(lines) + extra)
    result = sparqlkg.link(folder / "a.ttl", folder / "b.ttl")
    return set(range(60)) - {int(link.left[6:]) for link in result}


def test_a_copy_in_a_rival_class_is_another_thing_but_not_one_in_a_general_class(tmp_path):
    general = dict.fromkeys(range(40, 52), "Work")
    assert works(tmp_path, {0: "Show", 1: "Post", 2: "Show", **general}) == {0, 1, 2}


def test_a_subclass_is_no_rival(tmp_path):
    assert works(tmp_path, {0: "Show"}, f"<urn:Show> <{RDFS}subClassOf> <urn:Post> .") == set()


def test_stated_differences_are_obeyed(tmp_path):
    stated = (
        f"<urn:Post> <{RDFS}subClassOf> <urn:Text> . <urn:Film> <{OWL}disjointWith> <urn:Text> ."
        f"<urn:b:7> <{OWL}differentFrom> <urn:a:7> ."
    )
    assert works(tmp_path, dict.fromkeys(range(12), "Film"), stated) == {0, 2, 4, 6, 7, 8, 10}


@pytest.mark.parametrize("method", ["auto", "linkkeys"])
def test_known_verdicts_are_obeyed(tmp_path, method):
    stranger = (f"{LIB}a11", PARTNERS[TOMASZ])
    known = verdicts(
        tmp_path / "known.tsv", (*stranger, "same"), (INES, PARTNERS[INES], "different")
    )
    (tmp_path / "wrong.tsv").write_text(f"{LIB}b03\t{PARTNERS[f'{LIB}b03']}\n")
    result = sparqlkg.link(
        LEFT, RIGHT, method=method, known=known, wrong=tmp_path / "wrong.tsv", threshold=0.0
    )
    given = next(link for link in result if (link.left, link.right) == stranger)
    assert (given.confidence, given.known) == (1, True)
    assert not pairs(result) & {(each, PARTNERS[each]) for each in (INES, TOMASZ, f"{LIB}b03")}
    assert (f"{LIB}b04", PARTNERS[f"{LIB}b04"]) in pairs(result)


def test_readings_that_are_only_near_are_linked_beside_known_ones(tmp_path):
    chance = random.Random(2)
    rows = [(f"kind{n // 20}", chance.uniform(1000, 9000)) for n in range(60)]
    (tmp_path / "a.csv").write_text(
        "id,kind,mass\n" + "".join(f"a{n},{k},{m:.0f}\n" for n, (k, m) in enumerate(rows))
    )
    (tmp_path / "b.csv").write_text(
        "id,sort,kg\n" + "".join(f"b{n},{k},{m + 3:.0f}\n" for n, (k, m) in enumerate(rows))
    )
    sides, truth = (tmp_path / "a.csv", tmp_path / "b.csv"), [(f"a{n}", f"b{n}") for n in range(60)]
    known = verdicts(tmp_path / "known.tsv", *((*pair, "same") for pair in truth[::6]))
    score = sparqlkg.score(sparqlkg.link(*sides, known=known), truth)
    assert score.precision > 0.9
    assert score.recall > 0.5


def test_bad_verdicts(tmp_path):
    both = verdicts(tmp_path / "a.tsv", (INES, "x:y", "same"), (INES, "x:y", "different"))
    with pytest.raises(InputError, match="both the same and different"):
        sparqlkg.link(LEFT, RIGHT, known=both)
    with pytest.raises(InputError, match="Check that the left entity comes first"):
        sparqlkg.link(RIGHT, LEFT, known=GOLD)


@pytest.mark.parametrize("name", ["linker.yaml", "linker.json"])
def test_a_saved_linker_gives_the_same_links(tmp_path, name):
    learned = sparqlkg.link(LEFT, RIGHT, save_linker=tmp_path / name)
    assert sparqlkg.link(LEFT, RIGHT, linker=tmp_path / name) == learned


@pytest.mark.parametrize("name", ["linker-1.yaml", "linker-2.yaml"])
def test_a_linker_of_each_format_opens(name):
    assert sparqlkg.score(sparqlkg.link(LEFT, RIGHT, linker=FIXTURES / name), GOLD).f1 == 1


@pytest.mark.parametrize("size", [2, 200])
def test_a_saved_linker_applies_to_newer_data(tmp_path, size):
    *sides, _ = write_registers(Recipe(size=200), tmp_path)
    sparqlkg.link(*sides, save_linker=tmp_path / "linker.yaml")
    *sides, truth = write_registers(Recipe(size=size, seed=9), tmp_path)
    assert pairs(sparqlkg.link(*sides, linker=tmp_path / "linker.yaml")) == truth


def test_an_edit_takes_effect(tmp_path):
    document = yaml.safe_load((FIXTURES / "linker-1.yaml").read_text())
    pages = next(each for each in document["comparisons"] if each["left"] == [f"{LIB}pages"])
    pages["weights"] = [-100] * 6 + [0]
    (tmp_path / "linker.yaml").write_text(yaml.safe_dump(document))
    result = sparqlkg.link(LEFT, RIGHT, linker=tmp_path / "linker.yaml")
    assert PARTNERS.keys() - {link.left for link in result} == {f"{LIB}b05", f"{LIB}b15"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 3", "newer than this release"),
        ("format: sparqlkg-linker", "format: other", "not a linker"),
        ("likeness:", "likenes:", "The nearest is 'likeness'"),
        ("weights: [", "weights: [nan, ", "weights in comparison 1 must be a list of 7"),
        ("measure: text", "measure: sound", "the measure of comparison"),
        ("base: ", "base: x", "base must be a number"),
        ("comparisons:", "comparisons: [", r"line \d+: not valid YAML"),
    ],
)
def test_a_bad_edit_is_named(tmp_path, old, new, message):
    (tmp_path / "linker.yaml").write_text(
        (FIXTURES / "linker-1.yaml").read_text().replace(old, new)
    )
    with pytest.raises(InputError, match=message):
        sparqlkg.link(LEFT, RIGHT, linker=tmp_path / "linker.yaml")


def test_a_linker_for_other_data_is_refused():
    with pytest.raises(InputError, match="same order"):
        sparqlkg.link(RIGHT, LEFT, linker=FIXTURES / "linker-1.yaml")


@pytest.mark.parametrize("swap", [False, True])
def test_explain_agrees_with_link(swap):
    sides = (RIGHT, LEFT) if swap else (LEFT, RIGHT)
    link = sparqlkg.link(*sides).links[0]
    found = sparqlkg.explain(*sides, link.left, link.right)
    assert (found.link, found.pair.linked, found.pair.confidence) == (link, True, link.confidence)
    weights = sorted(part.weight for part in found.pair.parts if part.evidence)
    assert weights == sorted(each.weight for each in link.evidence)


def test_explain_shows_what_won_instead(cli):
    arguments = ("explain", LEFT, RIGHT, "lib:b16", PARTNERS[f"{LIB}b18"].removeprefix(SHOP))
    found = json.loads(cli(*arguments, "--json").out)
    assert not found["linked"]
    assert found["score"] == pytest.approx(sum(part["weight"] for part in found["parts"]))
    assert {(each["left"], each["linked"]) for each in found["runners_up"]} == {
        (f"{LIB}b16", True),
        (f"{LIB}b18", True),
    }
    assert all(each["score"] > found["score"] for each in found["runners_up"])
    text = cli(*arguments).out
    assert "Not linked" in text
    assert "title = label: “Collected Poems”" in text


def test_the_parts_give_the_confidence_of_a_pair_without_rivals(tmp_path):
    for side, name in (("a", "Ada Byron"), ("b", "Ada Biron")):
        (tmp_path / f"{side}.csv").write_text(f"id,name\n{side},{name}\n")
    linker = {"format": "sparqlkg-linker", "version": 1, "base": -2, "likeness": 1}
    linker["comparisons"] = [
        {"left": ["name"], "right": ["name"], "weights": [0, 0, 0, 0, 0, 3, 4]}
    ]
    (tmp_path / "linker.json").write_text(json.dumps(linker))
    pair = sparqlkg.explain(
        tmp_path / "a.csv", tmp_path / "b.csv", "a", "b", linker=tmp_path / "linker.json"
    ).pair
    assert pair.confidence == pytest.approx(1 / (1 + 2.718282**-pair.score), abs=0.005)


def test_explain_suggests_the_nearest_entity():
    with pytest.raises(InputError, match=r"no entity 'a1' in the left graph. The nearest is a"):
        sparqlkg.explain(LEFT, RIGHT, "a1", "w341")
