"""Generated pairs of registers of people, with known links. Tests use them too."""

import csv
import random
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

LEFT, RIGHT = "http://left.example/", "http://right.example/"
_MONTHS = "January February March April May June July August September October November December"
_SCRIPTS = {
    "latin": ("bcdfghjklmnprstvwz", "aeiou"),
    "cyrillic": ("бвгджзклмнпрстфхцш", "аеиоу"),
    "han": ("".join(map(chr, range(0x4E00, 0x4E80))), ("",)),
}


@dataclass(frozen=True)
class Recipe:
    size: int = 1000
    """People on the left."""
    ratio: float = 1.0
    """The right side's size over the left's."""
    overlap: float = 0.5
    """The share of the smaller side that has a partner."""
    noise: float = 0.15
    """The chance of a typo in each value on the right."""
    missing: float = 0.05
    fields: tuple[str, ...] = ("born", "street", "town", "postcode", "phone", "height")
    """What people have besides their names."""
    same_vocabulary: bool = False
    split_names: bool = False
    """One full name on the left, and two fields on the right."""
    nesting: int = 1
    """Steps from a person to the address on the right. The left is flat."""
    copies: int = 1
    """The most times that the right describes one person."""
    relatives: float = 0.0
    """The share of people who have the family name and address of someone else."""
    namesakes: float = 0.0
    """The share of people who differ from someone else only in their date of birth."""
    script: str = "latin"
    seed: int = 1


def write_registers(recipe: Recipe, folder: Path) -> tuple[Path, Path, set[tuple[str, str]]]:
    """The two files, and the true links."""
    chance = random.Random(recipe.seed)
    right_size = round(recipe.size * recipe.ratio)
    shared = round(min(recipe.size, right_size) * recipe.overlap)
    people = _people(recipe, recipe.size + right_size - shared, chance)
    on_right = [
        number
        for number in range(recipe.size - shared, len(people))
        for _ in range(chance.randint(1, recipe.copies))
    ]
    chance.shuffle(on_right)
    paths = folder / "left.nt", folder / "right.nt"
    with paths[0].open("w", encoding="utf-8") as stream:
        for number in range(recipe.size):
            stream.writelines(_left_triples(recipe, f"<{LEFT}p{number}>", people[number]))
    with paths[1].open("w", encoding="utf-8") as stream:
        for place, number in enumerate(on_right):
            stream.writelines(
                _right_triples(recipe, place, _spoilt(recipe, people[number], chance))
            )
    links = {
        (f"{LEFT}p{n}", f"{RIGHT}r{place}") for place, n in enumerate(on_right) if n < recipe.size
    }
    return *paths, links


def write_tables(recipe: Recipe, folder: Path) -> tuple[Path, Path, set[tuple[str, str]]]:
    """As CSV files with the same columns and spellings, which differ by typos and gaps alone."""
    chance = random.Random(recipe.seed)
    shared = round(recipe.size * recipe.overlap)
    people = _people(recipe, 2 * recipe.size - shared, chance)
    on_right = chance.sample(range(recipe.size - shared, len(people)), recipe.size)
    rows = (
        ({"id": f"p{number}", **people[number]} for number in range(recipe.size)),
        (
            {"id": f"r{place}", **_mistyped(recipe, people[number], chance)}
            for place, number in enumerate(on_right)
        ),
    )
    paths = folder / "left.csv", folder / "right.csv"
    for path, own in zip(paths, rows, strict=True):
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, ["id", *people[0]])
            writer.writeheader()
            writer.writerows(own)
    return *paths, {(f"p{n}", f"r{place}") for place, n in enumerate(on_right) if n < recipe.size}


def _mistyped(recipe: Recipe, person: dict[str, str], chance: random.Random) -> dict[str, str]:
    return {
        name: _with_typo(text, chance) if chance.random() < recipe.noise else text
        for name, text in person.items()
        if chance.random() >= recipe.missing
    }


def _with_typo(text: str, chance: random.Random) -> str:
    at, letter = chance.randrange(len(text) - 1), chance.choice(text)
    edit = chance.choice(
        [text[at + 1], text[at + 1] + text[at], letter + text[at + 1], letter + text[at : at + 2]]
    )
    return text[:at] + edit + text[at + 2 :]


