"""`scripts/benchmark page` rewrites the sections that it can measure, and nothing else."""

import shlex
import sys

import pytest

from scripts.benchmarks import page as benchmarks

TEXT = """# Figures

<!-- small: keys_scale --triples 2000 -->
old small
<!-- end -->

Why it is so.

<!-- beside: rules --amie COMMAND -->
old beside
<!-- end -->
"""


@pytest.fixture
def page(tmp_path):
    path = tmp_path / "benchmarks.md"
    path.write_text(TEXT, encoding="utf-8")
    return path


def test_a_section_is_measured_and_one_without_its_peer_is_kept(page, capsys):
    assert benchmarks.main([], page) == 0
    before, _, after = TEXT.partition("old small\n")
    text = page.read_text(encoding="utf-8")
    assert text.startswith(f"{before}`scripts/benchmark keys_scale --triples 2000`, on ")
    assert text.endswith(after)
    assert "\n| 2,000 | " in text
    assert "beside: kept, as --amie was not given" in capsys.readouterr().err


def test_a_benchmark_that_fails_keeps_its_figures(page, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SPARQLKG_DATA", str(tmp_path))
    assert benchmarks.main(["beside", "--amie", shlex.join([sys.executable, "-V"])], page) == 1
    assert page.read_text(encoding="utf-8") == TEXT
    assert "beside: kept" in capsys.readouterr().err


@pytest.mark.parametrize(("saved", "status"), [("| a |\n|---|\n| \\1 |\n", 0), ("nothing\n", 1)])
def test_saved_output_fills_a_section_if_it_is_a_table(page, tmp_path, saved, status):
    (tmp_path / "saved.md").write_text(saved, encoding="utf-8")
    assert benchmarks.main(["beside", "--from", str(tmp_path / "saved.md")], page) == status
    text = page.read_text(encoding="utf-8")
    assert (saved in text, "old beside" in text) == (not status, bool(status))


def test_every_section_of_the_page_is_closed_and_has_its_own_name():
    text = benchmarks.PAGE.read_text(encoding="utf-8")
    assert text.count("<!--") == 2 * len(benchmarks.sections(benchmarks.PAGE))
