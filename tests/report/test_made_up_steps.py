"""Evidence whose last step is no property: a node's name, or several properties joined."""

import pyoxigraph
import pytest

from sparqlkg.model.links import Evidence, Link
from tests.report.pages import expect, made_page, written

E = "http://e/"
GRAPH = f"""@prefix : <{E}> .
:sarum :county :Wilts; :height 51.07;
  :site [ :lat 51.0688; :long -2.0391 ], [ :lat 51.5; :long -2.4 ] ."""


@pytest.fixture
def page(visit, tmp_path):
    table = "id,lat,lon,a,b,a + b\nsarum,51.0712,-2.04,1,2,Wilts\n"
    site = f"{E}site", f"{E}lat + {E}long"
    evidence = (
        Evidence(("lat + lon",), site, "51.07, -2.04", "51.07, -2.04", 0.9, 3),
        Evidence(("(name)",), ("(name)",), "sarum", "sarum", 1, 2),
        Evidence(("a + b",), (f"{E}county", "(name)"), "Wilts", "Wilts", 1, 1),
    )
    sources = written(tmp_path, left_csv=table, right_ttl=GRAPH)
    return visit(made_page(sources, [Link("sarum", f"{E}sarum", 0.9, evidence)]))


def test_the_facts_behind_a_made_up_step_are_marked(page):
    expect(page.locator("article")).to_have_count(2)
    left, right = page.locator("article").all()
    expect(left.locator(".value.for")).to_have_text(
        ["sarum+2.00", "51.0712+3.00", "-2.04", "Wilts+1.00"]
    )
    expect(right.locator(".value.for")).to_have_text(
        [f"{E}sarum+2.00", "51.0688+3.00", "-2.0391", "Wilts+1.00"]
    )
    left.locator(".value", has_text="-2.04").hover()
    expect(right.locator(".lit bdi")).to_have_text(["51.0688", "-2.0391"])


def test_the_query_for_made_up_steps_gives_their_values(page):
    store = pyoxigraph.Store()
    store.load(GRAPH, pyoxigraph.RdfFormat.TURTLE)
    values = {row["value"].value for row in store.query(page.locator("pre").last.text_content())}
    assert values == {"51.0688", "-2.0391", "51.5", "-2.4", f"{E}sarum", f"{E}Wilts"}
