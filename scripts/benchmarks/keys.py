"""Times `keys` beside SAKey, and `refer` beside `keys`, and checks the published results."""

import argparse
import gzip
import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.harness import (
    data_folder,
    measure,
    measure_sparqlkg,
    peer_command,
    print_table,
)

SETS = ("museum", "mountain", "actor")
HEADER = ("Class", "Keys", "Non-keys", "As published", "Expressions")
TIMES = ("SAKey s", "keys s", "keys / SAKey", "refer s", "refer / keys")

Sets = set[frozenset[str]]


def published(folder: Path, exceptions: int) -> list[Sets]:
    """The non-keys and the keys in one of the authors' result files."""
    (path,) = (folder / "results").glob(f"*.Skeys{exceptions}.txt")
    lists = re.findall(r"keys: ?\[(.*)\]", path.read_text(encoding="utf-8"))
    return [{frozenset(s.split(", ")) for s in re.findall(r"\[(.*?)\]", each)} for each in lists]


def found_in(output: str) -> list[Sets]:
    (found,) = json.loads(output)["classes"]
    return [
        {*map(frozenset, found["non_keys"])},
        {frozenset(k["properties"]) for k in found["keys"]},
    ]


def timings(peer: float, keys: float, refer: float) -> list[str]:
    return [
        f"{peer:.1f}",
        f"{keys:.1f}",
        f"{keys / peer:.2f}",
        f"{refer:.1f}",
        f"{refer / keys:.2f}",
    ]


def compare(sakey: list[str], scratch: Path) -> Iterator[list[object]]:
    seconds = []
    for name in SETS:
        folder, graph = data_folder("keys") / name, scratch / f"{name}.nt"
        # SAKey reads no gzip, so both tools get a plain copy.
        graph.write_bytes(gzip.decompress((folder / "graph.nt.gz").read_bytes()))
        peer = measure([*sakey, graph, 1], cwd=scratch)
        keys = measure_sparqlkg("keys", graph, "--json")
        refer = measure_sparqlkg("refer", graph, "--json", "-o", scratch / "expressions.jsonl")
        almost = measure_sparqlkg("keys", graph, "--json", "--exceptions", 10)
        non_keys, minimal = found = found_in(keys.output)
        same = (
            found == published(folder, 0) and found_in(almost.output)[0] == published(folder, 10)[0]
        )
        seconds.append((peer.seconds, keys.seconds, refer.seconds))
        yield [
            name,
            f"{len(minimal):,}",
            len(non_keys),
            "yes" if same else "NO",
            f"{json.loads(refer.output)['count']:,}",
            *timings(*seconds[-1]),
        ]
    yield ["all", "", "", "", "", *timings(*map(sum, zip(*seconds, strict=True)))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sakey", required=True, help="its command, such as 'java -jar SAKeyNonKeys.jar'"
    )
    with tempfile.TemporaryDirectory() as scratch:
        rows = compare(peer_command(parser.parse_args().sakey), Path(scratch))
        print_table((*HEADER, *TIMES), rows)


if __name__ == "__main__":
    main()
