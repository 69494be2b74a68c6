"""The page of `dedupe`, in a browser."""

import sparqlkg
from tests.report.pages import download, expect, press, written
from tests.support import FIXTURES

MEMBERS = FIXTURES / "members.csv"


def page_of(visit, folder, *sources, **options):
    found = sparqlkg.dedupe(*sources, output=folder / "page.html", **options)
    return visit(folder / "page.html"), found


def find(page, words, columns):
    page.fill("#search", words)
    expect(page.locator("#count")).to_contain_text("1 of")
    expect(page.locator("#comparison")).to_contain_text(words, ignore_case=True)
    expect(page.locator("#comparison thead th")).to_have_count(columns)
    page.keyboard.press("Enter")


def test_a_member_that_is_taken_out_stays_out(visit, tmp_path):
    page, _ = page_of(visit, tmp_path, MEMBERS)
    find(page, "lindquist", 3)
    expect(page.locator(".differs")).to_contain_text(["Lindq"])
    page.locator("th", has_text="m11").get_by_role("button").click()
    expect(page.locator("#state")).to_have_text("1 taken out")
    press(page, "a")
    page.reload()
    expect(page.locator("#progress")).to_contain_text("2 members accepted · 1 taken out")
    path = tmp_path / "known.tsv"
    assert {(*sorted(pair), same) for pair, same in download(page, path).items()} == {
        ("m01", "m04", True),
        ("m01", "m11", False),
        ("m04", "m11", False),
    }
    again = sparqlkg.dedupe(MEMBERS, known=path)
    assert {"m01", "m04"} in [{*each.entities} for each in again]
    assert not any("m11" in each.entities for each in again)


def test_a_decision_replaces_what_was_known_and_keeps_the_rest(visit, tmp_path):
    (known,) = written(tmp_path, known_tsv="left\tright\nm02\tm08\nm03\tm14\n")
    page, _ = page_of(visit, tmp_path, MEMBERS, known=known)
    find(page, "okafor", 2)
    press(page, "11")
    expect(page.locator("#state")).to_have_text("undecided")
    press(page, "r")
    verdicts = download(page, tmp_path / "new.tsv")
    assert {(*sorted(pair), same) for pair, same in verdicts.items()} == {
        ("m02", "m08", False),
        ("m03", "m14", True),
    }


def test_rows_of_two_tables_with_one_id_show_their_own_text(visit, tmp_path):
    markup = "<img src=x onerror=alert(1)> Ada"
    one, other = written(
        tmp_path,
        a_csv=f"id,name\n1,{markup}\n2,Grace Hopper\n",
        b_csv=f"id,name\n1,Alan Turing\n2,{markup}\n",
    )
    page, _ = page_of(visit, tmp_path, one, other)
    expect(page.locator(".entity")).to_have_text(["a.csv#1", "b.csv#2"])
    expect(page.locator("#comparison .value")).to_have_text([markup, markup])


def test_a_page_without_clusters_says_why(visit, tmp_path):
    page, found = page_of(visit, tmp_path, MEMBERS, threshold=1)
    expect(page.locator("#empty")).to_contain_text(found.why_none)
    press(page, "ar1j")
    expect(page.locator("#download")).to_be_disabled()
