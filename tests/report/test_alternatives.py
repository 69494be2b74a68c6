"""Rivals and near misses on the review page, in headless Chromium."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from sparqlkg import link
from sparqlkg.linking.known import Known
from sparqlkg.model.linker import EVERY_CLASS
from sparqlkg.model.links import Evidence, Link
from tests.report.pages import download, expect, made_page, press, written

LEFT = {"a": "Newport", "b": "Newport Pagnell", "c": "Bath", "d": "Wells", "e": "Ely"}
RIGHT = {"v": "Newport Town", "w": "Newport IoW", "x": "Bath Spa", "y": "Welles", "z": "Eley"}
COPIES = (EVERY_CLASS,)


def pair(ends, confidence):
    left, right = ends
    name = Evidence(("name",), ("label",), LEFT[left], RIGHT[right], 0.8, 4 * confidence - 1)
    return Link(left, right, confidence, (name,))


LINKS = pair("av", 0.55), pair("cx", 0.99)
RIVALS = pair("bv", 0.3), pair("aw", 0.4)
NEAR_MISSES = pair("ez", 0.35), pair("dy", 0.45)


@pytest.fixture
def towns(tmp_path):
    def table(column, rows):
        return f"id,{column}\n" + "".join(f"{key},{name}\n" for key, name in rows.items())

    return written(tmp_path, left_csv=table("name", LEFT), right_csv=table("label", RIGHT))


@pytest.fixture
def verdicts(tmp_path):
    """A page's download, as `{"av": False}`."""
    return lambda page: {
        "".join(ends): same for ends, same in download(page, tmp_path / "known.tsv").items()
    }


def test_a_link_stands_beside_its_rivals(visit, towns):
    extra = Evidence(("id",), ("code",), "7", "8", 0, -2)
    rivals = [RIVALS[0], replace(RIVALS[1], evidence=(*RIVALS[1].evidence, extra))]
    page = visit(made_page(towns, LINKS, rivals))
    expect(page.locator(".lead > span")).to_have_text(
        ["This link 0.550", "Rival 1 0.400", "Rival 2 0.300"]
    )
    expect(page.locator(".entity.new bdi")).to_have_text(["Newport IoW", "Newport Pagnell"])
    first, second = page.locator("#comparison tbody tr").all()
    expect(first.locator(".weight")).to_have_text(["+1.20", "+0.60", "+0.20"])
    expect(second.locator("td")).to_have_text(["not compared", "78−2.00", "not compared"])
    expect(page.locator("#rival-entities .value.for bdi")).to_have_text(
        ["Newport Pagnell", "Newport IoW"]
    )
    expect(page.locator(".row .tag")).to_have_count(1)
    press(page, "j1")
    expect(page.locator("#comparison")).to_be_hidden()
    expect(page.locator("#download")).to_be_disabled()


def test_choosing_a_rival_is_one_decision(visit, towns, verdicts):
    page = visit(made_page(towns, LINKS, RIVALS))
    press(page, "1")
    expect(page.locator("#progress")).to_have_text("0 accepted · 1 rejected · 1 added · 1 to go")
    assert verdicts(page) == {"av": False, "aw": True}
    press(page, "z")
    expect(page.locator("#download")).to_be_disabled()

    page.get_by_label("Choose rival 2 instead").click()
    page.reload()
    page.locator(".row").first.click()
    expect(page.locator("#state")).to_have_text("rejected for a rival")
    expect(page.locator(".choose[aria-pressed=true]")).to_have_text("✓ Chosen 2")
    assert verdicts(page) == {"av": False, "bv": True}
    press(page, "c")
    expect(page.locator(".chosen")).to_have_count(0)
    expect(page.locator("#download")).to_be_disabled()
    press(page, "za")
    assert verdicts(page) == {"av": True}


def test_a_rival_rules_out_the_other_link_of_its_entity(visit, towns, verdicts):
    page = visit(made_page(towns, LINKS, [pair("ax", 0.2), pair("cv", 0.1)]))
    expect(page.locator(".clash").first).to_contain_text("also rejects Bath ↔ Bath Spa (0.990)")
    press(page, "jak1")
    assert verdicts(page) == {"av": False, "cx": False, "ax": True}
    press(page, "z")
    assert verdicts(page) == {"cx": True}
    press(page, "12")
    assert verdicts(page) == {"av": False, "cx": False, "ax": True, "cv": True}
    press(page, "a")
    assert verdicts(page) == {"av": False, "cx": True}


def test_a_rival_overrules_a_known_link_until_it_is_withdrawn(visit, towns, verdicts):
    links = LINKS[0], replace(LINKS[1], known=True)
    known = Known(frozenset({("c", "x")}), frozenset({("a", "w")}))
    page = visit(made_page(towns, links, [pair("ax", 0.2), RIVALS[1]], known))
    expect(page.locator(".choose")).to_have_count(1)
    press(page, "1")
    assert verdicts(page) == {"av": False, "aw": False, "ax": True, "cx": False}
    press(page, "kc")
    assert verdicts(page) == {"aw": False, "cx": True}


def test_a_side_with_duplicates_keeps_the_other_link(visit, towns, verdicts):
    page = visit(made_page(towns, LINKS, [pair("ax", 0.2)], duplicates=(COPIES, ())))
    expect(page.locator(".choose")).to_have_count(1)
    expect(page.locator(".clash")).to_have_count(0)
    press(page, "1a")
    assert verdicts(page) == {"av": False, "ax": True, "cx": True}


