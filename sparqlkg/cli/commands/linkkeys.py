from collections.abc import Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli import link_options
from sparqlkg.cli.display import counted, print_table, say, say_more
from sparqlkg.cli.options import (
    Left,
    LeftClasses,
    LeftGraph,
    Right,
    RightClasses,
    RightGraph,
    Shared,
    choice,
)
from sparqlkg.errors import require_whole
from sparqlkg.linkkeys.settings import Settings

if TYPE_CHECKING:
    from sparqlkg.model.linkkeys import Group, LinkKeyReport, Quality

_MOST_TABLES = 12


def run(
    left: Left,
    right: Right,
    left_class: LeftClasses = None,
    right_class: RightClasses = None,
    left_graph: LeftGraph = None,
    right_graph: RightGraph = None,
    normalise: Annotated[bool, Option(help=link_options.NORMALISE)] = Settings.normalise,
    inverses: Annotated[bool, Option(help=link_options.INVERSES)] = Settings.inverses,
    paths: Annotated[bool, Option(help="Follow paths of two steps too.")] = Settings.paths,
    strategy: Annotated[
        str, choice(*link_options.STRATEGIES, help=link_options.STRATEGY)
    ] = Settings.strategy,
    top_k: Annotated[int, Option(metavar="N", help=link_options.TOP_K)] = Settings.top_k,
    patience: Annotated[int, Option(metavar="N", help=link_options.PATIENCE)] = Settings.patience,
    similarity: Annotated[
        float,
        Option(
            "--similarity",
            "--min-similarity",
            metavar="SHARE",
            help="Group candidates whose partitions are this similar.",
        ),
    ] = 0.9,
    partitions: Annotated[
        bool, Option("--partitions", help="Add each candidate's owl:sameAs partition.")
    ] = False,
    reference: Annotated[
        Path | None, Option(metavar="FILE", help="Known links, for precision, recall and F1.")
    ] = None,
    max_pairs: Annotated[
        int, Option(metavar="N", help=link_options.MAX_PAIRS)
    ] = Settings.max_pairs,
    max_candidates: Annotated[
        int, Option(metavar="N", help=link_options.MAX_CANDIDATES)
    ] = Settings.max_candidates,
    show: Annotated[
        int,
        Option("--show", "--top", metavar="N", help="Print N candidates for each pair of classes."),
    ] = 10,
    *,
    shared: Shared,
) -> None:
    """Find short rules that say when two entities are the same.

    -o writes {LINK_KEYS}. `link --method linkkeys` can apply JSON and EDOAL again.

    \b
    Example:
      sparqlkg linkkeys employees.ttl staff.ttl --paths -o keys.json
    """
    from sparqlkg.linkkeys.command import linkkeys

    require_whole("show", show)
    report = linkkeys(
        left,
        right,
        left_graph=left_graph,
        right_graph=right_graph,
        left_classes=left_class,
        right_classes=right_class,
        normalise=normalise,
        inverses=inverses,
        paths=paths,
        strategy=strategy,
        top_k=top_k,
        patience=patience,
        similarity=similarity,
        partitions=partitions,
        reference=reference,
        max_pairs=max_pairs,
        max_candidates=max_candidates,
        output=shared.output,
        **shared.options,
    )
    shared.show(report, partial(_show, most=show))


def _show(report: "LinkKeyReport", most: int) -> None:
    say(f"{counted(len(report.candidates), 'link key candidate')}.")
    if not report.candidates:
        return
    say("p = q needs equal sets of values, and p ∩ q needs a shared value.")
    places = range(len(report.candidates))
    tables = [[*each] for _, each in groupby(places, lambda at: report.candidates[at].key.classes)]
    for table in tables[:_MOST_TABLES] if most else ():
        part = f" (the best {most} of {len(table):,})" if len(table) > most else ""
        say(f"\n{report.candidates[table[0]].key.classes}{part}")
        _print_candidates(report, table[:most])
    if most:
        say_more(sum(map(len, tables[_MOST_TABLES:])))
    _print_groups("equal partitions", report.equal_groups, most)
    _print_groups("similar partitions", report.similar_groups, most)
    for each in report.disjunctions:
        say(f"\nBest disjunction for {each.classes}, of {each.antichains:,} measured:")
        for at in each.members:
            key = report.candidates[at].key
            say(f"  k{at}  {key}{'' if key.classes == each.classes else f'  for {key.classes}'}")
        figures = (
            f"{name} {value:.3f}" if isinstance(value, float) else f"{name} {value:,}"
            for name, value in _figures(each.quality).items()
        )
        say(f"  {', '.join(figures)}{_caveat(each.quality)}")


def _print_candidates(report: "LinkKeyReport", places: Sequence[int]) -> None:
    chosen = {f"k{at}": report.candidates[at] for at in places}
    print_table(
        ("key", *_figures(report.candidates[0].quality), "conditions"),
        (
            (name, *_figures(each.quality).values(), f"{each.key}{_caveat(each.quality)}")
            for name, each in chosen.items()
        ),
    )
    for name, each in chosen.items():
        if each.partition is not None:
            blocks = (f"{{{', '.join(left + right)}}}" for left, right in each.partition)
            say(f"Partition of {name}: {' '.join(blocks)}")


def _print_groups(title: str, groups: Sequence["Group"], most: int) -> None:
    if groups:
        say(f"\nGroups with {title}: {len(groups):,}")
    for group in groups[:most]:
        first, *others = zip(group.members, group.similarities, strict=True)
        named = ", ".join(f"k{at} ({similarity:.2f})" for at, similarity in others[:most])
        rest = f" and {len(others) - most:,} more" if len(others) > most else ""
        say(f"  k{first[0]} represents {named}{rest}")


def _figures(quality: "Quality") -> dict[str, object]:
    return {name: value for name, value in quality.to_json().items() if name != "exact"}


def _caveat(quality: "Quality") -> str:
    return "" if quality.exact else " (inexact: lower bounds)"
