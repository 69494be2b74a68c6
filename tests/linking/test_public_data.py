import pytest

import sparqlkg


def test_raw_rdf_xml_links_as_it_is(data):
    raw = data / "linking" / "restaurants" / "raw"
    left, right = raw / "restaurant1.rdf", raw / "restaurant2.rdf"
    gold = raw / "restaurant1_restaurant2_goldstandard.rdf"
    assert (
        sparqlkg.score(sparqlkg.link(left, right), gold, left=left, left_classes="Restaurant").f1
        >= 0.976
    )


def test_raw_csv_links_as_it_is(data):
    raw = data / "linking" / "dblp-acm" / "raw"
    links = sparqlkg.link(raw / "DBLP2.csv", raw / "ACM.csv")
    assert sparqlkg.score(links, raw / "DBLP-ACM_perfectMapping.csv").f1 >= 0.979


@pytest.mark.parametrize(("name", "least"), [("person2", 0.95), ("doremus-9ht", 0.95)])
def test_duplicates_and_deep_paths(data, name, least):
    from scripts.benchmarks.linking import scored

    folder = data / "linking" / name
    assert scored(folder, sparqlkg.link(folder / "left.nt.gz", folder / "right.nt.gz")).f1 >= least
