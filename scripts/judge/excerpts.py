"""Excerpts of the public tables: real values, in sizes, overlaps and layouts of many sorts."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from random import Random

from scripts.benchmarks import thinning
from scripts.benchmarks.link_tasks import Task

_SHARES = (0, 0, 0.05, 0.1, 0.25, 0.4, 0.6, 0.8, 1, 1)
_LINKS = (8, 900)
_MOST_ROWS = 4000


def excerpts(task: Task, count: int, scratch: Path) -> Iterator[Task]:
    tables = [thinning.read_rows(path) for path in (task.left, task.right)]
    rows = [{row[0]: row for row in table[1:]} for table in tables]
    words = [
        {name: set(" ".join(row[1:3]).lower().split()[:12]) for name, row in x.items()}
        for x in rows
    ]
    for number in range(count):
        name = f"{task.name}-excerpt-{number}"
        chance = Random(name)
        share = _LINKS[0] * (_LINKS[1] / _LINKS[0]) ** chance.random() ** 0.6 / len(task.truth)
        names = _chosen(task.truth, words, min(share, 1), chance)
        truth = sorted((a, b) for a, b in task.truth if a in names[0] and b in names[1])
        if chance.random() < 0.4:
            truth = _without_copies(truth, names, chance)
        kept = chance.choice(_SHARES)
        for own, lost in zip(names, thinning.dropped(truth, kept, number), strict=True):
            own -= lost
        if not all(names):
            continue
        folder = scratch / name
        folder.mkdir(parents=True, exist_ok=True)
        paths = folder / "left.csv", folder / "right.csv"
        # The columns that name a thing come first. Any later one may be absent.
        absent = chance.choice((0, 0, 0.3, 0.6))
        for path, table, own, wanted in zip(paths, tables, rows, names, strict=True):
            first = 3 if table[0][2:3] in (["name"], ["surname"], ["lat"]) else 2
            columns = [at for at in range(len(table[0])) if at < first or chance.random() >= absent]
            with path.open("w", encoding="utf-8", newline="") as stream:
                records = [table[0], *(own[each] for each in sorted(wanted))]
                csv.writer(stream).writerows([row[at] for at in columns] for row in records)
        links = frozenset((a, b) for a, b in truth if a in names[0] and b in names[1])
        yield replace(task, name=name, kept=kept, left=paths[0], right=paths[1], truth=links)


def _chosen(
    truth: frozenset[thinning.Pair], words: list[dict[str, set[str]]], share: float, chance: Random
) -> list[set[str]]:
    """Rows at random, or rows on a few topics, with their close siblings. Partners follow."""
    if chance.random() < 0.5:
        holders = Counter(word for own in words[0].values() for word in own)
        topics = sorted(x for x, n in holders.items() if 3 <= n <= max(share * len(words[0]), 10))
        chance.shuffle(topics)
        wanted, room = set(), share * len(words[0])
        while topics and room > 0:
            wanted.add(topics[-1])
            room -= holders[topics.pop()]
        names = [{name for name, own in side.items() if own & wanted} for side in words]
    else:
        names = [{name for name in side if chance.random() < share} for side in words]
        names[1] -= {right for _, right in truth}
    # Sometimes a side has few rows beside the partners, and sometimes very many.
    for end, own in enumerate(names):
        linked = {pair[end] for pair in truth}
        strangers = sorted(own - linked)
        most = min(len(strangers) * chance.choice((0.1, 1, 1, 1)), _MOST_ROWS)
        own -= set(strangers) - set(chance.sample(strangers, round(most)))
    names[0] |= {left for left, right in truth if right in names[1]}
    names[1] |= {right for left, right in truth if left in names[0]}
    return names


def _without_copies(
    truth: list[thinning.Pair], names: list[set[str]], chance: Random
) -> list[thinning.Pair]:
    for end in (1, 0):
        partners = defaultdict(list)
        for pair in truth:
            partners[pair[1 - end]].append(pair[end])
        for own in partners.values():
            names[end] -= set(own) - {chance.choice(own)}
        truth = [pair for pair in truth if pair[end] in names[end]]
    return truth
