"""Peak memory of `load` into a store folder, for each kind of file, on a generated graph.

Each entity has a kind, a name, a number, a neighbour and a code of its own. So most terms are
distinct, which is the costly case for a store.
"""

import argparse
import gzip
import json
import resource
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from scripts.benchmarks.harness import measure_sparqlkg, print_table

BASE = "http://example.org/resource/"
INTEGER = '"%s"^^<http://www.w3.org/2001/XMLSchema#integer>'
TRIPLES_PER_ENTITY = 5
Facts = list[tuple[str, str]]


def facts_of(number: int, entities: int) -> Facts:
    return [
        ("kind", f"Kind{number % 50}"),
        ("name", f'"Entity number {number}, of the generated graph"@en'),
        ("size", str(number * 7919 % 1_000_003)),
        ("near", f"entity{(number * 48_271 + 1) % entities}"),
        ("code", f"code{number * 2_654_435_761 % 2**40:010x}"),
    ]


def spelled(value: str, as_name: str, as_number: str) -> str:
    return value if value[0] == '"' else (as_number if value.isdigit() else as_name) % value


def n_triples(subject: str, facts: Facts, graph: str = "") -> str:
    return "".join(
        f"<{BASE}{subject}> <{BASE}{name}> {spelled(value, f'<{BASE}%s>', INTEGER)}{graph} .\n"
        for name, value in facts
    )


def n_quads(subject: str, facts: Facts) -> str:
    return n_triples(subject, facts, f" <{BASE}graph{subject[-1]}>")


def turtle(subject: str, facts: Facts) -> str:
    pairs = (f":{name} {spelled(value, ':%s', '%s')}" for name, value in facts)
    return f":{subject} {' ; '.join(pairs)} .\n"


def table(subject: str, facts: Facts) -> str:
    return "".join(f"{subject}\t{name}\t{value}\n" for name, value in facts)


KINDS: dict[str, Callable[[str, Facts], str]] = {
    "nt": n_triples,
    "ttl": turtle,
    "nt.gz": n_triples,
    "tsv": table,
    "nq": n_quads,
}


def write_graph(path: Path, kind: str, entities: int) -> None:
    with gzip.open(path, "wt", 1) if kind.endswith(".gz") else path.open("w") as stream:
        if kind == "ttl":
            stream.write(f"@prefix : <{BASE}> .\n")
        for number in range(entities):
            stream.write(KINDS[kind](f"entity{number}", facts_of(number, entities)))


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def rows(kinds: list[str], entities: int, folder: Path) -> Iterator[list[str]]:
    for kind in kinds:
        path, store = folder / f"graph.{kind}", folder / "store"
        write_graph(path, kind, entities)
        before = cpu_seconds_of_children()
        measured = measure_sparqlkg("load", path, "--store", store, "--json")
        yield [
            f".{kind}",
            f"{json.loads(measured.output)['triples']:,}",
            f"{path.stat().st_size / 1e6:,.0f}",
            f"{sum(each.stat().st_size for each in store.rglob('*')) / 1e6:,.0f}",
            f"{cpu_seconds_of_children() - before:,.0f}",
            f"{measured.megabytes:,.0f}",
        ]
        path.unlink()
        shutil.rmtree(store)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--triples", type=int, default=10_000_000)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=["nt.gz", "ttl", "tsv"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            ("file", "triples", "file MB", "store MB", "CPU seconds", "peak memory MB"),
            rows(arguments.kinds, arguments.triples // TRIPLES_PER_ENTITY, Path(folder)),
        )


if __name__ == "__main__":
    main()
