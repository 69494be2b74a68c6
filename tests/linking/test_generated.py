"""Quality on generated pairs, which vary what the public benchmarks keep fixed."""

import random
from statistics import mean

import pytest

import sparqlkg
from scripts.benchmarks.registers import Recipe, write_registers
from tests.linking.test_link import pairs

SIZE = 300


def linked(recipe, folder, **options):
    left, right, truth = write_registers(recipe, folder)
    return sparqlkg.link(left, right, **options), truth


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"overlap": 1.0, "same_vocabulary": True, "nesting": 0},
        {"overlap": 0.1},
        {"noise": 0.5, "missing": 0.2},
        {"size": 40, "ratio": 20},
        {"size": 1000, "ratio": 0.1},
        {"size": 12},
        {"split_names": True, "nesting": 3},
        {"fields": ("born",)},
        {"relatives": 0.4},
        {"namesakes": 0.2, "missing": 0},
        {"script": "cyrillic"},
        {"script": "han", "split_names": True},
    ],
    ids=str,
)
def test_links_are_right_and_know_it(tmp_path, changes):
    result, truth = linked(Recipe(**{"size": SIZE, **changes}), tmp_path)
    score = sparqlkg.score(result, truth)
    assert score.f1 >= 0.97
    # Where few have a partner, the judge is more modest than it need be.
    modesty = 0.15 if changes.get("overlap") == 0.1 else 0.05
    assert -modesty <= mean(link.confidence for link in result) - score.precision <= 0.05
    assert len({link.left for link in result}) >= 0.99 * len(result)


def test_confidence_is_calibrated_where_evidence_is_thin(tmp_path):
    result, truth = linked(Recipe(size=600, fields=()), tmp_path, threshold=0.2)
    precision = sparqlkg.score(result, truth).precision
    assert precision < 0.98
    assert mean(link.confidence for link in result) == pytest.approx(precision, abs=0.15)


def test_the_threshold_trades_recall_for_precision(tmp_path):
    recipe = Recipe(size=SIZE, fields=())
    low, truth = linked(recipe, tmp_path, threshold=0)
    high, _ = linked(recipe, tmp_path, threshold=0.95)
    assert pairs(high) < pairs(low)
    assert sparqlkg.score(high, truth).precision > sparqlkg.score(low, truth).precision
    assert pairs(high) == {(x.left, x.right) for x in low if x.confidence >= 0.95}


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("changes", [{}, {"relatives": 0.4}, {"fields": ("town",)}], ids=str)
def test_unrelated_registers_give_almost_no_links(tmp_path, changes, seed):
    result, _ = linked(Recipe(size=SIZE, overlap=0, seed=seed, **changes), tmp_path)
    # With just a name and a town, some strangers do agree on everything.
    assert len(result) <= SIZE * (0.03 if "fields" in changes else 0.01)


def test_duplicates_are_detected_and_can_be_forbidden(tmp_path):
    recipe = Recipe(size=150, copies=3)
    result, truth = linked(recipe, tmp_path)
    assert sparqlkg.score(result, truth).f1 >= 0.98
    assert (result.left.duplicates, result.right.duplicates) == (
        (),
        ("http://right.example/Resident",),
    )
    single, _ = linked(recipe, tmp_path, duplicates="none", threshold=0.1)
    assert len({link.left for link in single}) == len(single) >= 70


def write_tree(path, parents, named, prop, order):
    """Nodes have a colour that many share. Only the `named` have more."""
    colours = random.Random(0).choices(["red", "blue", "green"], k=len(order))
    names = {node: f"<http://{path.stem}.example/{place}>" for place, node in enumerate(order)}
    lines = [f'{names[node]} <urn:{path.stem}:colour> "{colours[node]}" .' for node in order]
    lines += [f'{names[node]} <urn:{path.stem}:name> "{name}" .' for node, name in named.items()]
    for child, parent in parents.items():
        ends = (names[child], names[parent])[:: 1 if prop == "parent" else -1]
        lines.append(f"{ends[0]} <urn:{prop}> {ends[1]} .")
    path.write_text("\n".join(lines))
    return {node: name[1:-1] for node, name in names.items()}


def test_entities_without_a_distinctive_value_are_linked_through_neighbours(tmp_path):
    # Thirty chains of eight, of which only the first is named. The right points the other way.
    chance = random.Random(3)
    nodes = range(240)
    parents = {node: node - 1 for node in nodes if node % 8}
    named = {node: "".join(chance.sample("bcdfgklmnprstaeiou", 9)) for node in nodes[::8]}
    left = write_tree(tmp_path / "a.nt", parents, named, "parent", nodes)
    right = write_tree(tmp_path / "b.nt", parents, named, "child", chance.sample(nodes, 240))
    result = sparqlkg.link(tmp_path / "a.nt", tmp_path / "b.nt")
    assert {(link.left, link.right) for link in result} == {
        (left[node], right[node]) for node in nodes
    }
    deepest = next(link for link in result if link.left == left[7])
    assert (deepest.evidence[0].left_path, deepest.evidence[0].right_path) == (
        ("urn:parent",),
        ("^urn:child",),
    )


def test_duplicates_on_both_sides_can_be_declared(tmp_path):
    chance = random.Random(1)
    rows = [["".join(chance.sample("bcdfgklmnrstaeio", 7)) for _ in "ab"] for _ in range(30)]
    for side in "ab":
        lines = (f"{side}{n}-{copy},{x},{y}\n" for n, (x, y) in enumerate(rows) for copy in (1, 2))
        (tmp_path / f"{side}.csv").write_text("id,x,y\n" + "".join(lines))
    sides = tmp_path / "a.csv", tmp_path / "b.csv"
    assert "--duplicates both" in sparqlkg.link(*sides).why_none
    truth = [(f"a{n}-{i}", f"b{n}-{j}") for n in range(30) for i in (1, 2) for j in (1, 2)]
    assert sparqlkg.score(sparqlkg.link(*sides, duplicates="both"), truth).f1 == 1
