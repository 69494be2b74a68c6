"""Small made-up tables, and the links between two of them."""

import csv
from datetime import date
from random import Random

import sparqlkg

STREETS = ("Mill Road", "High Street", "Station Lane")


def word(chance, syllables=3):
    return "".join(
        chance.choice("bdfgklmnprstvz") + chance.choice("aeiou") for _ in range(syllables)
    )


def people(size, seed=0):
    chance = Random(seed)
    return [
        {
            "name": f"{word(chance, 2)} {word(chance)}".title(),
            "born": str(date.fromordinal(chance.randint(705_000, 732_000))),
            "town": word(Random(chance.randrange(8))).title(),
        }
        for _ in range(size)
    ]


def houses(size, seed=0):
    """Each differs from its neighbours by one number."""
    return [{"address": f"{seed + n // 3 + 1} {STREETS[n % 3]}"} for n in range(size)]


def write(path, rows):
    """`rows` maps each id to its cells."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, ["id", *dict.fromkeys(c for r in rows.values() for c in r)])
        writer.writeheader()
        writer.writerows({"id": name, **row} for name, row in rows.items())
    return path


def named(rows, side, seed=1):
    """In another order, and with ids that end in the row's place after a word of their own."""
    chance = Random(f"{side}{seed}")
    return {f"{word(chance)}.{n}": rows[n] for n in chance.sample(range(len(rows)), len(rows))}


def files(folder, left, right):
    return write(folder / "a.csv", named(left, "a")), write(folder / "b.csv", named(right, "b"))


def places(links):
    return {(int(x.left.split(".")[1]), int(x.right.split(".")[1])) for x in links}


def linked(folder, left, right, **options):
    """The links between two lists of rows, as pairs of places in those lists."""
    return places(sparqlkg.link(*files(folder, left, right), **options))


def diagonal(size, shift=0):
    return {(n + shift, n) for n in range(size)}