def _people(recipe: Recipe, count: int, chance: random.Random) -> list[dict[str, str]]:
    consonants, vowels = _SCRIPTS[recipe.script]

    def draws(distinct: int) -> list[str]:
        """Words of which a few are common and most are rare, as real names are."""
        words = [
            "".join(
                chance.choice(consonants) + chance.choice(vowels)
                for _ in range(chance.randint(2, 4))
            ).title()
            for _ in range(distinct)
        ]
        weights = list(accumulate(1 / (rank + 5) for rank in range(distinct)))
        return chance.choices(words, cum_weights=weights, k=count)

    given, family = draws(200 + count // 100), draws(500 + count // 10)
    streets, towns = draws(200 + count // 20), draws(30 + count // 100)
    postcodes = {town: str(chance.randint(10000, 99999)) for town in towns}
    people: list[dict[str, str]] = []
    for number in range(count):
        year, month, day = chance.randint(1930, 2009), chance.randint(1, 12), chance.randint(1, 28)
        house, way = chance.randint(1, 150), chance.choice(["Road", "Lane", "Street"])
        person = {
            "given": given[number],
            "family": family[number],
            "born": f"{year}-{month:02}-{day:02}",
            "street": f"{house} {streets[number]} {way}",
            "town": towns[number],
            "postcode": postcodes[towns[number]],
            "phone": f"0{chance.randint(100, 999)} {chance.randint(100000, 999999)}",
            "height": f"{chance.gauss(172, 9):.1f}",
        }
        if people and chance.random() < recipe.relatives:
            relative = chance.choice(people)
            person |= {
                name: relative[name] for name in ("family", "street", "town", "postcode", "phone")
            }
        if people and recipe.namesakes and chance.random() < recipe.namesakes:
            person = chance.choice(people) | {"born": person["born"]}
        people.append(person)
    chance.shuffle(people)
    return [
        {name: person[name] for name in ("given", "family", *recipe.fields)} for person in people
    ]


def _spoilt(recipe: Recipe, person: dict[str, str], chance: random.Random) -> dict[str, str]:
    spoilt = {}
    for name, text in person.items():
        if chance.random() < recipe.missing:
            continue
        if name == "height":
            text = f"{float(text) + chance.gauss(0, 0.5):.2f}".replace(".", ",")
        elif name == "born":
            year, month, day = map(int, text.split("-"))
            day = chance.randint(1, 28) if chance.random() < recipe.noise else day
            text = chance.choice(
                [f"{day:02}.{month:02}.{year}", f"{_MONTHS.split()[month - 1]} {day}, {year}"]
            )
        elif chance.random() < recipe.noise:
            text = _with_typo(text, chance)
        spoilt[name] = text.replace(" ", "-") if name == "phone" else text
    return spoilt


def _left_triples(recipe: Recipe, subject: str, person: dict[str, str]) -> list[str]:
    fields = dict(person)
    if recipe.split_names:
        fields["name"] = f"{fields.pop('family')}, {fields.pop('given')}"
    lines = [f'{subject} <{LEFT}{name}> "{text}" .\n' for name, text in fields.items()]
    return [_typed(subject, f"{LEFT}Person"), *lines]


def _right_triples(recipe: Recipe, place: int, person: dict[str, str]) -> list[str]:
    subject = holder = f"<{RIGHT}r{place}>"
    lines = [_typed(subject, f"{LEFT}Person" if recipe.same_vocabulary else f"{RIGHT}Resident")]
    for depth in range(recipe.nesting):
        node = f"<{RIGHT}home{place}>" if depth == 0 else f"_:n{depth}x{place}"
        lines.append(f"{holder} <{RIGHT}step{depth}> {node} .\n")
        holder = node
    for name, text in person.items():
        prop = f"{LEFT}{name}" if recipe.same_vocabulary else f"{RIGHT}{name[::-1]}"
        lines.append(
            f'{holder if name in ("street", "town", "postcode") else subject} <{prop}> "{text}" .\n'
        )
    return lines


def _typed(subject: str, name: str) -> str:
    return f"{subject} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{name}> .\n"
