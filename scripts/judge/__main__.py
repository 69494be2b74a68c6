"""Fits the linker's judge, and prints its figures on the sets that it was fitted to."""

import argparse
from pathlib import Path

from scripts.benchmarks.harness import ROOT
from scripts.benchmarks.link_summary import print_summary
from scripts.judge.collection import add_options, collected
from scripts.judge.fitting import as_json, fit
from sparqlkg.formats.output import whole_file

SHIPPED = ROOT / "sparqlkg" / "linking" / "decision" / "judge.json"


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/fit-judge", description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=SHIPPED, help="the shipped judge")
    add_options(parser)
    arguments = parser.parse_args()
    with collected(arguments) as (training, public):
        judge = fit(training)
        with whole_file(arguments.output) as stream:
            stream.write(as_json(judge))
        print_summary([each.result(judge) for each in public])


if __name__ == "__main__":
    main()
