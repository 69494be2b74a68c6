"""The compact forms of a large run, each against the plain one."""

import csv
import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparqlkg.errors import InputError
from sparqlkg.graph.run import Run
from sparqlkg.linking.describe.lexicon import Lexicon
from sparqlkg.linking.describe.paths import describe_entities
from sparqlkg.linking.describe.tables import describe_table
from sparqlkg.linking.describe.word_lists import WordLists
from sparqlkg.model.links import Clue, Evidence, Link
from sparqlkg.model.packed_links import Draft
from sparqlkg.parallel.scratch import Scratch, load
from sparqlkg.shared.arrays import first_numbers, is_top
from sparqlkg.shared.placeholders import find_placeholders, is_listed
from sparqlkg.shared.texts import Texts
from sparqlkg.terms import text_of

LINES = st.lists(st.text("ab é\0\ud800😀", max_size=3), max_size=12)


@given(LINES, LINES)
def test_packed_texts_are_the_same_texts(one, other):
    both = one + other
    packed = Texts.joined([pickle.loads(pickle.dumps(Texts.of(one))), Texts.of(other)])
    assert [*packed] == [packed[at] for at in range(len(packed))] == both
    assert [*packed.view(np.arange(len(both))[::-2])] == both[::-2]
    assert first_numbers(packed.hashes())[0].tolist() == [*map([*dict.fromkeys(both)].index, both)]


@given(st.lists(st.lists(st.sampled_from(["a", "b", "ab"]), max_size=3).map(tuple), max_size=12))
def test_lists_of_words_are_told_apart(lists):
    words = WordLists.of(lists)
    assert words.take(np.arange(len(lists))) == lists
    numbers, _ = first_numbers(words.list_hashes())
    assert numbers.tolist() == [*map([*dict.fromkeys(lists)].index, lists)]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(-2, 2)), max_size=20), st.integers(1, 4))
def test_the_top_of_each_group(items, length):
    groups, scores = np.array(items, np.int64).reshape(-1, 2).T
    ahead = [
        sum(
            own == group and (-other, place) < (-score, at)
            for place, (own, other) in enumerate(items)
        )
        for at, (group, score) in enumerate(items)
    ]
    assert is_top(groups, scores / 2, length).tolist() == [each < length for each in ahead]


@given(
    st.lists(st.lists(st.sampled_from([*"Na/ 0.x-é—\n", "&amp;", "null"]), max_size=4).map("".join))
)
def test_no_listed_placeholder_is_ruled_out(texts):
    assert find_placeholders(dict.fromkeys(texts, 1)) == set(filter(is_listed, texts))


CELLS = st.sampled_from(
    ["", "a", "b", " a", "1,5", "1.5", 'q"\\', "x\ny", "é", "http://e.example/1"]
)


@given(
    header=st.sampled_from([["id", "p", "q"], ["p", "id", "p"], ["p", "q", "r"]]),
    rows=st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=8),
)
def test_a_table_describes_itself_as_its_graph_does(tmp_path, caplog, header, rows):
    path = tmp_path / "table.csv"
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([header, *rows])

    def outcome(describe):
        caplog.clear()
        with Run(tables="records") as run:
            try:
                found = describe(run)
            except InputError as error:
                return str(error)
        values = {name: [(at, text_of(x)) for at, x in own] for name, own in found.values.items()}
        holders = {name: [*own] for name, own in found.holders.items()}
        return found.entities, values, holders, found.steps, sorted(caplog.messages)

    stored = outcome(lambda run: describe_entities(run, run.open(path), None))
    assert outcome(lambda _: describe_table(path)) == stored


def test_what_was_spilled_is_not_written_again():
    scratch, numbers = Scratch(), np.arange(60_000).reshape(3, -1).T
    spilled = scratch.spill({"one": numbers, "again": numbers, "texts": Texts.of(["é"] * 5000)})
    assert spilled["one"] is spilled["again"]
    second = scratch.save([spilled, 7])
    assert second.stat().st_size < 2000
    assert np.array_equal(load(second)[0]["one"], numbers)
    assert [*load(second)[0]["texts"]] == ["é"] * 5000
    scratch.remove()
    assert not scratch.path.exists()


@given(LINES, LINES)
def test_a_lexicon_is_a_set(words, others):
    # The first two have the same checksum.
    words, others = ["plumless", *words], ["buckeroo", *others]
    lexicon = pickle.loads(pickle.dumps(Lexicon(Texts.of(words))))
    assert [each in lexicon for each in words + others] == [x in words for x in words + others]


@pytest.mark.parametrize(("light", "full"), [(Clue, Evidence), (Draft, Link)])
def test_a_light_form_has_the_same_fields_in_the_same_order(light, full):
    assert light._fields == tuple(each.name for each in dataclasses.fields(full))


def test_a_line_break_cannot_shift_the_texts():
    with pytest.raises(ValueError, match="line break"):
        pickle.dumps(Texts.of(["a\nb"]))
