"""The tasks and measures on which the linker is fitted and judged."""

import gzip
import pickle
import shlex
import sys
from dataclasses import replace
from random import Random

import pytest

from scripts.benchmarks import thinning
from scripts.benchmarks.generated import generated_tasks
from scripts.benchmarks.generated.kinds import KINDS
from scripts.benchmarks.generated.plan import Plan
from scripts.benchmarks.generated.tables import write_tables
from scripts.benchmarks.link_measures import Result, overconfidence, result_of, sure_precision
from scripts.benchmarks.link_summary import goals, print_calibration, print_quality, print_summary
from scripts.benchmarks.link_tasks import DOMAINS, TABLES, Task, public_tasks, thinned
from scripts.benchmarks.linking import run_trial
from scripts.benchmarks.paris import run_paris
from scripts.benchmarks.tfidf import mutual_best

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"


def names_in(path):
    if path.suffix == ".csv":
        return {row[0] for row in thinning.read_rows(path)[1:]}
    return {triple[0] for triple in thinning.read_triples(path)}


@pytest.fixture
def tables(tmp_path):
    """Each of 200 left rows has two partners, and one more has none."""
    left, right = tmp_path / "left.csv", tmp_path / "right.csv"
    left.write_text("id,name\n" + "".join(f'L{n},"row,\n{n}"\n' for n in range(201)))
    right.write_text("id,name\n" + "".join(f"R{n},row {n // 2}\n" for n in range(400)))
    truth = frozenset((f"L{n // 2}", f"R{n}") for n in range(400))
    return Task("rows", "names", 1, left, right, truth)


@pytest.fixture
def graphs(tmp_path):
    path = tmp_path / "people.nt"
    path.write_text(
        f"<x:ann> {TYPE} <x:Person> .\n<x:bob> {TYPE} <x:Person> .\n<x:cy> {TYPE} <x:Person> .\n"
        '<x:Person> <x:label> "person" .\n'
        "<x:ann> <x:home> <x:flat> .\n<x:flat> <x:door> _:door .\n_:door <x:of> <x:flat> .\n"
        '<x:flat> <x:town> <x:york> .\n<x:bob> <x:born> <x:york> .\n<x:york> <x:name> "York" .\n'
        '<x:bob> <x:knows> <x:ann> .\n<x:ann> <x:knows> <x:cy> .\n<x:cy> <x:says> "x:ann" .\n'
    )
    scope = frozenset({"x:Person"})
    return Task(
        "people", "people", 1, path, path, frozenset({("x:ann", "x:ann")}), True, (scope,) * 2
    )


@pytest.mark.parametrize(("kept", "least", "most"), [(0, 0, 0), (0.25, 35, 65), (0.9, 165, 195)])
def test_a_row_that_is_not_kept_goes_or_loses_all_partners(tables, tmp_path, kept, least, most):
    task = thinned(tables, kept, tmp_path)
    left, right = names_in(task.left), names_in(task.right)
    assert task.truth == {(a, b) for a, b in tables.truth if a in left and b in right}
    assert least <= len(task.truth) / 2 <= most
    fates = {(f"L{n}" in left, f"R{2 * n}" in right, f"R{2 * n + 1}" in right) for n in range(200)}
    assert fates - {(True, True, True)} == {(False, True, True), (True, False, False)}
    assert ["L200", "row,\n200"] in thinning.read_rows(task.left)


def test_thinned_files_are_reused_for_the_same_seed_only(tables, tmp_path):
    first = thinned(tables, 0.25, tmp_path)
    first.left.write_text("left alone")
    assert pickle.loads(pickle.dumps(thinned(tables, 0.25, tmp_path))) == first
    assert first.left.read_text() == "left alone"
    other = thinned(tables, 0.25, tmp_path, seed=1)
    assert other.truth != first.truth
    assert other.left != first.left


def test_a_dropped_entity_takes_along_what_only_it_reached(graphs):
    text = thinning.graph_without(graphs.left, {"x:ann"}, graphs.judged()[0])
    assert text.splitlines() == [
        f"<x:bob> {TYPE} <x:Person> .",
        f"<x:cy> {TYPE} <x:Person> .",
        '<x:Person> <x:label> "person" .',
        "<x:bob> <x:born> <x:york> .",
        '<x:york> <x:name> "York" .',
        '<x:cy> <x:says> "x:ann" .',
    ]


def test_generated_tasks_depend_only_on_seed_and_number(tmp_path):
    def contents(folder, count, seed):
        tasks = generated_tasks(tmp_path / folder, count, seed)
        return [(task.left.read_bytes(), task.right.read_bytes(), task.truth) for task in tasks]

    first = contents("a", 3, 5)
    assert contents("b", 4, 5)[:3] == first
    assert contents("c", 3, 6) != first


def test_the_truth_of_a_generated_task_names_its_entities(tmp_path):
    tasks = list(generated_tasks(tmp_path, 15, seed=0))
    assert {task.left.suffix for task in tasks} == {".csv", ".nt"}
    for task in tasks:
        assert {left for left, _ in task.truth} <= names_in(task.left)
        assert {right for _, right in task.truth} <= names_in(task.right)
        assert task.domain in (*DOMAINS.values(), "networks", "taxonomies")
        assert bool(task.truth) == bool(task.kept)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_without_noise_rows_are_partners_just_if_they_are_equal(tmp_path, name, seed):
    kind = KINDS[name](Random(seed))
    kind.spare, kind.has_namesakes = (), False
    *paths, truth = write_tables(kind, Plan((40, 60), 20, noise=0), tmp_path)

    def rows(path):
        header, *body = thinning.read_rows(path)
        own = ("id", "row", "no", "index", "record_no", "source")
        return {
            r[0]: sorted(c for h, c in zip(header, r, strict=True) if h not in own) for r in body
        }

    left, right = map(rows, paths)
    assert len(truth) >= 19
    assert truth == {(a, b) for a in left for b in right if left[a] == right[b]}


