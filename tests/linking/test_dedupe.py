"""`dedupe`, as a user calls it."""

import csv
import json
from itertools import combinations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparqlkg
from scripts.benchmarks import duplicate_sets
from scripts.benchmarks.registers import Recipe
from sparqlkg.errors import InputError
from tests.linking.tables import named, people, word, write
from tests.support import FIXTURES

MEMBERS = FIXTURES / "members.csv"
TRUTH = {
    frozenset(each.split())
    for each in ("m01 m04 m11", "m02 m08", "m03 m14", "m06 m17", "m09 m23", "m10 m20")
}
PREFIXES = "@prefix : <http://e.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
FLAT = {"same_vocabulary": True, "nesting": 0}


def groups(clustering):
    return {frozenset(x.rpartition("/")[2] for x in each.entities) for each in clustering}


def pairs_file(path, *pairs):
    path.write_text("".join(f"{x.replace(' ', chr(9))}\n" for x in ("left right", *pairs)))
    return path


def with_typo(row, chance):
    at = chance.randrange(1, len(row["name"]))
    return row | {"name": row["name"][:at] + chance.choice("xyq") + row["name"][at:]}


def copied(sizes, seed=0):
    """Rows by their ids, and the clusters."""
    chance, rows, truth = Random(seed), {}, set()
    for person, size in zip(people(len(sizes), seed), sizes, strict=True):
        own = {word(chance, 5): with_typo(person, chance) if n else person for n in range(size)}
        rows |= own
        truth |= {frozenset(own)} if size > 1 else set()
    return rows, truth


def turtle(more="", kinds=None):
    """The members as a graph."""
    with MEMBERS.open(encoding="utf-8") as stream:
        rows = {row.pop("id"): row for row in csv.DictReader(stream)}
    facts = (
        f":{name} a :{(kinds or {}).get(name, 'Person')} ; "
        + " ; ".join(f':{key} "{value}"' for key, value in row.items() if value)
        for name, row in rows.items()
    )
    return PREFIXES + " .\n".join(facts) + " .\n" + more


def test_each_member_has_a_confidence_and_a_reason():
    found = sparqlkg.dedupe(MEMBERS)
    assert groups(found) == TRUTH
    assert (found.entities, found.things) == (24, 17)
    assert [each.number for each in found] == [1, 2, 3, 4, 5, 6]
    for centre, *others in (each.members for each in found):
        assert centre.confidence == max(each.confidence for each in others)
        assert all(0.5 <= x.confidence <= 1 and x.evidence and "“" in x.reason for x in others)


def test_a_graph_with_a_class(source):
    graph, name = source(turtle(':c1 a :Club ; :name "Rowing" . :c2 a :Club ; :name "Rowing" .'))
    assert groups(sparqlkg.dedupe(graph, graph=name, classes="Person")) == TRUTH
    assert groups(sparqlkg.dedupe(graph, graph=name, classes="Club")) == {frozenset(("c1", "c2"))}


@pytest.mark.parametrize("extension", ["tsv", "csv", "jsonl", "json", "nt", "ttl", "sssom.tsv"])
def test_every_format_reads_back(tmp_path, extension):
    path = tmp_path / f"clusters.{extension}"
    found = sparqlkg.dedupe(MEMBERS, output=path)
    score = sparqlkg.score(found, path)
    assert (score.precision, score.recall) == (1, 1)
    assert len(sparqlkg.merge(MEMBERS, links=path).names) == len(TRUTH)


def test_the_command(cli, tmp_path):
    path = tmp_path / "clusters.tsv"
    assert "6 clusters with 13 of the 24 entities" in cli("dedupe", MEMBERS, "-o", path).out
    header, *rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    assert header == ["cluster", "entity", "confidence", "reason"]
    assert {row[1] for row in rows} == set().union(*TRUTH)
    assert json.loads(cli("dedupe", MEMBERS, "--json").out)["summary"]["things"] == 17


def test_clusters_of_two_and_of_two_hundred(tmp_path):
    rows, truth = copied([200, 60, 5, *[2] * 20, *[1] * 100])
    assert groups(sparqlkg.dedupe(write(tmp_path / "a.csv", rows))) == truth


def test_exact_copies_whose_words_are_too_common_to_join_on(tmp_path):
    first, second, *others = people(30)
    rows = named([first] * 600 + [second] * 400 + others, "a")
    found = sparqlkg.dedupe(write(tmp_path / "a.csv", rows))
    assert [len(each.members) for each in found] == [600, 400]


def test_a_record_between_two_clusters_does_not_join_them(tmp_path):
    rows, truth = copied([30, 30, *[2] * 10, *[1] * 30])
    one, other = (rows[min(each)] for each in truth if len(each) == 30)
    rows["both"] = {key: f"{one[key]} {other[key]}" for key in one}
    found = groups(sparqlkg.dedupe(write(tmp_path / "a.csv", rows)))
    assert {each - {"both"} for each in found} == truth


