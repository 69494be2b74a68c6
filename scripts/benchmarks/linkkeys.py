"""Link keys on the linking benchmarks: quality beside the papers' figures, and cost beside the
automatic linker's."""

import argparse
import json
import tempfile
from pathlib import Path

from scripts.benchmarks.harness import data_folder, measure_sparqlkg, print_table
from sparqlkg.linking.score import score
from sparqlkg.linkkeys.command import linkkeys

# Atencia, David and Euzenat (2019), Tables 3 and 4: the number of candidates, and the F1 of the
# best key, of top-10 and of expand-best.
DISJUNCTION_PAPER = {
    "restaurants": (20, 0.580, 0.596, 0.594),
    "person1": (613, 0.974, 1.0, 1.0),
    "person2": (521, 0.270, 0.425, 0.369),
    "doremus-9ht": (27, 0.714, 0.754, 0.794),
    "doremus-4ht": (101, 0.712, 0.799, 0.802),
    "spimbench": (2277, 0.794, 0.794, 0.788),
}
# Abbas, Bazin, David and Napoli (2023), Table 3 and Section 6.3: candidates and redundant pairs.
PATTERN_PAPER = {"restaurants": (36, 0), "person1": (2212, 0), "restaurants+person1": (2260, 0)}


def graphs(folder):
    return folder / "left.nt.gz", folder / "right.nt.gz"


def scope(folder):
    return json.loads((folder / "scope.json").read_text())


def disjunction_row(folder):
    """As in the paper: the classes are given, and inverses and two-step paths are followed."""
    options = {"paths": True, "inverses": True, "reference": folder / "gold.tsv", **scope(folder)}
    if folder.name == "spimbench":  # the paper has the same three classes on both sides
        options["right_classes"] = options["left_classes"]
    reports = [
        linkkeys(*graphs(folder), strategy=strategy, **options)
        for strategy in ("top-k", "expand-best")
    ]
    single = linkkeys(*graphs(folder), top_k=1, **options)
    scores = [report.disjunctions[0].quality.f1 for report in (single, *reports)]
    candidates, *published = DISJUNCTION_PAPER[folder.name]
    return (
        folder.name,
        f"{len(single.candidates):,}{'+' * bool(single.inexact)} ({candidates:,})",
        *(f"{ours:.3f} ({theirs:.3f})" for ours, theirs in zip(scores, published, strict=True)),
    )


def pattern_row(folder):
    """All classes at once. The paper's task Pr is the union of the two other sets."""
    parts = [folder.parent / name for name in folder.name.split("+")]
    sources = list(zip(*map(graphs, parts), strict=True))
    direct, paths, raw = (
        linkkeys(*sources, **options)
        for options in ({}, {"paths": True}, {"paths": True, "normalise": False})
    )
    candidates, redundant = PATTERN_PAPER[folder.name]
    return (
        folder.name,
        *(f"{len(report.candidates):,}" for report in (direct, paths, raw)),
        f"{candidates:,}",
        f"{len(paths.to_json()['redundant'])} ({redundant})",
        len(paths.similar_groups),
    )


def equal_row(folder):
    """A candidate that is not exact may lack links, so that its partition only seems equal."""
    report = linkkeys(*graphs(folder), paths=True)
    pairs = report.to_json()["redundant"]
    return (
        folder.name,
        f"{len(report.candidates):,}{'+' * bool(report.inexact)}",
        len(pairs),
        sum(all(report.candidates[at].quality.exact for at in pair) for pair in pairs),
    )


def linking_row(folder):
    left, right = graphs(folder)
    with tempfile.TemporaryDirectory() as scratch:
        links = Path(scratch) / "links.tsv"
        automatic = measure_sparqlkg("link", left, right, "-o", links)
        ours = measure_sparqlkg("link", left, right, "--method", "linkkeys", "-o", links)
        result = score(links, folder / "gold.tsv", left=left, right=right, **scope(folder))
    return (
        folder.name,
        *(f"{value:.3f}" for value in (result.precision, result.recall, result.f1)),
        f"{ours.seconds:.1f}",
        f"{ours.seconds / automatic.seconds:.2f}",
        f"{ours.megabytes:.0f}",
    )


TABLES = {
    "linking": (
        ("Set", "Precision", "Recall", "F1", "Seconds", "Time / automatic linker's", "MB"),
        linking_row,
        None,
    ),
    "disjunctions": (
        ("Set", "Candidates", "F1 best key", "F1 top-10", "F1 expand-best"),
        disjunction_row,
        DISJUNCTION_PAPER,
    ),
    "redundancy": (
        (
            "Set",
            "Candidates",
            "`--paths`",
            "`--paths --no-normalise`",
            "Paper",
            "Redundant (paper)",
            "Similar",
        ),
        pattern_row,
        PATTERN_PAPER,
    ),
    "equal": (("Set", "Candidates", "Redundant pairs", "Both exact"), equal_row, ["iimb-001"]),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help="by default, all")
    parser.add_argument("--table", choices=TABLES, action="append", help="by default, all")
    arguments = parser.parse_args()
    root = data_folder("linking")
    present = sorted(path.parent.name for path in root.glob("*/gold.tsv"))
    if unknown := set(arguments.sets) - set(present):
        parser.error(f"there is no set {min(unknown)}. Use some of: {', '.join(present)}")
    for table in arguments.table or TABLES:
        header, row, published = TABLES[table]
        chosen = set(arguments.sets or present)
        names = [name for name in published or present if chosen.issuperset(name.split("+"))]
        print_table(header, (row(root / name) for name in names))
        print()


if __name__ == "__main__":
    main()
