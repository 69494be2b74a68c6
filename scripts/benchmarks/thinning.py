"""Variants of a linking task in which only a share of the entities keep their partners."""

import csv
import gzip
import io
import random
from collections import defaultdict
from collections.abc import Iterable, Set
from pathlib import Path

Pair = tuple[str, str]
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"


def dropped(truth: Iterable[Pair], kept: float, seed: int) -> tuple[set[str], set[str]]:
    """What each side loses. A left entity that is not kept goes itself, or its partners go."""
    partners = defaultdict(set)
    for left, right in truth:
        partners[left].add(right)
    chance = random.Random(seed)
    lefts, rights = set(), set()
    for left in sorted(partners):
        # Both are always drawn, so that a smaller share keeps a subset of a larger one.
        draw, goes_itself = chance.random(), chance.random() < 0.5
        if draw >= kept and goes_itself:
            lefts.add(left)
        elif draw >= kept:
            rights |= partners[left]
    return lefts, rights


def read_text(path: Path) -> str:
    content = path.read_bytes()
    return (gzip.decompress(content) if path.suffix == ".gz" else content).decode()


def read_rows(path: Path) -> list[list[str]]:
    """A table's header and rows. The id is the first column."""
    return list(csv.reader(io.StringIO(read_text(path), newline="")))


def read_triples(path: Path) -> list[tuple[str, str, str, str]]:
    """Subject, property, object and whole line. IRIs lose their brackets; literals keep quotes."""
    triples = []
    for line in filter(None, read_text(path).split("\n")):
        terms = line.rstrip().removesuffix(".").rstrip().split(" ", 2)
        triples.append((*(term[1:-1] if term[0] == "<" else term for term in terms), line))
    return triples


def instances(path: Path, classes: Set[str]) -> set[str]:
    return {s for s, p, o, _ in read_triples(path) if p == TYPE and o in classes}


def table_without(path: Path, names: Set[str]) -> str:
    header, *rows = read_rows(path)
    text = io.StringIO()
    csv.writer(text).writerows([header, *(row for row in rows if row[0] not in names)])
    return text.getvalue()


def graph_without(path: Path, names: Set[str], covered: Set[str]) -> str:
    """What only the dropped entities reached goes with them, unless the reference covers it."""
    triples = read_triples(path)
    subjects = {triple[0] for triple in triples}
    parts = subjects - covered - names
    leads_to = defaultdict(set)
    for subject, prop, value, _ in triples:
        if prop != TYPE and value in parts:
            leads_to[subject].add(value)

    def reached(starts: Set[str]) -> set[str]:
        seen, frontier = set(), starts
        while frontier := {node for start in frontier for node in leads_to[start]} - seen:
            seen |= frontier
        return seen

    theirs = reached(names)
    gone = names | (theirs - reached(subjects - names - theirs))
    return "".join(f"{line}\n" for s, _, o, line in triples if s not in gone and o not in gone)