@pytest.mark.parametrize("size", [2, 3, 6, 500])
def test_a_table_without_a_duplicate_and_with_one(tmp_path, size):
    rows = people(size)
    assert not sparqlkg.dedupe(write(tmp_path / "a.csv", named(rows, "a")))
    path = write(tmp_path / "b.csv", named(rows[:-1], "a") | {"x": rows[-1], "y": rows[-1]})
    assert groups(sparqlkg.dedupe(path)) == {frozenset("xy")}


@settings(max_examples=5)
@given(st.integers(0, 1000), st.randoms(use_true_random=True))
def test_the_order_of_rows_and_files_changes_nothing(tmp_path, seed, chance):
    rows, _ = copied([6, 3, 3, 2, 2, 2, *[1] * 12], seed)
    # Halves of two records are a tie, which no order may settle.
    one, other = chance.sample(sorted(rows), 2)
    rows["mixed"] = rows[one] | {"born": rows[other]["born"]}

    def run():
        names = chance.sample(sorted(rows), len(rows))
        cut = chance.randrange(3, len(names) - 3)
        paths = [
            write(tmp_path / f"{at}.csv", {name: rows[name] for name in own})
            for at, own in enumerate((names[:cut], names[cut:]))
        ]
        return sparqlkg.dedupe(*chance.sample(paths, 2)).clusters

    first = run()
    assert first and run() == first


def test_known_verdicts_hold_for_whole_clusters(tmp_path):
    known, wrong = pairs_file(tmp_path / "k.tsv", "m05 m02"), tmp_path / "w.tsv"
    found = sparqlkg.dedupe(MEMBERS, known=known, wrong=pairs_file(wrong, "m11 m04", "m08 m05"))
    assert frozenset(("m02", "m05")) in groups(found)
    assert not any({"m04", "m11"} <= each or "m08" in each for each in groups(found))
    (member,) = (x for each in found for x in each.members if x.known)
    assert member.confidence == 1 and member.reason.startswith("known to be right")


def test_verdicts_that_cannot_hold(tmp_path):
    known = pairs_file(tmp_path / "k.tsv", "m01 m02", "m02 m03")
    output = tmp_path / "out.tsv"
    with pytest.raises(InputError, match="given as different, but the known links join them"):
        wrong = pairs_file(tmp_path / "w.tsv", "m03 m01")
        sparqlkg.dedupe(MEMBERS, known=known, wrong=wrong, output=output)
    with pytest.raises(InputError, match="No known pair"):
        sparqlkg.dedupe(MEMBERS, known=pairs_file(known, "x y"), output=output)
    assert not output.exists()


@pytest.mark.parametrize(
    ("more", "kinds"),
    [
        (":m11 owl:differentFrom :m04 .", {}),
        (":Firm owl:disjointWith :Human .", {"m04": "Firm", "m11": "Human"}),
    ],
)
def test_what_the_graph_rules_out_is_not_joined_through_a_third(source, more, kinds):
    graph, name = source(turtle(more, kinds))
    found = groups(sparqlkg.dedupe(graph, graph=name))
    assert not any({"m04", "m11"} <= each for each in found)
    assert {each for each in TRUTH if "m01" not in each} < found


def test_stated_links(source):
    graph, name = source(turtle(":m05 owl:sameAs :m12 . :m13 owl:sameAs :x . :m15 owl:sameAs :x ."))
    found = sparqlkg.dedupe(graph, graph=name)
    assert groups(found) == TRUTH | {frozenset(("m05", "m12")), frozenset(("m13", "m15"))}
    assert sum(x.stated for each in found for x in each.members) == 2
    assert groups(sparqlkg.dedupe(graph, graph=name, ignore_stated=True)) == TRUTH


def test_three_clean_sources_with_their_own_vocabularies(tmp_path):
    chance, rows, paths = Random(1), people(60), []
    for at, side in enumerate("abc"):
        own = {
            f"{side}.{n}": {f"{key[::-1]}{at}": x for key, x in with_typo(rows[n], chance).items()}
            for n in range(at * 10, 40 + at * 10)
        }
        own[f"{side}.twin"] = own[f"{side}.25"]
        paths.append(write(tmp_path / f"{side}.csv", own))
    found = groups(sparqlkg.dedupe(*paths, clean=True))
    assert all(len({name[0] for name in each}) == len(each) for each in found)
    expected = {
        frozenset(f"{side}.{n}" for at, side in enumerate("abc") if 0 <= n - at * 10 < 40)
        for n in range(10, 50)
        if n != 25
    }
    assert expected <= found
    with pytest.raises(InputError, match="two or more"):
        sparqlkg.dedupe(paths[0], clean=True)


