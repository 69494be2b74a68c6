"""Two extracts of one tidy register: no typos, but empty cells, namesakes and numbered siblings."""

import csv
from pathlib import Path
from random import Random

from scripts.benchmarks.generated.plan import Plan
from scripts.benchmarks.generated.words import proper_names, word
from scripts.benchmarks.thinning import Pair


def write_extracts(plan: Plan, chance: Random, folder: Path) -> tuple[Path, Path, set[Pair]]:
    sizes, count = plan.sizes, sum(plan.sizes) - plan.shared
    given, family = (
        [word(chance) for _ in range(chance.choice(options))]
        for options in ((30, 300), (200, 5000))
    )
    towns = proper_names(chance, chance.choice((5, 50)))
    makers = {
        "day": lambda: "-".join(
            f"{chance.randint(*x):02}" for x in ((1930, 2010), (1, 12), (1, 28))
        ),
        "year": lambda: str(chance.randint(1950, 2020)),
        "town": towns,
        "mail": lambda: f"{word(chance)}{chance.randint(1, 99)}@post.example",
        "code": lambda: f"{word(chance)[:2].upper()}{chance.randint(100, 99999)}",
    }
    columns = chance.sample(sorted(makers), chance.choice((1, 1, 2, 3)))
    names = (f"{chance.choice(given)} {chance.choice(family)}" for _ in range(2 * count))
    rows = [[name, *(makers[each]() for each in columns)] for name in dict.fromkeys(names)][:count]
    emptied, alike = chance.choice((0, 0, 0.15, 0.4)), chance.choice((0, 0.1, 0.3))
    marked = set()
    # The first rows are the left's own, and the last ones the right's.
    for at in range(min(sizes) - plan.shared):
        one, other = rows[at], rows[-1 - at]
        if chance.random() < alike and one[1:] != other[1:]:
            marked |= {at, len(rows) - 1 - at}
            other[0] = one[0]
            if chance.random() < 0.5:
                number = chance.randint(1, 30)
                one[0], other[0] = (f"{one[0]} {number + step}" for step in (0, 1))
                other[1] = one[1]
    paths = folder / "left.csv", folder / "right.csv"
    dealt = range(len(rows))[: sizes[0]], range(len(rows))[-sizes[1] :]
    ids = [
        {at: f"{side}{chance.getrandbits(40):x}" for at in own}
        for side, own in zip("lr", dealt, strict=True)
    ]
    for path, own in zip(paths, ids, strict=True):
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(["id", "name", *columns])
            for at, name in own.items():
                is_bare = at not in marked and chance.random() < emptied / 2
                cells = (
                    "" if is_bare or (at not in marked and chance.random() < emptied / 2) else each
                    for each in rows[at][1:]
                )
                writer.writerow([name, rows[at][0], *cells])
    return *paths, {(ids[0][at], ids[1][at]) for at in ids[0].keys() & ids[1].keys()}
