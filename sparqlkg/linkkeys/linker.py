"""`link --method linkkeys`: link by the best disjunctions, or by link keys from a file."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

from sparqlkg.formats.linkkeys.key_files import read_link_keys
from sparqlkg.formats.output import FilePath
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.columns import column_of, half_of, kinds_of
from sparqlkg.linkkeys.discovery import discover
from sparqlkg.linkkeys.facts import Facts, read_facts, routes_of
from sparqlkg.linkkeys.forms import Forms, forms_of
from sparqlkg.linkkeys.generation import generate_links
from sparqlkg.linkkeys.in_place import link_in_place
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.linkkeys.workspace import Workspace, build_workspace
from sparqlkg.model.linkkeys import LinkKey, full_path_text
from sparqlkg.model.links import Link, PropertyPath
from sparqlkg.progress import step
from sparqlkg.shared.downloads import class_advice
from sparqlkg.shared.meeting import CannotMeetError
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
    sides = Selection(left, left_classes), Selection(right, right_classes)
    if saved is None:
        found = discover(run, *sides, settings)
        return generate_links(run, found.space, found.link_keys, settings.max_pairs)[0]
    stored = read_link_keys(Path(saved))
    keys, normalised = stored.keys, settings.normalise and stored.normalise is not False

    def forms_at(end: int) -> Forms:
        steps = {path[-1] for path in _paths(keys, end)}
        return forms_of(sides[end].graph, sides[end].classes or (), steps, normalised=normalised)

    forms = list(run.map(forms_at, (0, 1)))
    try:
        links, idle = link_in_place(run, sides, forms, keys, settings.max_pairs)
    except CannotMeetError as cause:
        space = _copied(run, sides, forms, keys, cause)
        links, idle = generate_links(run, space, keys, settings.max_pairs)
    for key in idle:
        if missing := "; ".join(_missing_parts(sides, key)):
            _log.warning("The link key (%s) links nothing: %s.", key, missing)
    return links


def _paths(keys: Sequence[LinkKey], end: int) -> list[PropertyPath]:
    return [path for key in keys for path in half_of(key, end).paths]


def _copied(
    run: Run,
    sides: Sequence[Selection],
    forms: Sequence[Forms],
    keys: Sequence[LinkKey],
    cause: CannotMeetError,
) -> Workspace:
    """A work graph with just the classes and the paths that the keys use."""

    def read(end: int) -> Facts:
        graph, chosen, _ = sides[end]
        kinds = sorted(
            {kind for key in keys for kind in kinds_of(half_of(key, end).classes, chosen)}
        )
        if not kinds:
            return Facts([], [], {})
        advice = f"{cause.sentence} {class_advice(graph, has_classes=bool(chosen))}"
        return read_facts(graph, kinds, routes_of(graph, _paths(keys, end)), forms[end], advice)

    with step("Reading values"):
        facts = list(run.map(read, (0, 1)))
    return build_workspace(run, *facts)


def _missing_parts(sides: Sequence[Selection], key: LinkKey) -> Iterator[str]:
    """What a key names that its graph does not have."""
    for end, (name, (graph, chosen, _)) in enumerate(zip(("left", "right"), sides, strict=True)):
        kinds = kinds_of(half_of(key, end).classes, chosen)
        if not (kinds and graph.select("linkkeys/any_instance", kinds=kinds)):
            yield f"the {name} graph has no instance of {half_of(key, end).classes}"
            continue
        for path in half_of(key, end).paths:
            if not graph.select(
                "linkkeys/any_value", column=column_of(half_of(key, end).classes, chosen, path)
            ):
                yield f"the {name} graph has no value for {full_path_text(path)}"