def test_tables_with_the_same_ids(tmp_path):
    rows = people(20)
    one = write(tmp_path / "a.csv", dict(enumerate(rows)))
    other = write(tmp_path / "b.csv", dict(enumerate(rows[:9:-1])))
    expected = {frozenset((f"a.csv#{19 - n}", f"b.csv#{n}")) for n in range(10)}
    assert groups(sparqlkg.dedupe(one, other)) == expected


def test_a_running_number_is_ignored(tmp_path):
    rows, truth = copied([2, 2, 2, *[1] * 10])
    numbered = {name: row | {"row": n} for n, (name, row) in enumerate(rows.items())}
    found = sparqlkg.dedupe(write(tmp_path / "a.csv", numbered))
    assert groups(found) == truth
    assert found.notices == ("row is a running number, and was ignored.",)


def test_the_threshold():
    strict, lax = (groups(sparqlkg.dedupe(MEMBERS, threshold=x)) for x in (1, 0.001))
    assert strict == set()
    assert all(any(each <= wider for wider in lax) for each in TRUTH)
    assert sum(map(len, lax)) > sum(map(len, TRUTH))


def test_a_saved_linker(tmp_path):
    path = tmp_path / "linker.yaml"
    sparqlkg.dedupe(MEMBERS, save_linker=path)
    assert groups(sparqlkg.dedupe(MEMBERS, linker=path)) == TRUTH
    with pytest.raises(InputError, match="compares no properties"):
        sparqlkg.dedupe(FIXTURES / "films.ttl", linker=path)


def test_a_weight_in_a_saved_linker_parts_a_household(tmp_path):
    recipe = Recipe(size=300, ratio=0.1, overlap=1, relatives=0.4, missing=0, noise=0, **FLAT)
    task, path = duplicate_sets.people(tmp_path, recipe), tmp_path / "linker.json"
    sparqlkg.dedupe(*task.sources, save_linker=path)
    linker = json.loads(path.read_text(encoding="utf-8"))
    for each in linker["comparisons"]:
        if "given" in str(each["left"]):
            each["weights"][:-1] = [-100] * (len(each["weights"]) - 1)
    path.write_text(json.dumps(linker), encoding="utf-8")
    assert sparqlkg.score(sparqlkg.dedupe(*task.sources, linker=path), task.truth).f1 > 0.85


@pytest.mark.parametrize("version", [1, 2])
def test_a_linker_that_link_saved(version):
    shops = FIXTURES / "bookshop.ttl", FIXTURES / "library.ttl"
    found = sparqlkg.dedupe(*shops, linker=FIXTURES / f"linker-{version}.yaml", clean=True)
    assert sparqlkg.score(found, FIXTURES / "library-bookshop.tsv").f1 > 0.9


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[] :name 'x' .", "no subjects but blank nodes"),
        (":a a :Person . :b a :Person .", "--use-iris"),
        (":a :name 'Ada' .", "--threshold"),
        (":a :name 'Ada' . :b :name 'Bo' .", "--threshold"),
    ],
)
def test_why_there_is_no_cluster(tmp_path, text, cause):
    path = tmp_path / "a.ttl"
    path.write_text(PREFIXES + text)
    found = sparqlkg.dedupe(path, output=tmp_path / "page.html")
    assert not found.clusters and cause in found.why_none


def test_link_points_here_if_both_sides_are_one(cli, monkeypatch):
    monkeypatch.chdir(FIXTURES)
    assert "sparqlkg dedupe" in cli("link", MEMBERS, "members.csv").err
    classes = "--left-class", "Book", "--right-class", "Author"
    outcome = cli("link", "library.ttl", "library.ttl", *classes)
    assert outcome.status == 0 and "dedupe" not in outcome.err


def test_a_person_is_not_clustered_with_their_address(tmp_path):
    task = duplicate_sets.people(tmp_path, Recipe(size=200))
    found = sparqlkg.dedupe(*task.sources)
    assert sparqlkg.score(found, task.truth).f1 > 0.95
    assert not any(
        ("home" in a) != ("home" in b) for x in found for a, b in combinations(x.entities, 2)
    )


def test_people_without_duplicates_stay_apart(tmp_path):
    task = duplicate_sets.people(tmp_path, Recipe(size=1000, overlap=0, **FLAT))
    assert sum(len(each.members) for each in sparqlkg.dedupe(*task.sources)) < 20


@pytest.mark.parametrize(("name", "least"), [("cora", 0.85), ("febrl3", 0.995)])
def test_public_tables(data, name, least):
    task = duplicate_sets.public(name)
    assert sparqlkg.score(sparqlkg.dedupe(*task.sources), task.truth).f1 >= least
