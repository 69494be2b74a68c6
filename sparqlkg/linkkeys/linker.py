"""`link --method linkkeys`: link by the best disjunctions, or by link keys from a file."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sparqlkg.formats.linkkey_files import read_link_keys
from sparqlkg.formats.output import FilePath
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.discovery import discover
from sparqlkg.linkkeys.facts import Facts, read_facts, routes_of
from sparqlkg.linkkeys.generation import generate_links, missing_parts
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.linkkeys.workspace import Workspace, build_workspace
from sparqlkg.model.linkkeys import LinkKey
from sparqlkg.model.links import Link
from sparqlkg.progress import step
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import Term

_log = logging.getLogger(__name__)

LINKING = Settings(paths=True)
"""The defaults of `link --method linkkeys`."""


def link_by_linkkeys(
    run: Run,
    left: Graph,
    right: Graph,
    *,
    left_classes: list[Term] | None = None,
    right_classes: list[Term] | None = None,
    saved: FilePath | None = None,
    settings: Settings = LINKING,
) -> list[Link]:
    """Links sorted by their entities. `saved` names a JSON or EDOAL file of keys to apply."""
    selections = Selection(left, left_classes), Selection(right, right_classes)
    if saved is None:
        found = discover(run, *selections, settings)
        return generate_links(run, found.space, found.link_keys, settings.max_pairs)
    stored = read_link_keys(Path(saved))
    if stored.normalise is False:
        settings = replace(settings, normalise=False)
    space = _workspace_for(run, *selections, stored.keys, settings.normalise)
    for key in stored.keys:
        if missing := missing_parts(space, key):
            _log.warning("The link key (%s) links nothing: %s.", key, "; ".join(missing))
    return generate_links(run, space, stored.keys, settings.max_pairs)


def _workspace_for(
    run: Run, left: Selection, right: Selection, keys: Sequence[LinkKey], normalised: bool
) -> Workspace:
    """A work graph with just the paths that the keys use."""
    conditions = [each for key in keys for each in key.conditions]

    def read(end: int) -> Facts:
        graph, classes = (left, right)[end]
        routes = routes_of(graph, ((each.left, each.right)[end] for each in conditions))
        return read_facts(graph, classes or (), routes, normalised=normalised)

    with step("Reading values"):
        facts = list(run.map(read, (0, 1)))
    return build_workspace(run, *facts)
