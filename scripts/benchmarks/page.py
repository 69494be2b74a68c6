"""Regenerates the tables of docs/benchmarks.md: all of them, or those of the named sections.

The page is its own list of sections. `<!-- NAME: SCRIPT ARGUMENTS -->` opens one, and
`<!-- end -->` closes it. In the arguments, `--PEER COMMAND` stands for the option of that name.
"""

import argparse
import os
import platform
import re
import shlex
import subprocess
import sys
from pathlib import Path

from scripts.benchmarks.harness import ROOT
from sparqlkg.formats.output import whole_file

PAGE = ROOT / "docs" / "benchmarks.md"
_SECTION = re.compile(r"^<!-- ([\w-]+): ([^\n]+) -->\n(.*?)^<!-- end -->$", re.M | re.S)
_PEER = re.compile(r"--(\w+) COMMAND\b")


def sections(page: Path) -> dict[str, str]:
    """Each section's name, and the arguments of `scripts/benchmark` that measure it."""
    return {name: call for name, call, _ in _SECTION.findall(page.read_text(encoding="utf-8"))}


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text() if info.exists() else "")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    python = ".".join(platform.python_version_tuple()[:2])
    return f"{cores} cores ({model[1] if model else platform.machine()}) with Python {python}"


def fill(page: Path, name: str, tables: str) -> None:
    """The page is read only now, so that an edit made during a long run survives."""
    text = page.read_text(encoding="utf-8")
    (found,) = (each for each in _SECTION.finditer(text) if each[1] == name)
    body = f"`scripts/benchmark {found[2]}`, on {hardware()}:\n\n{tables.strip()}\n\n"
    with whole_file(page) as stream:
        stream.write(text[: found.start(3)] + body + text[found.end(3) :])


def run(call: str, peers: dict[str, str]) -> str | None:
    """What a benchmark prints, or None if it fails. Its rows show as they are measured."""
    script, *arguments = shlex.split(
        _PEER.sub(lambda peer: f"--{peer[1]} {shlex.quote(peers[peer[1]])}", call)
    )
    command = [sys.executable, "-m", f"scripts.benchmarks.{script}", *arguments]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
    tables = ""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, encoding="utf-8", env=environment
    ) as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            tables += line
    return None if process.returncode else tables


def regenerate(page: Path, name: str, peers: dict[str, str], saved: Path | None) -> bool:
    """Whether all went well. A section that cannot be measured keeps its figures."""
    call = sections(page)[name]
    if not saved and (absent := [peer for peer in _PEER.findall(call) if not peers[peer]]):
        print(f"{name}: kept, as --{absent[0]} was not given.", file=sys.stderr)
        return True
    tables = saved.read_text(encoding="utf-8") if saved else run(call, peers)
    if tables is None or "|---" not in tables:
        cause = f"{saved} holds no table" if saved else "its benchmark did not finish a table"
        print(f"{name}: kept, as {cause}.", file=sys.stderr)
        return False
    fill(page, name, tables)
    print(f"{name}: written.", file=sys.stderr)
    return True


def main(given: list[str] | None = None, page: Path = PAGE) -> int:
    known = sections(page)
    parser = argparse.ArgumentParser(prog="scripts/benchmark page", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(known))
    for peer in sorted({*_PEER.findall(" ".join(known.values()))}):
        parser.add_argument(f"--{peer}", metavar="COMMAND", help="without it, its section is kept")
    parser.add_argument(
        "--from",
        dest="saved",
        type=Path,
        metavar="FILE",
        help="run nothing, and fill one section with what its command printed on this machine",
    )
    arguments = parser.parse_intermixed_args(given)
    if unknown := {*arguments.sections} - known.keys():
        parser.error(f"there is no section {min(unknown)}. Use some of: {', '.join(known)}")
    if arguments.saved and (len(arguments.sections) != 1 or not arguments.saved.is_file()):
        parser.error("--from takes a file that exists, and one section")
    names = arguments.sections or known
    outcomes = [regenerate(page, name, vars(arguments), arguments.saved) for name in names]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
