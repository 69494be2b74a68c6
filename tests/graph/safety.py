"""All that a work endpoint may be sent, written out apart from the templates."""

import re

from sparqlkg.graph.profile import _PROFILES

ENGINES = [None, *(profile.name for profile in _PROFILES)]

_OWN = r"<urn:sparqlkg:work:[0-9a-f]{32}>"
_NARROW = re.compile(
    rf"INSERT DATA \{{ GRAPH {_OWN} \{{[^{{}}]*\}} \}}"
    rf"|DELETE DATA \{{ GRAPH ({_OWN}) \{{ \1 <[^<>]*> <urn:sparqlkg:WorkGraph> \}} \}}"
    rf"|DROP SILENT GRAPH {_OWN}"
)


def require_narrow(requests):
    """Each request is a query, or an update of one graph of our own."""
    assert requests
    for request in requests:
        assert request.method == "POST"
        assert request.headers["Content-Type"] == "application/x-www-form-urlencoded"
        if request.update:
            assert list(request.parameters) == ["update"]
            assert _NARROW.fullmatch(request.update), request.update
        else:
            assert re.match(r"\s*(ASK|SELECT)\b", request.query), request.body