def test_measures(tables):
    links = [("L0", "R0", 1), ("L0", "R1", 0.6), ("L1", "R9", 0.99), ("L2", "R4", 0.81)]
    result = result_of(tables, links)
    assert (result.false, result.f1, result.share_linked) == (1, 6 / 404, 3 / 201)
    assert sure_precision([result]) == 0.5
    assert overconfidence([result]) == pytest.approx(0.85 - 0.75)
    nothing = [result_of(tables, [])]
    assert (nothing[0].f1, sure_precision(nothing), overconfidence(nothing)) == (0, None, None)


def test_links_outside_the_scope_do_not_count(graphs):
    result = result_of(
        graphs, [("x:ann", "x:ann", 1), ("x:york", "x:york", 1), ("x:bob", "x:york", 1)]
    )
    assert (result.links, result.f1, result.share_linked) == (1, 1, 1 / 3)


def test_an_alignment_is_judged_by_its_ends_and_not_on_what_was_given(tmp_path, monkeypatch):
    folder = tmp_path / "alignment" / "anatomy"
    folder.mkdir(parents=True)
    for side in ("left", "right"):
        (folder / f"{side}.nt.gz").write_bytes(gzip.compress(b"<x:a> <x:p> <x:b> .\n"))
    (folder / "gold.tsv").write_text("a\tA\nb\tB\nc\tC\n")
    (folder / "known.tsv").write_text("a\tA\n")
    monkeypatch.setenv("SPARQLKG_DATA", str(tmp_path))
    (task,) = public_tasks(tmp_path, ["anatomy"])
    result = result_of(task, [("a", "A", 1), ("b", "B", 1), ("z", "C", 1), ("y", "Y", 1)])
    assert (task.known, result.links, result.f1) == (folder / "known.tsv", 2, 0.5)
    measured = [(goal.value, goal.is_met) for goal in goals([result]) if goal.value is not None]
    assert measured == [(0.5, False)] * 2


def made_up(tables, name, kept, correct, **changes):
    """400 sure links, of which `correct` are right."""
    task = replace(tables, name=name, kept=kept, **changes)
    return Result(task, 400, correct, 400.0, 400, correct, share_linked=correct / 400)


def test_the_names_count_as_one_of_seven_sets(tables):
    results = [made_up(tables, name, 0.25, 0 if "names" in name else 400) for name in TABLES]
    (goal,) = (goal for goal in goals(results) if "mean F1" in goal.name)
    assert (goal.value, goal.is_met) == (pytest.approx(6 / 7), True)
    (goal,) = (goal for goal in goals(results[1:]) if "mean F1" in goal.name)
    assert (goal.value, goal.is_met) == (pytest.approx(5 / 6), None)


def test_an_incomplete_reference_counts_for_f1_but_not_for_calibration(tables, capsys):
    results = [
        made_up(tables, "abt-buy", 1, 360),
        made_up(tables, "amazon-google", 1, 300, is_complete=False),
    ]
    print_quality(results, [made_up(tables, "abt-buy", 1, 200)])
    print_summary(results)
    printed = capsys.readouterr().out
    assert "| abt-buy | 0.900 (0.500) |  |  | 40 (200) |" in printed
    assert "| F1, abt-buy | ≥ 0.91 | 0.900 | no |" in printed
    assert "| F1, amazon-google | ≥ 0.62 | 0.750 | yes |" in printed
    assert "| all: precision at confidence 0.99 (some sets) | ≥ 0.99 | 0.900 |" in printed
    print_calibration(results)
    assert capsys.readouterr().out.splitlines()[2:] == ["| abt-buy | 0.900 | +0.100 |  |  |  |"]


def test_the_baseline_links_only_mutual_best_pairs(tables):
    tables.left.write_text("id,name\na,Red Lion\nb,Red Lion Hotel\nc,Kings Arms\nd,Fox\n")
    tables.right.write_text("id,name\nx,king's arms\ny,red lion\nz,Swan\n")
    assert [link[:2] for link in mutual_best(tables)] == [("a", "y"), ("c", "x")]


def test_a_trial_runs_the_command_and_the_baseline(tmp_path):
    left, right, truth = write_tables(
        KINDS["publications"](Random(0)), Plan((40, 40), 40, 0), tmp_path
    )
    trial = run_trial(Task("papers", "publications", 1, left, right, frozenset(truth)))
    assert trial.ours.f1 > 0.5
    assert trial.baseline.f1 > 0.5


def test_the_last_round_of_paris_counts(graphs, tmp_path):
    script = tmp_path / "paris.py"
    script.write_text(
        "for n, text in ((2, '<a>\\t<b>\\t1'), (10, '<a>\\t<c>\\t1'), (11, '')):\n"
        "    open(f'out/{n}_eqv.tsv', 'w').write(text)\n"
    )
    links, _ = run_paris(shlex.join([sys.executable, str(script)]), graphs)
    assert links == [("a", "c", 1)]
