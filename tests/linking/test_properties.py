"""What must hold for tables of any size and content."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparqlkg
from tests.linking.tables import diagonal, files, houses, linked, named, people, places, word, write

seeds = st.integers(0, 10_000)
quick = settings(max_examples=12)


@quick
@given(kind=st.sampled_from([people, houses]), size=st.integers(1, 90), seed=seeds)
def test_a_shuffled_copy_links_fully(tmp_path, kind, size, seed):
    rows = kind(size, seed)
    assert linked(tmp_path, rows, rows) == diagonal(size)


@quick
@given(kind=st.sampled_from([people, houses]), few=st.integers(1, 3), seed=seeds)
def test_a_few_rows_are_found_among_many(tmp_path, kind, few, seed):
    rows = kind(50, seed)
    assert linked(tmp_path, rows[:few], rows) == diagonal(few)


def numbered(rows, chance):
    start = chance.choice((0, 1, 1000))
    return {name: {"no": start + n, **row} for n, (name, row) in enumerate(rows.items())}


def constant(rows, chance):
    return {name: {**row, "source": "national register"} for name, row in rows.items()}


def with_placeholders(rows, chance):
    fillers = {"born": ("1900-01-01", "0000", "-"), "town": ("unknown", "N/A", "?")}
    return {
        name: row | {c: chance.choice(x) for c, x in fillers.items() if chance.random() < 0.2}
        for name, row in rows.items()
    }


@pytest.mark.parametrize("add", [numbered, constant, with_placeholders])
@quick
@given(size=st.integers(12, 80), share=st.sampled_from([0, 0.25, 0.5, 1]), seed=seeds)
def test_what_means_nothing_makes_no_wrong_link(tmp_path, add, size, share, seed):
    rows, shift = people(2 * size, seed), round(size * (1 - share))
    sides = (
        write(tmp_path / f"{side}.csv", add(named(own, side, seed), Random(seed + len(side))))
        for side, own in (("a", rows[:size]), ("bb", rows[shift : shift + size]))
    )
    found, right = places(sparqlkg.link(*sides)), diagonal(size - shift, shift)
    assert found <= right
    assert len(found) >= 0.9 * len(right)


def test_a_consecutive_number_that_both_share_is_evidence(tmp_path):
    # Each name has two holders, so only the number tells them apart.
    names = Random(0).sample([each["name"] for each in people(30)] * 2, 60)
    rows = [{"no": n + 1, "name": name} for n, name in enumerate(names)]
    result = sparqlkg.link(*files(tmp_path, rows, rows))
    assert (places(result), result.notices) == (diagonal(60), ())


def test_equal_ids_that_nothing_confirms_name_the_flag(tmp_path):
    rows = people(40)
    sides = [
        write(tmp_path / f"{side}.csv", dict(enumerate(own, 1)))
        for side, own in (("a", rows[:20]), ("b", rows[20:]))
    ]
    assert "--use-iris" in sparqlkg.link(*sides).why_none
    by_iri = sparqlkg.link(*sides, use_iris=True).links
    assert by_iri and all(x.left == x.right for x in by_iri)


def test_copies_of_one_sort_of_row_are_found_in_a_mixed_table(tmp_path):
    chance = Random(4)
    films = [{"title": f"{word(chance)} {word(chance)}", "year": 1950 + n} for n in range(50)]
    cast = [{"name": each["name"]} for each in people(40)]
    right = diagonal(90) | {(50 + n % 40, 90 + n) for n in range(80)}
    assert linked(tmp_path, films + cast, films + cast * 3) == right
