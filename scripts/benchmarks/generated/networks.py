"""Graphs in which only some entities have a name that both sides share, and the rest have edges."""

from pathlib import Path
from random import Random

from scripts.benchmarks.generated.noise import Noise
from scripts.benchmarks.generated.plan import Plan
from scripts.benchmarks.generated.words import word
from scripts.benchmarks.thinning import Pair

Edge = tuple[int, int, int]


def write_networks(plan: Plan, chance: Random, folder: Path) -> tuple[Path, Path, set[Pair]]:
    sizes = [max(size, 20) for size in plan.sizes]
    shared = round(plan.overlap * min(sizes))
    count = sum(sizes) - shared
    edges = _edges(count, chance)
    named, has_own_names = chance.choice((0.1, 0.2, 0.5, 0.9)), chance.random() < 0.5
    names = {n: f"{word(chance)} {word(chance)}" for n in range(count) if chance.random() < named}
    colours = chance.choices([word(chance) for _ in range(chance.choice((1, 3, 8)))], k=count)
    is_coloured = chance.random() < 0.5 or not has_own_names
    paths, iris = (folder / "left.nt", folder / "right.nt"), []
    for side, path, nodes in zip(
        "lr", paths, (range(sizes[0]), range(count)[-sizes[1] :]), strict=True
    ):
        own = {n: f"http://{side}.example/{chance.getrandbits(48):x}" for n in nodes}
        noise, is_inverse = Noise(chance, plan.noise), [chance.random() < 0.3 for _ in range(9)]
        lines = []
        for n, iri in own.items():
            if n in names or has_own_names:
                name = noise.typo(names[n]) if n in names else f"{word(chance)} {word(chance)}"
                lines.append(f'<{iri}> <urn:{side}:name> "{name}" .\n')
            lines += [f'<{iri}> <urn:{side}:colour> "{colours[n]}" .\n'] * is_coloured
        for start, relation, stop in edges:
            if start in own and stop in own and not noise.strikes(0.7):
                start, stop = (stop, start) if is_inverse[relation] else (start, stop)
                lines.append(f"<{own[start]}> <urn:{side}:{side}{relation}> <{own[stop]}> .\n")
        path.write_text("".join(lines), encoding="utf-8")
        iris.append(own)
    return *paths, {(iris[0][n], iris[1][n]) for n in iris[0].keys() & iris[1].keys()}


def _edges(count: int, chance: Random) -> list[Edge]:
    """Chains, trees or a dense web. Most edges are short, so that a part of it hangs together."""
    reach, relations = chance.choice((1, 4, 30)), chance.choice((1, 3, 9))
    degree, hubs = chance.choice((1, 1, 2, 4)), chance.choice((0, 0, 0.2))
    edges = set()
    for start in range(1, count):
        for _ in range(chance.randint(1, 2 * degree - 1) * (chance.random() < 0.9)):
            stop = max(start - chance.randint(1, reach), 0)
            stop -= stop % 40 * (chance.random() < hubs)
            edges.add((start, chance.randrange(relations), stop))
    return sorted(edges)
