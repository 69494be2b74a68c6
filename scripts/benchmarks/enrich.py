"""Runs `enrich` with the thesis's settings, and times it beside `rules` with no flags."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.harness import Measured, data_folder, measure_sparqlkg, print_table

# The thesis mines the parents of FB15K-237 with a higher head coverage.
LEAST_HEAD_COVERAGE = {"litwd1k": 0.01, "fb15k-237": 0.1}
FIGURES = (
    *("Parents", "Enriched", "Numeric rules", "By level"),
    *("Confidence", "Coverage", "F", "Unpaired confidence / coverage / F"),
)


def figures(enriched: Measured) -> list[str]:
    summary, measures = json.loads(enriched.output)["summary"], ("confidence", "head_coverage", "f")
    return [
        *(f"{summary[key]:,}" for key in ("parents", "enriched_parents", "numeric_rules")),
        " / ".join(f"{count:,}" for count in summary["rules_by_level"]),
        *(f"{summary[f'{key}_gain']:+.1%}" for key in measures),
        " / ".join(f"{summary[f'unpaired_{key}_gain']:+.1%}" for key in measures),
    ]


def rows(names: list[str], method: str, keep: Path | None, *, full: bool) -> Iterator[list[object]]:
    for name in names:
        folder = data_folder("graphs") / name
        (train,), (numeric,) = folder.glob("train.tsv*"), folder.glob("numeric.tsv*")
        flags = ["--min-head-coverage", LEAST_HEAD_COVERAGE[name], "--method", method, "--json"]
        flags += ["--full"] if full else []
        flags += ["-o", keep / f"{name}-{method}.tsv"] if keep else []
        enriched = measure_sparqlkg("enrich", train, numeric, *flags)
        mined = measure_sparqlkg("rules", train)
        yield [
            name,
            *figures(enriched),
            *(f"{run.seconds:.1f}" for run in (enriched, mined)),
            f"{enriched.seconds / mined.seconds:.1f}",
            f"{enriched.cpu_seconds / mined.cpu_seconds:.1f}",
            f"{enriched.megabytes:.0f}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=list(LEAST_HEAD_COVERAGE))
    parser.add_argument("--method", default="tree")
    parser.add_argument("--full", action="store_true", help="all rules, not the short list")
    parser.add_argument("--keep", type=Path, help="a folder for the numeric rules")
    arguments = parser.parse_args()
    header = ("Graph", *FIGURES, "s", "`rules` s", "Ratio", "CPU ratio", "MB")
    print_table(
        header, rows(arguments.graphs, arguments.method, arguments.keep, full=arguments.full)
    )


if __name__ == "__main__":
    main()
