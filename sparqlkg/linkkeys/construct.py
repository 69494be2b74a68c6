"""Link keys as one SPARQL CONSTRUCT query that needs nothing but the two graphs."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby

from sparqlkg.graph.templates import render
from sparqlkg.linkkeys.columns import Half, half_of
from sparqlkg.linkkeys.facts import step_readings
from sparqlkg.linkkeys.forms import Forms
from sparqlkg.model.linkkeys import Condition, LinkKey
from sparqlkg.shared.normalise import normalise
from sparqlkg.shared.placeholders import Placeholders
from sparqlkg.terms import OWL_SAME_AS, Term, literal, node_term

_ACCENTED_LATIN = range(0xDF, 0x17F)
# Each further one would multiply the rows of an entity that has several values.
_JOINED_CONDITIONS = 2


def construct_query(
    keys: Sequence[LinkKey],
    graphs: Sequence[Term | None],
    meeting: Counter[Condition],
    forms: Sequence[Forms],
) -> str:
    """`graphs` names the left and the right graph, and `meeting` counts each condition's pairs."""

    def parameters(key: LinkKey) -> dict[str, object]:
        key = replace(key, conditions=tuple(sorted(key.conditions, key=meeting.__getitem__)))
        left, right = (_side(graphs[end], half_of(key, end), forms[end]) for end in (0, 1))
        equal = [number for number, each in enumerate(key.conditions, 1) if each.equal]
        return {"left": left, "right": right, "equal": equal}

    return render(
        "linkkeys/construct",
        keys=[*map(parameters, keys)],
        normalise=forms[0].are_normalised,
        foldings=_foldings(),
        listed=Placeholders.of(()),
        same_as=OWL_SAME_AS,
    )


def _side(graph: Term | None, half: Half, forms: Forms) -> dict[str, object]:
    steps = [[*map(step_readings, path)] for path in half.paths]
    return {
        "graph": graph,
        "kinds": [[*map(node_term, kind)] for kind in half.classes.kinds],
        "paths": steps,
        "joined": steps[:_JOINED_CONDITIONS],
        "placeholders": [forms.placeholders(path[-1]) for path in half.paths],
    }


@cache
def _word_characters() -> str:
    r"""Letters, marks and digits as ranges, since Python's engines do not know `\p{L}`.

    Beyond U+FFFF, only the block of emoji and symbols is told from them.
    """
    assigned = (each for each in map(chr, range(0x10000)) if unicodedata.category(each) != "Cn")
    runs = groupby(assigned, lambda each: unicodedata.category(each)[0] in "LMN")
    ranges = ([*run] for is_word, run in runs if is_word)
    listed = "".join(f"{run[0]}-{run[-1]}" if run[2:] else "".join(run) for run in ranges)
    return f"{listed}\U00010000-\U0001efff\U00020000-\U0003fffd"


def _foldings() -> list[tuple[Term, Term]]:
    """Patterns for accents and punctuation, each with what normalisation makes of them."""
    accented = defaultdict[str, str](str)
    for letter in filter(str.islower, map(chr, _ACCENTED_LATIN)):
        if re.fullmatch("[a-z]+", plain := normalise(letter)):
            accented[plain] += letter
    steps = [(f"[{letters}]", plain) for plain, letters in sorted(accented.items())]
    steps += [("[\u0300-\u036f]", ""), (f"[^{_word_characters()}]+", " "), ("^ | $", "")]
    return [(literal(pattern), literal(plain)) for pattern, plain in steps]
