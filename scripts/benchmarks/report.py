"""Times the review page on a synthetic result: writing it, and using it in headless Chromium.

The linker does not run. The links, their rivals and the near misses are made up along with two
graphs, whose facts are then fetched as `link -o report.html` fetches them.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from scripts.benchmarks.browser import chromium, why_no_browser
from scripts.benchmarks.harness import print_table
from sparqlkg.formats.output import whole_file
from sparqlkg.graph.run import Run
from sparqlkg.linking.known import Known
from sparqlkg.model.linking import Linking, SideCounts
from sparqlkg.model.links import Evidence, Link
from sparqlkg.report.page import write_report
from sparqlkg.report.prepare import prepare_review

LEFT, RIGHT = "http://left.example/", "http://right.example/"
SYLLABLES = [first + second for first in "bdfgklmnprstvz" for second in "aeiou"]
COMPARED = (
    (("name",), ("label",)),
    (("born",), ("birthday",)),
    (("street",), ("address", "line")),
    (("town", "name"), ("address", "city")),
)
NEAR_MISSES = 300
DOUBTFUL = 0.9
Figures = Iterator[tuple[str, str]]

# The time from an event to the first frame after the page has answered it.
ANSWER = """async ([id, key, text]) => {
  const element = document.getElementById(id), started = performance.now();
  const watched = document.getElementById(key ? "link" : "count");
  const answered = new Promise((resolve) => new MutationObserver(() => {
    if (watched.textContent !== "Searching…") resolve();
  }).observe(watched, key ? { attributeFilter: ["data-link"] } : { childList: true }));
  if (!key) element.value = text;
  const event = key ? new KeyboardEvent("keydown", { key, bubbles: true }) : new Event("input");
  element.dispatchEvent(event);
  await answered;
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - started;
}"""


def synthetic(size: int, folder: Path) -> tuple[list[Path], Linking, list[Link]]:
    """People with a town on the left, and with an address in a blank node on the right."""
    chance = random.Random(0)

    def word() -> str:
        return "".join(chance.choices(SYLLABLES, k=3)).title()

    towns = [word() for _ in range(size // 50 + 1)]
    left = [f"@prefix : <{LEFT}> .", *(f':t{town} :name "{town}" .' for town in towns)]
    right, links = [f"@prefix : <{RIGHT}> ."], []
    people = size + NEAR_MISSES
    for number, other in enumerate(chance.sample(range(people), people)):
        born = f"{chance.randint(1920, 2010)}-0{chance.randint(1, 9)}-{chance.randint(10, 28)}"
        name, street, town = f"{word()} {word()}", f"{word()} Road", chance.choice(towns)
        left.append(
            f':p{number} a :Person; :name "{name}"; :born "{born}"; :street "{street}"; '
            f':town :t{town}; :phone "{chance.randrange(10**9)}" .'
        )
        right.append(
            f':c{other} a :Customer; :label "{name}"; :birthday "{born}"; '
            f':address [ :line "{street}"; :city "{town}" ] .'
        )
        evidence = _evidence((name, born, street, town), chance)
        confidence = round(1 - chance.random() ** 8 / 2, 4)
        links.append(Link(f"{LEFT}p{number}", f"{RIGHT}c{other}", confidence, evidence))
    paths = [folder / "left.ttl", folder / "right.ttl"]
    for path, lines in zip(paths, (left, right), strict=True):
        path.write_text("\n".join(lines), encoding="utf-8")
    counts = SideCounts(people, NEAR_MISSES)
    near_misses = [replace(each, confidence=each.confidence - 0.5) for each in links[size:]]
    alternatives = [*near_misses, *_rivals(links[:size], chance)]
    return paths, Linking(tuple(links[:size]), counts, counts), alternatives


def _rivals(links: list[Link], chance: random.Random) -> Iterator[Link]:
    """One at each end of each doubtful link."""
    for link in links:
        if link.confidence < DOUBTFUL:
            rival = replace(link, confidence=round(1 - link.confidence, 4))
            yield replace(rival, left=chance.choice(links).left)
            yield replace(rival, right=chance.choice(links).right)


def _evidence(values: tuple[str, ...], chance: random.Random) -> tuple[Evidence, ...]:
    return tuple(
        Evidence(
            tuple(LEFT + step for step in left),
            tuple(RIGHT + step for step in right),
            value,
            value,
            1.0,
            round(chance.uniform(0.5, 6), 2),
        )
        for value, (left, right) in zip(values, COMPARED, strict=True)
    )


def write_page(size: int, path: Path) -> list[tuple[str, str]]:
    sources, linking, alternatives = synthetic(size, path.parent)
    with Run() as run:
        graphs = [run.open(source) for source in sources]
        started = time.perf_counter()
        review = prepare_review(run, sources, graphs, linking, "auto", Known(), alternatives)
    fetched = time.perf_counter()
    with whole_file(path) as stream:
        write_report(review, stream)
    return [
        ("rivals and near misses", f"{len(alternatives):,}"),
        ("fetch the facts and render the queries", f"{fetched - started:.1f} s"),
        ("write the page", f"{time.perf_counter() - fetched:.1f} s"),
        ("file size", f"{path.stat().st_size / 1e6:.1f} MB"),
    ]


def use_page(path: Path) -> Figures:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1360, "height": 960})

        def median(action: Callable[[int], list[str | None]], times: int = 21) -> str:
            spans = [page.evaluate(ANSWER, action(turn)) for turn in range(times)]
            return f"{statistics.median(spans):.0f} ms"

        started = time.perf_counter()
        page.goto(path.as_uri())
        page.wait_for_selector("article")
        yield "open, until the first link shows", f"{time.perf_counter() - started:.1f} s"
        yield "rows drawn", str(page.locator(".row").count())
        yield "accept and show the next, median", median(lambda _: ["list", "a"])
        yield "choose a rival and show the next, median", median(lambda _: ["list", "1"])
        yield "jump to the last link", median(lambda _: ["list", "End"], 1)
        yield "first search", median(lambda _: ["search", None, "road"], 1)
        yield "later search, median", median(lambda turn: ["search", None, SYLLABLES[turn] * 2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--links", type=int, default=100_000)
    size = parser.parse_args().links
    if size < 100:
        parser.error("--links must be at least 100")
    if reason := why_no_browser():
        sys.exit(f"Skipped: {reason}.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.html"
        print_table(("step", f"{size:,} links"), [*write_page(size, path), *use_page(path)])


if __name__ == "__main__":
    main()
