"""GilBERT, untrained and trained, beside the thesis's figures. It needs the extra `embeddings`."""

import argparse
import gzip
import json
import random
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scripts.benchmarks.harness import data_folder, measure_sparqlkg, print_table

SAMPLED = {"test": 10_000, "valid": 4_000}
# A short run needs a higher rate than the thesis's four epochs.
SHORT_RUN_RATE = 2e-4


@dataclass(frozen=True)
class Setup:
    task: str
    thesis: tuple[str, ...]
    examples: int | None
    """What 2 cores get through in about 20 minutes, with indexing. None is one epoch."""
    flags: tuple[str, ...] = ()


SETS = {
    "umls": Setup("relations", (), None),
    "fb13": Setup("triples", ("0.925",), 96_000),
    "wn11": Setup("triples", ("0.927",), 112_000, ("--reverse",)),
    "fb15k": Setup("relations", ("0.920", "1.3"), 112_000),
}


def file_of(folder: Path, name: str) -> Path | None:
    return next(folder.glob(f"{name}.tsv*"), None)


def lines_of(folder: Path, name: str) -> list[str]:
    path = file_of(folder, name)
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return content.decode().splitlines()


def written(path: Path, lines: list[str]) -> Path:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def sampled(part: str, lines: list[str]) -> list[str]:
    return random.Random(0).sample(lines, min(SAMPLED[part], len(lines)))


def short_run(name: str, train: Path, examples: int, model: Path) -> str:
    """Train a model of the set, and say what it took."""
    setup, folder = SETS[name], data_folder(f"graphs/{name}")
    flags = ["--task", setup.task, *setup.flags, "--labels", file_of(folder, "labels")]
    flags += ["--max-examples", examples, "--learning-rate", SHORT_RUN_RATE, "-o", model]
    made = measure_sparqlkg("embed", "train", train, *flags)
    return f"{examples:,} examples, in {made.cpu_seconds / 60:.0f} CPU minutes with indexing"


def rows(name: str, scratch: Path, *, full: bool) -> Iterator[list[object]]:
    setup, folder = SETS[name], data_folder(f"graphs/{name}")
    whole = {part: lines_of(folder, part) for part in SAMPLED}
    held_out = {part: lines if full else sampled(part, lines) for part, lines in whole.items()}
    train = untrained_graph = file_of(folder, "train")
    if setup.task == "relations":  # every true fact is filtered out, sampled or not
        held_out["valid"] = whole["valid"] + whole["test"]
    else:  # untrained, a head's cluster owes nothing to the rest, so the rest need not be indexed
        heads = {line.split("\t")[0] for lines in held_out.values() for line in lines}
        ends = slice(0, 3 if "--reverse" in setup.flags else 1, 2)
        facts = [line for line in lines_of(folder, "train") if heads & {*line.split("\t")[ends]}]
        untrained_graph = written(scratch / "train.tsv", facts)
    labels = ["--labels", path] if (path := file_of(folder, "labels")) else []
    asked = [
        word
        for part, lines in held_out.items()
        for word in (f"--{part}", written(scratch / f"{part}.tsv", lines))
    ]
    common = ["--encoder", "FacebookAI/roberta-base"] if full else []
    common += ["--task", setup.task, *setup.flags, *labels, "-o", scratch / "model", "--json"]
    short = ["--max-examples", setup.examples, "--learning-rate", SHORT_RUN_RATE]
    training = [] if full else short if setup.examples else ["--epochs", 1]
    for title, graph, flags in (
        ("untrained", untrained_graph, ["--epochs", 0]),
        ("trained", train, training),
    ):
        made = measure_sparqlkg("embed", "train", graph, *common, *flags)
        examples = json.loads(made.output)["examples"]
        cost = [f"{made.seconds / 60:.1f}", f"{made.megabytes:,.0f}"] if examples else ["", ""]
        scores = scored(setup.task, [scratch / "model", *asked, *labels, "--json"])
        yield [f"{name}, {title}", *scores, f"{examples:,}", *cost]
    if setup.thesis:
        yield [f"{name}, the thesis on a GPU", *setup.thesis, *[""] * (7 - len(setup.thesis))]


def scored(task: str, arguments: list[object]) -> list[str]:
    command = ["relations"] if task == "relations" else ["classify", "--head-only"]
    found = json.loads(measure_sparqlkg("embed", *command, *arguments).output)
    tested, unknown = found["tested"], found["unknown"]
    if task == "relations":
        figures = f"{found['hits@1']:.3f}", f"{found['mean_rank']:.2f}"
    else:
        accuracy = found["accuracy"]
        figures = f"{accuracy:.3f}", f"{accuracy * tested / (tested - unknown):.3f}"
    return [*figures, f"{tested:,}", f"{unknown:,}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=SETS)
    parser.add_argument(
        "--full", action="store_true", help="the thesis's encoder and settings, on all test triples"
    )
    arguments = parser.parse_args()
    if SETS[arguments.set].task == "relations":
        figures = ["Hits@1", "mean rank", "tested", "unknown relations"]
    else:
        figures = ["accuracy", "on known heads", "tested", "unknown heads"]
    with tempfile.TemporaryDirectory() as scratch:
        print_table(
            ["", *figures, "examples", "minutes", "MB"],
            rows(arguments.set, Path(scratch), full=arguments.full),
        )


if __name__ == "__main__":
    main()
