import jinja2
import pytest

from sparqlkg.errors import InputError
from sparqlkg.graph.profile import OXIGRAPH
from sparqlkg.graph.templates import QUERIES, render


def test_a_missing_parameter_is_an_error():
    with pytest.raises(jinja2.UndefinedError, match="limit"):
        render("graph/named_graphs")


def test_a_value_cannot_add_to_the_query():
    with pytest.raises(InputError):
        render("graph/named_graphs", limit="1 } ; DROP ALL")
    with pytest.raises(InputError):
        render("linking/instances", classes=["<urn:a> } ?s ?p ?o {"])


def test_values_are_not_escaped_for_html():
    assert '<urn:a?b&c> "<&\'>"' in render("linking/instances", classes=["<urn:a?b&c>", '"<&\'>"'])


def test_lateral_is_used_only_where_the_engine_has_it():
    parameters = {"things": ["<urn:a>"], "properties": ["<urn:p>"]}
    assert "LATERAL" in render("shared/labels", OXIGRAPH, **parameters)
    assert "LATERAL" not in render("shared/labels", **parameters)


@pytest.mark.parametrize("path", sorted(QUERIES.rglob("*.rq")), ids=lambda path: path.stem)
def test_every_template_has_a_comment(path):
    assert any(line.lstrip().startswith(("# ", "{#")) for line in path.read_text().splitlines())
