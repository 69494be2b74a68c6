import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparqlkg.linking.describe.dates import day_orders
from sparqlkg.linking.describe.values import readings
from sparqlkg.shared.normalise import normalise, words


def texts(text, orders=(True, False)):
    return [value.text for value in readings(text, orders)]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Gödel, Kurt", "kurt GODEL"),
        ("G&#246;del", "Gödel"),
        ("Łódź Straße", "lodz strasse"),
        ("ΟΔΥΣΣΕΎΣ", "Οδυσσευς"),
        ("ＡＢＣ　１２", "abc 12"),
        ("٢٠٢٤", "2024"),
        ("مُحَمَّد", "محمد"),
    ],
)
def test_spellings_that_mean_the_same(one, other):
    assert normalise(one) == normalise(other) != ""


def test_marks_that_are_letters_stay():
    assert words("किताब कातिब") == ["किताब", "कातिब"]
    assert normalise("ガス") != normalise("カス")


@pytest.mark.parametrize(
    "text",
    [
        "1971-03-13",
        "19710313",
        "1971/3/13",
        "13.03.1971",
        "3/13/1971",
        "March 13th, 1971",
        "13 mars 1971",
        "13 de marzo de 1971",
        "1971-03-13T00:00:00Z",
    ],
)
def test_dates(text):
    assert texts(text) == ["19710313"]


def test_a_column_settles_an_ambiguous_date():
    assert texts("01/02/2024") == ["20240102", "20240201"]
    assert texts("01/02/2024", day_orders(["01/02/2024", "25/12/2023"])) == ["20240201"]
    assert texts("01/02/2024", day_orders(["12/25/2023"])) == ["20240102"]


def test_a_two_digit_year_shares_a_word_with_the_full_date():
    assert set(readings("3/13/71")[0].words) < set(readings("1971-03-13")[0].words)


def test_an_interval_of_whole_years_is_its_years():
    assert texts("1914-01-01/1918-12-31") == texts("1914–1918")
    assert texts("19280101/19281231") == texts("1928")


@pytest.mark.parametrize(
    "text", ["1234.5", "+1234.50", "1,234.5", "1.234,5", "1 234,5", "1234,5", "1.2345E3"]
)
def test_numbers(text):
    assert [value.number for value in readings(text)] == [1234.5]


def test_an_ambiguous_number_has_both_readings():
    assert [value.number for value in readings("1,234")] == [1.234, 1234]


def test_text_without_spaces_is_split():
    assert set(readings("東京")[0].words) < set(readings("東京都立大学")[0].words)


@given(st.text(max_size=30) | st.text("0123456789-/.,:T eE+²", max_size=22))
def test_any_text_is_read(text):
    assert all(value.text and value.words for value in readings(text))
