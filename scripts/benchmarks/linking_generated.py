"""`link` on generated registers of people, as the data varies."""

import argparse
import tempfile
from pathlib import Path
from statistics import mean

import sparqlkg
from scripts.benchmarks.harness import measure_sparqlkg, print_table
from scripts.benchmarks.registers import Recipe, write_registers
from sparqlkg.formats.links.link_files import read_links

# The linker's constants were chosen while looking at seed 1.
SEED = 2024
CASES = {
    "half have a partner": {},
    "a tenth have a partner": {"overlap": 0.1},
    "none has a partner": {"overlap": 0},
    "typos in half of all values, a fifth missing": {"noise": 0.5, "missing": 0.2},
    "100 against 2,000": {"size": 100, "ratio": 20},
    "same vocabulary, flat": {"same_vocabulary": True, "nesting": 0},
    "split names, address three steps away": {"split_names": True, "nesting": 3},
    "Han script, split names": {"script": "han", "split_names": True},
    "up to three copies on the right": {"copies": 3},
    "40% share a household": {"relatives": 0.4},
    "20% differ from another only by birth date": {"namesakes": 0.2},
    "name and birth date only": {"fields": ("born",)},
    "name only": {"fields": ()},
}


def run(recipe: Recipe):
    with tempfile.TemporaryDirectory() as scratch:
        left, right, truth = write_registers(recipe, Path(scratch))
        cost = measure_sparqlkg("link", left, right, "-o", Path(scratch) / "links.tsv")
        links = read_links(Path(scratch) / "links.tsv")
    return cost, links, sparqlkg.score(links, truth) if truth else None


def quality_rows():
    for name, changes in CASES.items():
        _, links, score = run(Recipe(seed=SEED, **changes))
        shares = (
            (score.f1, score.precision, mean(each.confidence for each in links))
            if score and links
            else ()
        )
        yield name, len(links), *([f"{share:.3f}" for share in shares] or [""] * 3)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    header = ("1,000 people a side", "links", "F1", "precision", "mean confidence")
    print_table(header, quality_rows())


if __name__ == "__main__":
    main()
