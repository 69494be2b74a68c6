"""Link keys as one SPARQL CONSTRUCT query that needs nothing but the two graphs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from sparqlkg.graph.templates import render
from sparqlkg.linkkeys.facts import step_readings
from sparqlkg.model.linkkeys import ClassExpression, Condition, LinkKey
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.normalise import normalise
from sparqlkg.terms import OWL_SAME_AS, Term, literal, node_term

_ACCENTED_LATIN = range(0xDF, 0x17F)
# Each further one would multiply the rows of an entity that has several values.
_JOINED_CONDITIONS = 2


def construct_query(
    keys: Sequence[LinkKey],
    graphs: Sequence[Term | None],
    meeting: Counter[Condition],
    *,
    normalised: bool,
) -> str:
    """`graphs` names the left and the right graph, and `meeting` counts each condition's pairs."""

    def parameters(key: LinkKey) -> dict[str, object]:
        conditions = sorted(key.conditions, key=meeting.__getitem__)
        return {
            "left": _side(graphs[0], key.classes.left, (each.left for each in conditions)),
            "right": _side(graphs[1], key.classes.right, (each.right for each in conditions)),
            "equal": [number for number, each in enumerate(conditions, 1) if each.equal],
        }

    return render(
        "linkkeys/construct",
        keys=[*map(parameters, keys)],
        normalise=normalised,
        foldings=_foldings(),
        same_as=OWL_SAME_AS,
    )


def _side(
    graph: Term | None, classes: ClassExpression, paths: Iterable[PropertyPath]
) -> dict[str, object]:
    steps = [[*map(step_readings, path)] for path in paths]
    kinds = [[*map(node_term, kind)] for kind in classes.kinds]
    return {"graph": graph, "kinds": kinds, "paths": steps, "joined": steps[:_JOINED_CONDITIONS]}


def _foldings() -> list[tuple[Term, Term]]:
    """Patterns for accents and punctuation, each with what normalisation makes of them."""
    accented = defaultdict[str, str](str)
    for letter in filter(str.islower, map(chr, _ACCENTED_LATIN)):
        if re.fullmatch("[a-z]+", plain := normalise(letter)):
            accented[plain] += letter
    steps = [(f"[{letters}]", plain) for plain, letters in sorted(accented.items())]
    steps += [("[\u0300-\u036f]", ""), (r"[^\p{L}\p{M}\p{N}]+", " "), ("^ | $", "")]
    return [(literal(pattern), literal(plain)) for pattern, plain in steps]
