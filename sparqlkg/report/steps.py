"""The last step of an evidence path may be made up. This finds the properties behind it."""

from collections.abc import Container, Iterable, Mapping

from sparqlkg.model.links import PropertyPath

_NAME = "(name)"
_JOINT = " + "

MadeUp = Mapping[str, tuple[str, ...]]
"""The properties that each made-up step joins. The step for a node's own name has none."""


def made_up_steps(paths: Iterable[PropertyPath], properties: Container[str]) -> MadeUp:
    """A column may really be called `a + b`, so a step that is a property is never made up."""
    found: dict[str, tuple[str, ...]] = {}
    for step in sorted({path[-1] for path in paths if path}):
        parts = _parts(step, properties)
        if step not in properties and (parts or step == _NAME):
            found[step] = parts
    return found


def real_paths(path: PropertyPath, made_up: MadeUp) -> list[PropertyPath]:
    """Where the graph has the values of a path. The empty path leads to the entity itself."""
    if not path or path[-1] not in made_up:
        return [path]
    return [(*path[:-1], part) for part in made_up[path[-1]]] or [path[:-1]]


def _parts(step: str, properties: Container[str]) -> tuple[str, ...]:
    if step in properties:
        return (step,)
    pieces = step.split(_JOINT)
    for cut in range(1, len(pieces)):
        first = _JOINT.join(pieces[:cut])
        if first in properties and (rest := _parts(_JOINT.join(pieces[cut:]), properties)):
            return first, *rest
    return ()
