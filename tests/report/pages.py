"""Making and using pages. A test module that imports this is skipped without a browser."""

import pytest

from scripts.benchmarks.browser import why_no_browser
from sparqlkg.formats.links.link_files import read_verdicts
from sparqlkg.formats.output import whole_file
from sparqlkg.graph.run import Run
from sparqlkg.linking.known import Known
from sparqlkg.model.linking import Linking, SideCounts
from sparqlkg.report.page import write_report
from sparqlkg.report.prepare import prepare_review

if reason := why_no_browser():
    pytest.skip(reason, allow_module_level=True)

from playwright.sync_api import expect

__all__ = ["download", "expect", "made_page", "press", "written"]


def written(folder, **texts):
    """Files in a folder: `left_csv=` is the text of left.csv."""
    paths = [folder / name.replace("_", ".") for name in texts]
    for path, text in zip(paths, texts.values(), strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


def made_page(sources, links, alternatives=(), known=None, duplicates=((), ()), **fields):
    """A page beside the sources, for pairs that no linker made."""
    counts = (SideCounts(len(links), 0, each) for each in duplicates)
    linking = Linking(tuple(links), *counts, **fields)
    with Run() as run:
        graphs = [run.open(source) for source in sources]
        review = prepare_review(
            run, sources, graphs, linking, "auto", known or Known(), alternatives
        )
    path = sources[0].with_name("made.html")
    with whole_file(path) as stream:
        write_report(review, stream)
    return path


def press(page, keys):
    for key in keys:
        page.keyboard.press(key)


def download(page, path):
    with page.expect_download() as started:
        page.click("#download")
    started.value.save_as(path)
    verdicts = [((each.left, each.right), each.same) for each in read_verdicts(path)]
    assert len(dict(verdicts)) == len(verdicts)
    return dict(verdicts)
