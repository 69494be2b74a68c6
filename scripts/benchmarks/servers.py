"""Time, queries and bytes on real servers, against embedded; or memory as a graph grows."""

import argparse
import csv
import re
import statistics
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from scripts.benchmarks.harness import data_folder, measure_sparqlkg, print_table
from scripts.servers import SERVERS
from scripts.servers.fuseki import Fuseki
from scripts.servers.people import EX, PLANTED, people
from sparqlkg.shared.batching import batches

TASKS = {
    "rules": ("graphs/litwd1k", ["train.tsv"]),
    "refer": ("keys/museum", ["graph.nt.gz"]),
    "link": ("linking/dblp-acm", ["left.nt.gz", "right.nt.gz"]),
}
_MEASURED = ["fuseki", "fuseki-tdb2", "virtuoso", "oxigraph"]
_GENERATED = "http://example.org/graph/generated"
# Small, since the peak memory of this process counts as that of the client that it starts.
_TRIPLES_A_FILE = 20_000


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    queries: int
    answer_bytes: int
    result: bytes


def cost_of(*arguments: object) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        trace, result = Path(folder, "trace"), Path(folder, "result.tsv")
        run = measure_sparqlkg(*arguments, "--trace", trace, "-o", result)
        with (trace / "index.tsv").open() as index:
            sizes = [int(row["bytes"]) for row in csv.DictReader(index, delimiter="\t")]
        # The queries in a result name the graph, which only the server has.
        written = re.sub(rb"FROM <[^>]*> ", b"", result.read_bytes())
        return Cost(run.seconds, run.megabytes, len(sizes), sum(sizes), written)


def _files(task: str) -> list[Path]:
    folder, names = TASKS[task]
    return [data_folder(folder) / name for name in names]


def _speed_rows(servers: Sequence[str], tasks: Sequence[str], runs: int) -> Iterator[list[object]]:
    embedded = {task: [cost_of(task, *_files(task)) for _ in range(runs)] for task in tasks}
    for task in tasks:
        yield _speed_row(f"`{task}`, embedded", embedded[task], embedded[task])
    for name in servers:
        with SERVERS[name]() as server:
            for task in tasks:
                graphs = [server.add_files([path]) for path in _files(task)]
                flags = ["--graph"] if len(graphs) == 1 else ["--left-graph", "--right-graph"]
                picks = [word for pair in zip(flags, graphs, strict=True) for word in pair]
                costs = [cost_of(task, *[server.url] * len(graphs), *picks) for _ in range(runs)]
                yield _speed_row(f"`{task}`, {name}", costs, embedded[task])


def _speed_row(title: str, costs: Sequence[Cost], embedded: Sequence[Cost]) -> list[object]:
    seconds, base = (statistics.median(each.seconds for each in runs) for runs in (costs, embedded))
    last, peer = costs[-1], embedded[-1]
    return [
        title,
        f"{costs[0].seconds:.1f} ({costs[0].seconds / base:.1f}×)",
        f"{seconds:.1f} ({seconds / base:.1f}×)",
        f"{last.queries} ({last.queries / peer.queries:.1f}×)",
        f"{last.answer_bytes / 1e6:.1f} ({last.answer_bytes / peer.answer_bytes:.1f}×)",
        "yes" if last.result == peer.result else "NO",
    ]


def _memory_rows(sizes: Sequence[int]) -> Iterator[list[object]]:
    loaded, first, facts = 0, None, people()
    with Fuseki(storage="compact") as server:
        for triples in sorted(sizes):
            for part in batches(islice(facts, triples - loaded), _TRIPLES_A_FILE):
                path = server.folder / "people.ttl"
                path.write_text(f"@prefix : <{EX}> .\n{''.join(part)}")
                server.load(path, _GENERATED)
            before = server.cpu_seconds()
            cost = cost_of("rules", server.url, "--graph", _GENERATED)
            loaded, first = triples, first or cost
            found = {line.partition("\t")[0] for line in cost.result.decode().splitlines()[1:]}
            yield [
                f"{triples:,}",
                f"{cost.megabytes:.0f} ({cost.megabytes / first.megabytes:.2f}×)",
                f"{server.cpu_seconds() - before:.0f}",
                cost.queries,
                f"{cost.answer_bytes / 1e3:.0f}",
                len(found),
                f"{sum(' '.join(each.replace(EX, '').split()) in PLANTED for each in found)}"
                f" of {len(PLANTED)}",
            ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--servers", nargs="+", choices=SERVERS, default=_MEASURED)
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--runs", type=int, default=3, help="the median time counts")
    parser.add_argument(
        "--memory",
        nargs="*",
        type=int,
        metavar="TRIPLES",
        help="run `rules` on generated graphs of these sizes, on Fuseki",
    )
    arguments = parser.parse_args()
    if arguments.memory is not None:
        header = (
            "Triples",
            "Client's peak MB",
            "Server's CPU s",
            "Queries",
            "kB",
            "Rules",
            "Planted rules found",
        )
        rows = _memory_rows(arguments.memory or (500_000, 5_000_000))
    else:
        header = ("Task", "First run, s", "Median, s", "Queries", "MB of answers", "Same result")
        rows = _speed_rows(arguments.servers, arguments.tasks, arguments.runs)
    print_table(header, rows)


if __name__ == "__main__":
    main()
