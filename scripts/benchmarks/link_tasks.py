"""Linking tasks with known answers: the public sets, and their thinned variants."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass, replace
from pathlib import Path

from scripts.benchmarks import thinning
from scripts.benchmarks.harness import data_folder
from scripts.benchmarks.registers import Recipe, write_registers
from scripts.benchmarks.thinning import Pair
from sparqlkg.formats.output import whole_file

_NAMES = ("agencies", "drugs", "elections", "hospitals", "monarchs", "museums", "seasons", "songs")
TABLES = {
    "abt-buy": "products",
    "amazon-google": "products",
    "dblp-scholar": "publications",
    "tmdb-tvdb": "films",
    "settlements": "places",
    "febrl4": "people",
    **{f"names-{name}": "names" for name in _NAMES},
}
GRAPHS = {
    "dblp-acm": "publications",
    "doremus-4ht": "music",
    "doremus-9ht": "music",
    "iimb-001": "films",
    "person1": "people",
    "person2": "people",
    "restaurants": "places",
    "spimbench": "news",
}
DOMAINS = TABLES | GRAPHS
ALIGNMENT = {
    "dbp15k-zh-en": "encyclopedias",
    "srprs-en-fr": "encyclopedias",
    "bbc-dbpedia": "encyclopedias",
    "openea-d-w-v1-bare": "encyclopedias",
    "anatomy": "anatomy",
    "skos-oeai-parthenos": "periods",
    "sabine-linguistic": "politics",
}
"""Knowledge graphs and ontologies. Their references are partial, so they are never thinned."""
UNRELATED_PAIRS = {
    f"{left}+{right}": (left, right)
    for left, right in (
        ("anatomy", "sabine-linguistic"),
        ("sabine-linguistic", "skos-oeai-parthenos"),
        ("skos-oeai-parthenos", "anatomy"),
        ("bbc-dbpedia", "anatomy"),
        ("anatomy", "srprs-en-fr"),
        ("dbp15k-zh-en", "skos-oeai-parthenos"),
    )
}
"""The left of one set and the right of another. Two encyclopedias would overlap."""
UNRELATED = "unrelated-registers"
_INCOMPLETE = {"amazon-google", "tmdb-tvdb"}


@dataclass(frozen=True)
class Task:
    name: str
    """The set's name, which its variants share."""
    domain: str
    kept: float
    """The share of the partners that thinning kept. For a generated task, its overlap."""
    left: Path
    right: Path
    truth: frozenset[Pair]
    is_complete: bool = True
    """Whether a link that is not in `truth` is surely wrong."""
    scope: tuple[frozenset[str], frozenset[str]] | None = None
    """The classes on each side that the reference covers, or None if it covers everything."""
    ends: tuple[frozenset[str], frozenset[str]] | None = None
    """If the reference is partial, the entities that it has. A link counts if it has one end."""
    known: Path | None = None
    """Links that the linker is given. They are not in `truth`, and count neither way."""

    def judged(self) -> tuple[set[str] | None, set[str] | None]:
        """The entities on each side whose links count. None stands for all."""
        if self.scope is None:
            return None, None
        left, right = map(thinning.instances, (self.left, self.right), self.scope)
        return left, right

    def link_filter(self) -> Callable[[str, str], bool]:
        """Tells whether the reference says anything about a link."""
        if self.ends:
            lefts, rights = self.ends
            return lambda left, right: left in lefts or right in rights
        scopes = self.judged()
        return lambda *ends: all(s is None or x in s for x, s in zip(ends, scopes, strict=True))


def public_tasks(
    scratch: Path,
    names: Iterable[str] | None = None,
    kept: Iterable[float] = (1, 0.25, 0),
    seed: int = 0,
) -> Iterator[Task]:
    """Each set at each share. Thinned files are written into `scratch`, or reused from there.

    The sets of ALIGNMENT and UNRELATED_PAIRS come only by name, and only whole.
    """
    shares = tuple(kept)
    for name in DOMAINS if names is None else names:
        if name in ALIGNMENT or name in UNRELATED_PAIRS:
            yield alignment_task(name)
            continue
        if name not in DOMAINS:
            choices = ", ".join([*DOMAINS, *ALIGNMENT, *UNRELATED_PAIRS])
            sys.exit(f"There is no set {name}. Use some of: {choices}")
        whole = read_task(data_folder("tables" if name in TABLES else "linking") / name)
        for share in shares:
            yield thinned(whole, share, scratch, seed)


def unrelated_registers(scratch: Path) -> Task:
    """Two generated registers of people, with nobody in both."""
    (scratch / UNRELATED).mkdir(parents=True, exist_ok=True)
    left, right, _ = write_registers(Recipe(overlap=0, seed=2024), scratch / UNRELATED)
    return Task(UNRELATED, "people", 0.0, left, right, frozenset())


def alignment_task(name: str) -> Task:
    """One of ALIGNMENT or of UNRELATED_PAIRS."""
    one, other = UNRELATED_PAIRS.get(name, (name, name))
    root = data_folder("alignment")
    sides = root / one / "left.nt.gz", root / other / "right.nt.gz"
    if name in UNRELATED_PAIRS:
        return Task(name, ALIGNMENT[one], 0.0, *sides, frozenset())
    truth, known = _read_pairs(root / name / "gold.tsv"), root / name / "known.tsv"
    truth, known = (truth - _read_pairs(known), known) if known.exists() else (truth, None)
    return Task(name, ALIGNMENT[name], 1.0, *sides, truth, ends=ends_of(truth), known=known)


def ends_of(pairs: Set[Pair]) -> tuple[frozenset[str], frozenset[str]]:
    return frozenset(left for left, _ in pairs), frozenset(right for _, right in pairs)


def _read_pairs(path: Path) -> frozenset[Pair]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return frozenset(tuple(line.split("\t")) for line in lines)


def read_task(folder: Path) -> Task:
    truth = _read_pairs(folder / "gold.tsv")
    scope, ending = None, "csv.gz"
    if (folder / "scope.json").exists():
        classes = json.loads((folder / "scope.json").read_text(encoding="utf-8"))
        scope = frozenset(classes["left_classes"]), frozenset(classes["right_classes"])
        ending = "nt.gz"
    name, sides = folder.name, (folder / f"left.{ending}", folder / f"right.{ending}")
    return Task(name, DOMAINS[name], 1.0, *sides, truth, name not in _INCOMPLETE, scope)


def thinned(task: Task, kept: float, scratch: Path, seed: int = 0) -> Task:
    if kept == 1:
        return task
    folder = scratch / f"{task.name}-kept{kept:g}-seed{seed}"
    folder.mkdir(parents=True, exist_ok=True)
    lost = thinning.dropped(task.truth, kept, seed)
    paths = []
    for end, source in enumerate((task.left, task.right)):
        paths.append(path := folder / source.name.removesuffix(".gz"))
        if path.exists():
            continue
        if path.suffix == ".csv":
            text = thinning.table_without(source, lost[end])
        else:
            covered = {pair[end] for pair in task.truth}
            covered |= thinning.instances(source, task.scope[end]) if task.scope else set()
            text = thinning.graph_without(source, lost[end], covered)
        with whole_file(path) as stream:
            stream.write(text)
    truth = frozenset((a, b) for a, b in task.truth if a not in lost[0] and b not in lost[1])
    return replace(task, kept=float(kept), left=paths[0], right=paths[1], truth=truth)
