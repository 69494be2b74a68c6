"""The review page in headless Chromium."""

import io

import pytest

from scripts.benchmarks.report import write_page
from sparqlkg import link
from sparqlkg.formats.output import whole_file, write_table
from sparqlkg.model.linking import Linking, SideCounts
from sparqlkg.model.links import Link, path_text
from sparqlkg.report.page import write_report
from sparqlkg.report.review import Excerpt, Review
from tests.report.pages import download, expect, press
from tests.support import FIXTURES

SHOPS = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
LIB, SHOP = "http://library.example/", "http://bookshop.example/"


@pytest.fixture(scope="module")
def shops(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    link(*SHOPS, output=path)
    return path


def page_of(links, folder):
    linking = Linking(tuple(links), SideCounts(len(links), 0), SideCounts(len(links), 0))
    with whole_file(folder / "made.html") as stream:
        write_report(Review(linking, "auto", Excerpt("l", {}), Excerpt("r", {})), stream)
    return folder / "made.html"


def find(page, words, left):
    """Search, and select the first link found."""
    page.fill("#search", words)
    expect(page.locator(".iri").first).to_have_text(left)
    page.keyboard.press("Enter")


@pytest.mark.parametrize("method", ["auto", "expressions", "keys", "linkkeys"])
def test_every_method_gives_a_full_page(visit, tmp_path, method):
    result = link(*SHOPS, method=method, output=tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    expect(page.locator("h1")).to_have_text("library.ttl ↔ bookshop.ttl")
    expect(page.locator(".total")).to_have_text(f"{len(result)} links by --method {method}")
    assert sum(map(int, page.locator("#histogram small").all_inner_texts())) == len(result)
    expect(page.locator("#entities article")).to_have_count(2)
    pair = page.locator("#entities .iri").all_inner_texts()
    [shown] = [each for each in result if [each.left, each.right] == pair]
    assert shown.confidence == min(each.confidence for each in result)
    expect(page.locator("#reason")).to_have_text(shown.reason)
    expect(page.locator("#properties")).to_contain_text(path_text(shown.evidence[0].right_path))
    expect(page.locator("#evidence tbody tr")).to_have_count(len(shown.evidence))
    for card in page.locator("#entities article").all():
        expect(card.locator(".weight")).to_have_count(len(shown.evidence))
    press(page, "s")
    expect(page.locator("pre").last).to_be_visible()
    expect(page.locator("pre").last).to_contain_text(f"<{SHOP}")


def test_evidence_is_marked_behind_blank_and_named_nodes(visit, shops):
    page = visit(shops)
    find(page, "fjord 176", f"{LIB}b05")
    left, right = page.locator("#entities article").all()
    expect(right.locator(".nested .value.for", has_text="2008")).to_be_visible()
    expect(right.locator(".nested .value", has_text="176")).to_be_visible()
    expect(left.locator("details .value", has_text="Bergen")).to_be_visible()
    left.locator(".value.for", has_text="2008").hover()
    expect(right.locator(".lit")).to_contain_text("2008")


def test_search_ignores_case_and_accents_and_takes_no_shortcuts(visit, shops):
    page = visit(shops)
    press(page, "/KRAKOW")
    expect(page.locator(".row")).to_have_count(1)
    expect(page.locator(".row")).to_contain_text("Tomasz Wróbel")
    press(page, "zzz")
    expect(page.locator("#empty")).to_have_text("No link passes the filters.")
    press(page, ["Enter", "a"])
    expect(page.locator("#progress")).to_contain_text("0 accepted · 0 rejected")


def test_order_filters_rivals_and_undo(visit, tmp_path):
    links = [Link("a", "w", 0.99), Link("b", "x", 0.5), Link("a", "y", 0.52), Link("d", "z", 0.7)]
    page = visit(page_of(links, tmp_path))
    names = page.locator(".names")
    expect(names).to_have_text(["bx", "ay", "dz", "aw"])
    page.get_by_label("0.50 to 0.55: 2 links").click()
    expect(names).to_have_text(["bx", "ay"])
    names.last.click()
    page.click("#rivals button")
    expect(page.locator(".iri")).to_have_text(["a", "w"])
    page.select_option("#status", label="Undecided")
    names.first.click()
    press(page, "ar")
    expect(names).to_have_text(["dz", "aw"])
    press(page, "z")
    expect(names).to_have_text(["ay", "dz", "aw"])
    expect(page.locator(".iri")).to_have_text(["a", "y"])


def test_decisions_survive_a_reload_and_reach_another_tab(visit, shops, tmp_path):
    page = visit(shops)
    press(page, "araakc")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("2 accepted · 1 rejected")
    expect(page.locator("[aria-selected=true]")).to_have_id("row-3")
    visit(shops).click("#reject")
    expect(page.locator("#progress")).to_contain_text("2 accepted · 2 rejected")
    other = visit(page_of([Link("a", "b", 1)], tmp_path))
    expect(other.locator("#progress")).to_contain_text("0 accepted · 0 rejected")


def test_without_storage_the_page_warns_and_still_downloads(visit, tmp_path):
    full = "Storage.prototype.setItem = () => { throw new Error('full'); }"
    page = visit(page_of([Link("a", "b", 1)], tmp_path), before=full)
    press(page, "r")
    expect(page.locator("#notice")).to_contain_text("does not keep your decisions")
    assert download(page, tmp_path / "known.tsv") == {("a", "b"): False}


def test_the_download_feeds_the_next_run_and_keeps_what_was_known(visit, shops, tmp_path, cli):
    right, wrong = (f"{LIB}b05", f"{SHOP}i327"), (f"{LIB}a02", f"{SHOP}w410")
    page, known = visit(shops), tmp_path / "known.tsv"
    find(page, "fjord 176", right[0])
    press(page, "a")
    find(page, "krakow", wrong[0])
    press(page, "r")
    assert download(page, known) == {right: True, wrong: False}
    given = {(each.left, each.right): each.known for each in link(*SHOPS, known=known)}
    assert given[right] and wrong not in given

    assert cli("link", *SHOPS, "--known", known, "-o", tmp_path / "next.html").status == 0
    page = visit(tmp_path / "next.html")
    assert download(page, tmp_path / "again.tsv") == {right: True, wrong: False}
    find(page, "fjord 176", right[0])
    expect(page.locator("#state")).to_have_text("known before")
    press(page, "r")
    assert download(page, tmp_path / "changed.tsv") == {right: False, wrong: False}


def test_the_download_has_the_bytes_of_the_table_writer(visit, tmp_path):
    names = ["=1+1", "'=x", "-5", "+٣", "-5x", "@a", 'a"b', "a\tb", "a\nb", "a\rb", "#c", "'q", "é"]
    links = [Link(name, f"{name}.", at / 100) for at, name in enumerate(names)]
    page = visit(page_of(links, tmp_path))
    press(page, "a" * len(names))
    assert download(page, tmp_path / "known.tsv") == {(x.left, x.right): True for x in links}
    expected = io.StringIO(newline="")
    write_table(
        [("left", "right", "verdict"), *((x.left, x.right, "same") for x in links)], expected
    )
    assert (tmp_path / "known.tsv").read_bytes() == expected.getvalue().encode()


def test_markup_in_the_data_stays_text(visit, tmp_path):
    markup = "</script><!--<img src=x onerror=console.log(1)><u>&amp;{policy}"
    sources = tmp_path / "<u>left.csv", tmp_path / "right.csv"
    for path in sources:
        rows = [f"javascript:{at}{markup},{markup} w{at}x" for at in range(4)]
        path.write_text("\n".join(["id,<u>name", *rows]), encoding="utf-8")
    link(*sources, method="linkkeys", output=tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    for place in (".row", "h3", ".iri", ".value", "#evidence"):
        expect(page.locator(place).first).to_contain_text(markup)
    for place in ("h1", "#summary", "#properties", "dt", "#reason"):
        expect(page.locator(place).first).to_contain_text("<u>")
    expect(page.locator("img, u, a")).to_have_count(0)
    policy = page.locator("meta[http-equiv]").get_attribute("content")
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy


def test_a_page_without_links_says_why(visit, tmp_path):
    (tmp_path / "other.ttl").write_text('<urn:a> <urn:p> "qqq" .')
    result = link(SHOPS[0], tmp_path / "other.ttl", output=tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    press(page, "jarz1n")
    expect(page.locator("#empty")).to_have_text(f"No links. {result.why_none}")
    expect(page.locator("#download")).to_be_disabled()
    expect(page.locator("#lists")).to_be_hidden()


def test_a_long_list_draws_only_what_is_in_view(visit, tmp_path):
    write_page(1_300, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    press(page, ["End"])
    expect(page.locator("#link")).to_have_attribute("data-link", "1299")
    expect(page.locator("#row-1299")).to_be_in_viewport()
    expect(page.locator("#entities .weight")).to_have_count(8)
    assert page.locator(".row").count() < 30
    find(page, "example/p1299", "http://left.example/p1299")
    expect(page.locator("#count")).to_contain_text("1 of 1,300 links")


def test_a_narrow_window_does_not_scroll_sideways(visit, shops):
    page = visit(shops)
    page.set_viewport_size({"width": 340, "height": 700})
    press(page, "s")
    expect(page.locator("pre").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


@pytest.mark.parametrize("start", ["", "name: “Ely”; "])
def test_what_speaks_against_a_link_stands_out_in_its_reason(visit, tmp_path, start):
    class Worded(Link):
        reason = f"{start}against: year: “1” ≠ year: “2”"

    page = visit(page_of([Worded("a", "b", 0.6)], tmp_path))
    expect(page.locator("#reason")).to_have_text(Worded.reason)
    expect(page.locator("#reason .against")).to_have_text(Worded.reason.removeprefix(start))
