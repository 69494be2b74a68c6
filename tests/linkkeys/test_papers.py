"""The worked examples of the two papers."""

import pytest

from sparqlkg.linkkeys.command import linkkeys
from sparqlkg.linkkeys.disjunctions import antichains, incomparable
from sparqlkg.terms import local_name


def test_staff_gives_figure_1(staff):
    found = {
        str(each.key): tuple(
            round(value, 2)
            for value in (each.quality.discriminability, each.quality.coverage, each.quality.hmean)
        )
        for each in linkkeys(*staff).candidates
    }
    assert found == {
        "poste = position, prenom = firstname": (0.71, 0.83, 0.77),
        "poste = position": (0.33, 1.0, 0.5),
        "datenaiss = birthdate, poste = position": (1.0, 0.5, 0.67),
        "batiment = building": (0.33, 0.75, 0.46),
        "batiment = building, poste = position, prenom = firstname": (1.0, 0.5, 0.67),
        "batiment = building, poste = position": (0.6, 0.67, 0.63),
        "datenaiss = birthdate, poste = position, prenom = firstname": (1.0, 0.33, 0.5),
        "datenaiss = birthdate": (0.75, 0.58, 0.66),
    }


@pytest.mark.parametrize("strategy", ["top-k", "expand-best", "exhaustive"])
def test_staff_has_a_perfect_disjunction_of_two_keys(staff, strategy):
    report = linkkeys(*staff, strategy=strategy)
    assert [str(key) for key in report.link_keys] == [
        "datenaiss = birthdate, poste = position",
        "batiment = building, poste = position, prenom = firstname",
    ]
    assert report.disjunctions[0].quality.hmean == 1.0


def test_staff_has_the_antichains_of_figure_3(staff):
    report = linkkeys(*staff, strategy="exhaustive")
    (best,) = report.disjunctions
    assert (best.antichains, best.maximal_antichains) == (28, 10)
    # The figure also counts the top and the bottom. Sets of conditions are ordered as links are.
    conditions = sorted({each for one in report.candidates for each in one.key.conditions})
    sets = [
        sum(1 << conditions.index(c) for c in each.key.conditions) for each in report.candidates
    ]
    sets += [0, (1 << len(conditions)) - 1]
    maximal = [is_maximal for _, is_maximal in antichains(len(sets), incomparable(sets))]
    assert (len(maximal), sum(maximal)) == (30, 12)


def test_library_gives_table_2(library):
    def text(partition):
        blocks = (" ".join(map(local_name, left + right)) for left, right in partition)
        return " | ".join(blocks)

    found = [
        (str(each.key.classes), str(each.key), text(each.partition))
        for each in linkkeys(*library, partitions=True).candidates
    ]
    middle = "a6 b6 | a7 b7 | a8 b8 | a9 b9"
    novels = "a15 b15 | a16 b16"
    assert sorted(found) == sorted(
        [
            (
                "Book ↔ Dictionary or Novel",
                "desig = title",
                f"a13 a14 b13 b14 | {novels} | a17 b17",
            ),
            ("Book ↔ Dictionary", "desig = title", "a13 a14 b13 b14"),
            ("Book ↔ Dictionary", "date = year, desig = title", "a13 b13 | a14 b14"),
            ("Book ↔ Novel", "creat ∩ auth", "a15 a16 b15 b16 | a17 b17"),
            ("Book ↔ Novel", "creat ∩ auth, desig = title", f"{novels} | a17 b17"),
            ("Book ↔ Novel", "creat = auth", "a15 a16 b15 b16"),
            ("Book ↔ Novel", "creat = auth, desig = title", novels),
            ("Scientist ↔ FemScientist", "famN = name", f"a10 a11 b10 | a5 b5 | {middle}"),
            ("Woman ↔ FemScientist", "given = first", f"a10 b10 | a4 a5 b5 | {middle}"),
            (
                "Scientist and Woman ↔ FemScientist",
                "famN = name, given = first",
                f"a10 b10 | a5 b5 | {middle}",
            ),
            ("Character ↔ Persona", "cFN ∩ pFN", "a1 a2 b1 b2"),
            ("Character ↔ Persona", "cLN ∩ pLN", "a1 a2 b1 b2"),
            ("Character ↔ Persona", "cAge = pAge, cFN ∩ pFN, cLN ∩ pLN", "a1 b1 | a2 b2"),
        ]
    )


def test_library_has_one_redundant_pair(library):
    report = linkkeys(*library)
    (pair,) = report.to_json()["redundant"]
    assert [str(report.candidates[at].key) for at in pair] == ["cFN ∩ pFN", "cLN ∩ pLN"]


def test_library_gives_figure_5(library, tmp_path):
    linkkeys(*library, output=tmp_path / "x.partitions.dot")
    lines = (tmp_path / "x.partitions.dot").read_text(encoding="utf-8").splitlines()
    boxes = [line for line in lines if "<b>" in line]
    (merged,) = (line for line in boxes if "penwidth" in line)
    assert (len(boxes), merged.count("<b>")) == (12, 2)
    assert "cFN ∩ pFN" in merged and "cLN ∩ pLN" in merged


def test_library_k3_and_k4_have_a_similarity_of_a_quarter(library):
    report = linkkeys(*library, similarity=0.25)
    similarities = {
        (str(report.candidates[group.members[0]].key), str(report.candidates[at].key)): similarity
        for group in report.similar_groups
        for at, similarity in zip(group.members, group.similarities, strict=True)
    }
    assert similarities["creat ∩ auth, desig = title", "creat ∩ auth"] == 1 / 4


def test_library_has_three_pairs_of_classes_that_correspond(library):
    assert [
        (str(each.classes), each.quality.hmean) for each in linkkeys(*library).disjunctions
    ] == [
        ("Scientist and Woman ↔ FemScientist", 1.0),
        ("Book ↔ Dictionary or Novel", 1.0),
        ("Character ↔ Persona", 1.0),
    ]
