"""Deals the things of a kind to two tables, and writes them."""

import csv
import re
from pathlib import Path

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.noise import Noise, without_accents
from scripts.benchmarks.generated.plan import Plan
from scripts.benchmarks.generated.population import Member, population
from scripts.benchmarks.generated.style import Style
from scripts.benchmarks.generated.words import listed, word
from scripts.benchmarks.thinning import Pair
from sparqlkg.formats.output import whole_file

Row = tuple[Member, list[str]]


def write_tables(kind: Kind, plan: Plan, folder: Path) -> tuple[Path, Path, set[Pair]]:
    chance = kind.chance
    styles, sides = _drawn(kind, plan)
    while not all(sides):
        styles, sides = _drawn(kind, plan)
    owners = {fact: chance.choice((0, 1, None, None, None)) for fact in kind.spare}
    is_renamed, is_numbered, has_constant = kind.often(0.6), kind.often(0.08), kind.often(0.08)
    constant = word(chance)
    paths, names = (folder / "left.csv", folder / "right.csv"), []
    for end, rows in enumerate(sides):
        chance.shuffle(rows)
        own = [c for c in kind.columns(Noise(chance, 0)) if owners.get(c.fact) == end]
        table = {}
        for at, column in enumerate(styles[end].columns):
            table[_header(kind, column, is_renamed)] = [cells[at] for _, cells in rows]
        for column in own:
            values = (member.facts.get(column.fact) for member, _ in rows)
            table[_header(kind, column, is_renamed)] = [
                "" if value is None else column.write(value) for value in values
            ]
        if is_numbered:
            table[chance.choice(listed("row|no|index|record_no"))] = range(1, len(rows) + 1)
        if has_constant:
            table["source"] = [constant if kind.often(0.5) else word(chance)] * len(rows)
        header = chance.sample(list(table), len(table)) if is_renamed else list(table)
        ids = [f"{'lr'[end]}{number:010x}" for number in chance.sample(range(16**10), len(rows))]
        with whole_file(paths[end]) as stream:
            lines = zip(ids, *(table[name] for name in header), strict=True)
            csv.writer(stream).writerows([["id", *header], *lines])
        names.append({member: [] for member, _ in rows})
        for name, (member, _) in zip(ids, rows, strict=True):
            names[end][member].append(name)
    left, right = names
    return *paths, {(a, b) for member in left for a in left[member] for b in right.get(member, ())}


def _header(kind: Kind, column: Column, is_renamed: bool) -> str:
    names = listed(column.headers)
    return kind.chance.choice(names) if is_renamed else names[0]


def _drawn(kind: Kind, plan: Plan) -> tuple[list[Style], list[list[Row]]]:
    """Each side's style, and its rows of the shared facts."""
    chance = kind.chance
    members = population(kind, sum(plan.sizes) - plan.shared)
    dealt = members[: plan.sizes[0]], members[plan.sizes[0] - plan.shared :]
    levels = chance.sample([plan.noise, plan.noise * chance.choice((0, 0, 0.3, 1))], 2)
    styles = [Style(kind, level, members) for level in levels]
    if not plan.noise:
        styles[1] = styles[0]
    written: dict[tuple[str, ...], Member] = {}
    exact: dict[Member, list[str]] = {}

    def rows(member: Member, end: int) -> list[Row]:
        """One row, or none if each attempt reads like a row of another thing."""
        for _ in range(5):
            cells = exact.get(member) or styles[end].cells(member)
            words = tuple(re.findall(r"\w+", without_accents(" ".join(cells)).lower()))
            if written.setdefault(words, member) is member or kind.has_namesakes:
                if not plan.noise:
                    exact[member] = cells
                return [(member, cells)]
        return []

    sides = [[row for member in dealt[end] for row in rows(member, end)] for end in (0, 1)]
    end, copies = chance.randrange(2), chance.random()
    copies = 0.2 if plan.has_copies else copies
    originals = list(sides[end])
    if kind.repeated_sort and copies < 0.6:
        for member, cells in originals:
            if member.facts["sort"] == kind.repeated_sort:
                sides[end] += [(member, cells)] * _extra_copies(kind)
    elif copies < 0.1:
        sides[end] += chance.sample(originals, min(len(originals), chance.randint(1, 4)))
    elif copies < 0.22:
        for member, _ in originals:
            sides[end] += [row for _ in range(_extra_copies(kind)) for row in rows(member, end)]
    return styles, sides


def _extra_copies(kind: Kind) -> int:
    return min(8, int(kind.chance.paretovariate(1.4)) - 1)