def test_a_rejection_between_copies_of_one_thing_is_left_out(visit, towns, verdicts):
    links = pair("av", 0.55), pair("bv", 0.6), pair("bw", 0.7)
    page = visit(made_page(towns, links, [pair("aw", 0.4)], duplicates=(COPIES, COPIES)))
    press(page, "1aa")
    assert verdicts(page) == {"aw": True, "bv": True, "bw": True}
    expect(page.locator("#notice")).to_contain_text("leaves out 1 rejection")


def test_undo_does_not_reach_behind_another_tab(visit, towns, verdicts):
    path = made_page(towns, LINKS, RIVALS)
    page = visit(path)
    press(page, "akc")
    press(visit(path), "1")
    expect(page.locator(".chosen")).to_contain_text("Rival 1")
    press(page, "z")
    assert verdicts(page) == {"av": False, "aw": True}


def test_near_misses_have_a_list_of_their_own(visit, towns, verdicts):
    # A pair that comes twice, or is a link, is offered no second time.
    page = visit(made_page(towns, LINKS, [*NEAR_MISSES, *RIVALS, NEAR_MISSES[0], LINKS[1]]))
    expect(page.locator("#lists small")).to_have_text(["2", "2"])
    expect(page.locator("#unlinked")).to_be_hidden()
    assert sum(map(int, page.locator("#histogram small").all_inner_texts())) == 2
    press(page, "n")
    expect(page.locator(".row.unlinked .names")).to_have_text(["WellsWelles", "ElyEley"])
    expect(page.locator("#unlinked")).to_be_visible()
    expect(page.locator("#accept")).to_contain_text("Add link")
    expect(page.locator("pre").first).to_contain_text("SELECT")
    press(page, "ar")
    expect(page.locator("#progress")).to_have_text("1 added · 1 rejected · 0 to go")
    assert verdicts(page) == {"dy": True, "ez": False}
    page.click("#show-links")
    expect(page.locator("#progress")).to_have_text("0 accepted · 0 rejected · 1 added · 2 to go")
    press(page, "z")
    expect(page.locator(".iri")).to_have_text(["e", "z"])
    page.fill("#search", "welles")
    expect(page.locator("#count")).to_have_text("1 of 2 pairs, best first")


def test_without_links_the_near_misses_come_first(visit, towns, verdicts):
    near_misses = [*NEAR_MISSES, pair("dz", 0.1)]
    page = visit(made_page(towns, [], near_misses, why_none="None is sure.", notices=("Hm.",)))
    expect(page.locator("#notices li")).to_have_text(["No links. None is sure.", "Hm."])
    press(page, "a")
    assert verdicts(page) == {"dy": True, "dz": False}
    press(page, "ja")
    assert verdicts(page) == {"dy": False, "ez": False, "dz": True}
    press(page, "n")
    expect(page.locator("#empty")).to_have_text("No links. None is sure.")


@pytest.mark.parametrize("seed", range(3))
def test_no_keys_give_an_entity_two_partners(visit, towns, verdicts, seed):
    chance = random.Random(seed)
    links = [pair(ends, chance.uniform(0.5, 1)) for ends in ("av", "bw", "cx")]
    others = [pair(ends, chance.uniform(0, 0.5)) for ends in product(LEFT, RIGHT)]
    page = visit(made_page(towns, links, others))
    for _ in range(8):
        keys = [*chance.choices("aaarc1234zjkkkkn", k=12), "a"]
        press(page, keys)
        partners = Counter("".join(ends for ends, same in verdicts(page).items() if same))
        assert set(partners.values()) == {1}
    press(page, "z" * 8 * len(keys))
    expect(page.locator("#download")).to_be_disabled()


def test_the_download_makes_the_next_run_follow_the_reviewer(visit, towns, tmp_path, cli):
    page, known = visit(made_page(towns, LINKS, RIVALS + NEAR_MISSES)), tmp_path / "known.tsv"
    press(page, "1anar")
    given = download(page, known)
    found = {each.left + each.right: each.known for each in link(*towns, known=known)}
    assert {ends for ends, is_known in found.items() if is_known} == {"aw", "cx", "dy"}
    assert not {"av", "ez"} & found.keys()
    assert cli("link", *towns, "--known", known, "-o", tmp_path / "next.html").status == 0
    assert download(visit(tmp_path / "next.html"), tmp_path / "again.tsv") == given


def test_markup_in_rivals_and_notices_stays_text(visit, tmp_path):
    markup = "</script><img src=x onerror=console.log(1)><u>"
    table = f"id,name\na,{markup}\nb,{markup}\n"
    evidence = (Evidence((markup,), ("name",), markup, f"{markup}.", 0.9, 1),)
    links = Link("a", "a", 0.6, evidence), Link("b", "b", 0.7)
    sources = written(tmp_path, left_csv=table, right_csv=table)
    page = visit(made_page(sources, links, [Link("a", "b", 0.4, evidence)], notices=(markup,)))
    for place in ("#notices", ".entity.new", ".clash", "tbody th", "bdi.new", "#rival-entities"):
        expect(page.locator(place)).to_contain_text(markup)
    expect(page.locator("img, u")).to_have_count(0)


def test_rivals_do_not_widen_a_narrow_window(visit, towns):
    page = visit(made_page(towns, LINKS, RIVALS + NEAR_MISSES))
    page.set_viewport_size({"width": 340, "height": 700})
    expect(page.locator(".choose")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
