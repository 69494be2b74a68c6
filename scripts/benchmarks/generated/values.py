"""Dates, phone numbers and streets, and the ways in which a table may write them."""

from collections.abc import Callable
from datetime import date, timedelta
from random import Random

from scripts.benchmarks.generated.noise import Noise
from scripts.benchmarks.generated.words import PLACE_ENDINGS, code, listed, proper_names, zipf

_WAYS = {"Street": "St", "Road": "Rd", "Avenue": "Ave", "Lane": "Ln", "Drive": "Dr", "Court": "Ct"}
_SHORT = _WAYS | {"North": "N", "South": "S", "East": "E", "West": "W"}
_MONTHS = listed("Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec")
_DATES = listed(
    "{y}-{m:02}-{d:02}|{y}-{m:02}-{d:02}|{y}-{m:02}-{d:02}|{d:02}/{m:02}/{y}|{m}/{d}/{y}"
    "|{d:02}.{m:02}.{y}|{y}{m:02}{d:02}|{d} {month} {y}|{month} {d}, {y}"
)
_PHONES = listed("{}-{}-{}|({}) {}-{}|{}{}{}|{}/{}-{}|+1 {} {} {}|+1{}{}{}|0{} {}{}|+44 {} {}{}")


def day(chance: Random, first_year: int, last_year: int) -> date:
    return date(first_year, 1, 1) + timedelta(chance.randrange(365 * (last_year - first_year + 1)))


def date_style(chance: Random) -> Callable[[date], str]:
    form = chance.choice(_DATES)
    return lambda on: form.format(y=on.year, m=on.month, d=on.day, month=_MONTHS[on.month - 1])


def phone_style(chance: Random, is_british: bool) -> Callable[[str], str]:
    form = chance.choice(_PHONES[-2:] if is_british else _PHONES[:-2])
    return lambda number: form.format(number[:3], number[3:6], number[6:])


def street_style(noise: Noise) -> Callable[[str], str]:
    shortened, stop = noise.chance.choice((0, 0, 0.5, 1)), noise.chance.choice(("", "", "."))

    def write(street: str) -> str:
        if noise.chance.random() < shortened:
            street = " ".join(_SHORT[w] + stop if w in _SHORT else w for w in street.split())
        return noise.typo(street, 0.7)

    return write


class Region:
    """Towns with their postcodes, dialling codes and streets."""

    def __init__(self, chance: Random) -> None:
        self._chance = chance
        self.is_british = chance.random() < 0.3
        self._street_name = proper_names(chance, chance.choice((60, 400, 3000)), PLACE_ENDINGS)
        self._town_name = proper_names(chance, 5000, PLACE_ENDINGS, flat=500)
        self._states = [code(chance, "@@") for _ in range(chance.randint(1, 12))]
        self._town = zipf(chance, chance.choice((1, 5, 30, 300)), self._new_town)

    def _new_town(self) -> dict[str, str]:
        return {
            "town": self._town_name(),
            "state": self._chance.choice(self._states),
            "postcode": code(self._chance, "@@#" if self.is_british else "####"),
            "phone": str(self._chance.randint(201, 989)),
        }

    def address(self) -> dict[str, object]:
        chance, town = self._chance, self._town()
        quarter = chance.choice(listed("North |South |East |West ")) * (chance.random() < 0.1)
        (way,) = chance.choices(list(_WAYS), (6, 6, 3, 2, 2, 1))
        return town | {
            "street": (int(400 ** chance.random()), f"{quarter}{self._street_name()} {way}"),
            "postcode": town["postcode"] + code(chance, " #@@" if self.is_british else "#"),
            "phone": town["phone"] + str(chance.randint(2_000_000, 9_999_999)),
        }
