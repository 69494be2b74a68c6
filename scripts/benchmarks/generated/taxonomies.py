"""Hierarchies of classes or concepts, whose labels share words with their siblings' labels."""

from pathlib import Path
from random import Random

from scripts.benchmarks.generated.noise import Noise
from scripts.benchmarks.generated.plan import Plan
from scripts.benchmarks.generated.words import word
from scripts.benchmarks.thinning import TYPE, Pair
from sparqlkg.terms import OWL, RDFS

_SKOS = "http://www.w3.org/2004/02/skos/core#"
_STYLES = (
    (f"{OWL}Class", f"{RDFS}label", f"{RDFS}subClassOf"),
    (f"{_SKOS}Concept", f"{_SKOS}prefLabel", f"{_SKOS}broader"),
    ("urn:Thing", "urn:name", "urn:partOf"),
)


def write_taxonomies(plan: Plan, chance: Random, folder: Path) -> tuple[Path, Path, set[Pair]]:
    """The nodes nearest to the root are shared, or else any are."""
    sizes = [max(size, 12) for size in plan.sizes]
    shared = round(plan.overlap * min(sizes))
    count, width = sum(sizes) - shared, chance.choice((2, 4, 10, 30))
    parents = [chance.randint(n // (2 * width), n // width) for n in range(count)]
    labels = _labels(parents, chance)
    order = list(range(count))
    first = shared if chance.random() < 0.5 else 0
    order[first:] = chance.sample(order[first:], count - first)
    sort, label, broader = chance.choice(_STYLES)
    paths, iris = (folder / "left.nt", folder / "right.nt"), []
    members = order[: sizes[0]], order[:shared] + order[sizes[0] :]
    for side, path, nodes in zip("lr", paths, members, strict=True):
        own = {n: f"http://{side}.example/{chance.getrandbits(48):x}" for n in nodes}
        noise, lines = Noise(chance, plan.noise / 2), []
        for n, iri in own.items():
            words = labels[n].split()
            if noise.strikes(0.7):
                words[chance.randrange(len(words))] = word(chance)
            text = noise.typo(" ".join(words))
            lines.append(f'<{iri}> <{TYPE}> <{sort}> .\n<{iri}> <{label}> "{text}" .\n')
            above = parents[n]
            while above and (above not in own or noise.strikes(1)):
                above = parents[above]
            if above in own and above != n:
                lines.append(f"<{iri}> <{broader}> <{own[above]}> .\n")
        path.write_text("".join(lines), encoding="utf-8")
        iris.append(own)
    return *paths, {(iris[0][n], iris[1][n]) for n in order[:shared]}


def _labels(parents: list[int], chance: Random) -> list[str]:
    """A modifier or two and a head, which a child may take from its parent."""
    size = round(chance.choice((1.5, 3, 10)) * len(parents) ** 0.5) + 3
    modifiers, heads = ([word(chance) for _ in range(size)] for _ in "mh")
    inherits, labels = chance.choice((0, 0.4, 0.9)), {}
    for n, parent in enumerate(parents):
        head = labels[parent].split()[-1] if n and chance.random() < inherits else None
        label = f"{chance.choice(modifiers)} {head or chance.choice(heads)}"
        while label in labels.values():
            label = f"{chance.choice(modifiers)} {label}"
        labels[n] = label
    return list(labels.values())
