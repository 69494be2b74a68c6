"""`link` from two generated CSV files of people to a TSV with reasons, beside Splink."""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import sparqlkg
from scripts.benchmarks.harness import measure_together, peer_command, print_table
from scripts.benchmarks.linking_generated import SEED
from scripts.benchmarks.registers import Recipe, write_tables

MODEL = Path(__file__).with_name("splink_model.py")


def rows(sizes: list[int], splink: list[str] | None):
    first = None
    for size in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            with ProcessPoolExecutor(1) as apart:
                making = apart.submit(write_tables, Recipe(size=size, seed=SEED), Path(scratch))
                left, right, truth = making.result()
            output = Path(scratch) / "links.tsv"
            commands = {"`link`": [sys.executable, "-m", "sparqlkg", "link", left, right, "-o"]}
            if splink and not first:
                commands["Splink"] = [*splink, MODEL, left, right]
            for name, command in commands.items():
                cost = measure_together([*command, output])
                first = first or cost
                yield (
                    f"{name}, {size:,} a side",
                    f"{sparqlkg.score(output, truth).f1:.4f}",
                    f"{cost.seconds:.1f}",
                    f"{cost.seconds / first.seconds:.2f}",
                    f"{cost.megabytes:,.0f}",
                    f"{cost.main_seconds * 1e6 / (2 * size):.0f}" if name != "Splink" else "",
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument(
        "--splink", type=peer_command, metavar="PYTHON", help="a Python that has Splink 5"
    )
    arguments = parser.parse_args()
    header = (
        "",
        "F1",
        "seconds",
        "beside the first row",
        "MB, all processes",
        "main process, CPU µs an entity",
    )
    print_table(header, rows(arguments.sizes, arguments.splink))


if __name__ == "__main__":
    main()
