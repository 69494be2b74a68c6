"""Each measure on values that it must tell apart or bring together, through the whole linker."""

import math
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sparqlkg
from sparqlkg.linking.describe.coordinates import read_point
from sparqlkg.linking.measures.numerals import numerals_in
from sparqlkg.linking.measures.point import _distance
from tests.linking.tables import diagonal, files, places, word

CYRILLIC = str.maketrans("bdfgklmnprstvzaeiou", "бдфгклмнпрствзаеиоу")
GREEK = str.maketrans("bdfgklmnprstvzaeiou", "βδφγκλμνπρστβζαειου")


def overlapping(folder, make, left, right):
    """Sixty things a side, of which forty are shared."""
    chance = Random(7)
    things = [make(chance) for _ in range(80)]
    return sparqlkg.link(*files(folder, [*map(left, things[:60])], [*map(right, things[20:])]))


def digits(chance):
    return str(chance.randrange(2 * 10**9, 10**10))


def code(chance):
    return word(chance, 1).upper(), str(chance.randrange(1000, 9999)), word(chance, 1).upper()


def point(chance):
    return chance.uniform(40, 55), chance.uniform(-5, 20)


def name(chance):
    return f"{word(chance)} {word(chance, 4)}"


@pytest.mark.parametrize(
    ("measure", "make", "left", "right"),
    [
        (
            "phone",
            digits,
            lambda x: {"tel": f"+44 {x[:4]} {x[4:]}"},
            lambda x: {"phone": f"(0{x[:3]}) {x[3:6]}-{x[6:]}"},
        ),
        (
            "code",
            code,
            lambda x: {"model": "-".join(x)},
            lambda x: {"title": f"black cordless drill {''.join(x)} with case"},
        ),
        (
            "point",
            point,
            lambda x: {"lat": f"{x[0]:.5f}", "lng": f"{x[1]:.5f}"},
            lambda x: {"where": f"POINT({x[1] + 0.0003:.6f} {x[0] - 0.0002:.6f})"},
        ),
        ("transliteration", name, lambda x: {"a": x}, lambda x: {"b": x.translate(CYRILLIC)}),
        ("transliteration", name, lambda x: {"a": x}, lambda x: {"b": x.translate(GREEK)}),
    ],
)
def test_a_measure_finds_links_on_its_own(tmp_path, measure, make, left, right):
    result = overlapping(tmp_path, make, left, right)
    assert places(result) == diagonal(40, 20)
    assert measure in {each.measure for each in result.properties}


def test_a_full_name_is_compared_with_all_of_its_parts(tmp_path):
    result = overlapping(
        tmp_path, name, lambda x: {"name": x}, lambda x: dict(zip("ab", x.split(), strict=True))
    )
    assert {(x.left, x.right) for x in result.properties} == {(("name",), (c,)) for c in "ab"}


@pytest.mark.parametrize(
    ("text", "numbers"),
    [("rocky ii", ["2"]), ("i robot", []), ("flat 02 24b mill road", ["2", "24"])],
)
def test_the_numbers_within_a_text(text, numbers):
    assert numerals_in(text) == numbers


@pytest.mark.parametrize(
    "text",
    [
        "POINT(2.35 48.85)",
        "<http://www.opengis.net/def/crs/OGC/1.3/CRS84> Point (2.35 48.85)",
        "<http://www.opengis.net/def/crs/EPSG/0/4326> POINT(48.85 2.35)",
        "geo:48.85,2.35",
    ],
)
def test_points(text):
    assert read_point(text) == (48.85, 2.35)


radians = st.tuples(st.floats(-1.5, 1.5), st.floats(-3.14, 3.14))


@given(radians, radians)
def test_distance_is_the_arc_over_the_chord(one, other):
    a, b = (
        (math.cos(x) * math.cos(y), math.cos(x) * math.sin(y), math.sin(x)) for x, y in (one, other)
    )
    arc = 2 * math.asin(min(math.dist(a, b) / 2, 1))
    assert _distance(one, other) == pytest.approx(6_371_000 * arc, abs=1)
