"""Links, their summary and their explanations, for people."""

from itertools import islice
from pathlib import Path
from typing import cast

from sparqlkg.cli.display import UNTYPED, counted, print_section, print_table, say
from sparqlkg.model.linker import EVERY_CLASS
from sparqlkg.model.linking import Explanation, Linking, ScoredPair
from sparqlkg.model.links import path_text
from sparqlkg.terms import local_name

_LINKS_SHOWN = 50
_ROWS_SHOWN = 10
_KEYS_SHOWN = 3


def show_linking(result: Linking, output: Path | None, predicate: str | None = None) -> None:
    if len(result) and output is None:
        rows = [
            (local_name(each.left), local_name(each.right), each.confidence, each.reason)
            for each in islice(result, _LINKS_SHOWN)
        ]
        print_section(("left", "right", "confidence", "reason"), rows, len(result))
    pairs = [(each.links, _class(each.left), _class(each.right)) for each in result.classes]
    print_section(
        ("links", "left class", "right class"), pairs[:_ROWS_SHOWN], len(pairs), "--json gives"
    )
    properties = [
        (path_text(each.left), path_text(each.right), each.measure, each.agreement, each.support)
        for each in result.properties
    ]
    header = ("left property", "right property", "compared as", "agree", "of links")
    print_section(header, properties[:_ROWS_SHOWN], len(properties), "--json gives")
    keys = [
        (
            key.links,
            " and ".join(f"{path_text(left)} = {path_text(right)}" for left, right in key.pairs),
        )
        for key in result.keys[:_KEYS_SHOWN]
    ]
    print_section(("links", "singled out by"), keys)
    for label, side in (("left", result.left), ("right", result.right)):
        if side.duplicates and side.duplicates != (EVERY_CLASS,):
            classes = [local_name(each) for each in side.duplicates if not each.startswith("(")]
            names = f" of {', '.join(classes)}" if classes else ""
            say(f"The {label} graph holds duplicates{names}. --duplicates none forbids that.")
    if stated := cast(int, result.summary()["stated"]):
        say(f"The graphs already state {counted(stated, 'link')}. --ignore-stated ignores them.")
    if result.suggested_predicate and not predicate:
        say(
            f"For these links, --predicate {result.suggested_predicate} suits RDF and SSSOM "
            "output better than owl:sameAs."
        )
    if result.why_none:
        say(f"No links. {result.why_none}")
    say(
        f"{counted(len(result), 'link')}. Unlinked: {result.left.unlinked:,} of "
        f"{counted(result.left.entities, 'entity', 'entities')} on the left, "
        f"{result.right.unlinked:,} of {result.right.entities:,} on the right."
    )


def _class(name: str | None) -> str:
    return UNTYPED if name is None else local_name(name)


def show_explanation(result: Explanation) -> None:
    say(result.verdict)
    _show_pair("The pair", result.pair)
    if result.link and result.link.left_sparql:
        say(f"\nReason: {result.link.reason}")
        say(f"\nOn the left:\n{result.link.left_sparql}")
        say(f"On the right:\n{result.link.right_sparql.rstrip()}")
    for rival in result.runners_up:
        _show_pair(
            "Linked instead" if rival.linked and not result.pair.linked else "Runner-up", rival
        )
    if not result.runners_up:
        say("\nNeither entity has another candidate.")


def _show_pair(title: str, pair: ScoredPair) -> None:
    say(f"\n{title}: {pair.left} and {pair.right}")
    rows = [(f"{part.weight:+8.2f}", str(part.evidence or part.name)) for part in pair.parts]
    print_table(
        ("  weight", "evidence"),
        [*rows, (f"{pair.score:+8.2f}", f"score in all, for a confidence of {pair.confidence}")],
    )
