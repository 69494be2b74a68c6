"""`link` on each public set, with a judge that was fitted without the set's whole domain."""

import argparse
import sys

from scripts.benchmarks.link_summary import print_quality, print_summary
from scripts.judge.collection import add_options, collected
from scripts.judge.fitting import fit


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    with collected(parser.parse_args()) as (training, public):
        results = {}
        for domain in dict.fromkeys(each.task.domain for each in public):
            print(f"Fitting without {domain}", file=sys.stderr, flush=True)
            judge = fit([each for each in training if each.task.domain != domain])
            results |= {n: x.result(judge) for n, x in enumerate(public) if x.task.domain == domain}
    in_order = [result for _, result in sorted(results.items())]
    print_quality(in_order)
    print("\nAgainst the targets. The names-* sets count as one.\n")
    print_summary(in_order)


if __name__ == "__main__":
    main()
