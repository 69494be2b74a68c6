"""The lattice of candidates, or the order of their partitions: DOT, or SVG by Graphviz."""

import html
import shutil
import subprocess
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from typing import TextIO

from sparqlkg.errors import InputError, SparqlkgError
from sparqlkg.model.linkkeys import Candidate, LinkKey, LinkKeyReport

Order = Callable[[int, int], bool]
"""A relation between candidates, by their places."""

_MOST_CANDIDATES = 30
_MOST_IN_A_BOX = 3
# More boxes than this make rows that no screen is wide enough for.
_MOST_TOP_DOWN = 15
_LINE_WIDTH = 44
_MARKED = 'fillcolor="#ffe9a8", color="#b8860b", penwidth=2.5'


def write_dot(report: LinkKeyReport, stream: TextIO) -> None:
    stream.write(_dot(report))


def write_svg(report: LinkKeyReport, stream: TextIO) -> None:
    stream.write(_drawn(_dot(report)))


def write_partitions(refines: Order, report: LinkKeyReport, stream: TextIO, *, svg: bool) -> None:
    """`refines` says whether each block of a candidate's partition lies within one of another's."""
    dot = _partitions_dot(report, refines)
    stream.write(_drawn(dot) if svg else dot)


def _drawn(dot: str) -> str:
    command = [require_graphviz(), "-Tsvg"]
    drawn = subprocess.run(command, input=dot, capture_output=True, encoding="utf-8")
    if drawn.returncode:
        raise SparqlkgError(f"Graphviz could not draw the lattice: {drawn.stderr.strip()}")
    return drawn.stdout


def require_graphviz() -> str:
    program = shutil.which("dot")
    if program is None:
        raise InputError("SVG needs the program `dot` of Graphviz. Install it, or write .dot.")
    return program


def _dot(report: LinkKeyReport) -> str:
    candidates = report.candidates
    marked = {at for each in report.disjunctions for at in each.members}
    shown = sorted(_by_interest(report)[: max(_MOST_CANDIDATES, len(marked))])
    return _diagram(
        _title(report, len(shown)),
        ("no condition", "all conditions"),
        {at: _label(at, candidates[at]) for at in shown},
        marked,
        lambda at, to: _is_above(candidates[at].key, candidates[to].key),
    )


def _partitions_dot(report: LinkKeyReport, refines: Order) -> str:
    """A box for each partition, with the candidates that give it. Finer ones stand lower."""
    equal = {at: group.members for group in report.equal_groups for at in group.members}
    groups = list(dict.fromkeys(equal.get(at, (at,)) for at in _by_interest(report)))
    # The best candidates seldom have an equal, so half of the boxes are kept for those that do.
    redundant = [each for each in groups if len(each) > 1][: _MOST_CANDIDATES // 2]
    shown = sorted(list(dict.fromkeys([*redundant, *groups]))[:_MOST_CANDIDATES])
    count = f"{len(groups):,}" if len(shown) == len(groups) else f"{len(shown)} of {len(groups):,}"
    return _diagram(
        f"{count} partitions of {len(report.candidates):,} link key candidates. "
        "Yellow marks one that several candidates give.<br/> ",
        ("everything is the same", "nothing is linked"),
        {each[0]: _group_label(each, report.candidates) for each in shown},
        {each[0] for each in shown if len(each) > 1},
        lambda at, to: refines(to, at),
    )


def _by_interest(report: LinkKeyReport) -> list[int]:
    candidates = report.candidates
    marked = {at for each in report.disjunctions for at in each.members}
    searched = {each.classes for each in report.disjunctions}
    searched |= {candidates[at].key.classes for at in marked}

    def interest(at: int) -> tuple[bool, bool, int]:
        return at not in marked, candidates[at].key.classes not in searched, candidates[at].rank

    return sorted(range(len(candidates)), key=interest)


def _diagram(
    title: str, ends: tuple[str, str], labels: Mapping[int, str], marked: Set[int], is_above: Order
) -> str:
    lines = [
        "digraph lattice {",
        f"  graph [fontname=Helvetica, labelloc=t, label=<{title}>]",
        f"  rankdir={'LR' if len(labels) > _MOST_TOP_DOWN else 'TB'}",
        '  node [fontname=Helvetica, fontsize=11, shape=box, style="rounded,filled",',
        '        fillcolor=white, color="#555555"]',
        '  edge [arrowhead=none, color="#888888"]',
        f'  top [label="{ends[0]}", shape=plaintext]',
        f'  bottom [label="{ends[1]}", shape=plaintext]',
    ]
    for at, label in labels.items():
        mark = f", {_MARKED}" if at in marked else ""
        lines.append(f"  k{at} [label=<{label}>{mark}]")
    lines += [f"  {upper} -> {lower}" for upper, lower in _edges([*labels], is_above)]
    return "\n".join([*lines, "}\n"])


def _group_label(members: Sequence[int], candidates: Sequence[Candidate]) -> str:
    labels = [_label(at, candidates[at]) for at in members[:_MOST_IN_A_BOX]]
    rest = len(members) - len(labels)
    return "<br/> <br/>".join([*labels, *[f"and {rest:,} more"] * bool(rest)])


def _title(report: LinkKeyReport, shown: int) -> str:
    total = len(report.candidates)
    count = f"{total:,}" if shown == total else f"The best {shown} of {total:,}"
    lines = [f"{count} link key candidates. Yellow marks the members of a best disjunction."]
    for each in report.disjunctions:
        members = " or ".join(f"k{at}" for at in each.members)
        text = f"{each.classes}: {members}, harmonic mean {each.quality.hmean:.2f}"
        lines.append(_markup(text, 2 * _LINE_WIDTH))
    return "<br/>".join(lines) + "<br/> "


def _label(place: int, candidate: Candidate) -> str:
    quality = candidate.quality
    at_least = "" if quality.exact else "at least "
    return "<br/>".join(
        [
            f"<b>k{place}</b>",
            f"<i>{_markup(str(candidate.key.classes))}</i>",
            *(_markup(str(each)) for each in candidate.key.conditions),
            f"{at_least}{quality.links:,} link{'s' * (quality.links != 1)}, "
            f"mean {quality.hmean:.2f}",
            f'<font point-size="9">coverage {quality.coverage:.2f}, '
            f"discriminability {quality.discriminability:.2f}</font>",
        ]
    )


def _markup(text: str, width: int = _LINE_WIDTH) -> str:
    """Names stay text: Graphviz reads a backslash as an escape, and XML has no control codes."""
    visible = "".join(each if each.isprintable() else " " for each in text)
    lines = textwrap.wrap(visible, width, max_lines=3, placeholder=" …")
    return "<br/>".join(html.escape(line).replace("\\", "\\\\") for line in lines)


def _edges(shown: Sequence[int], is_above: Order) -> Iterator[tuple[str, str]]:
    """From each candidate to those just below it."""
    below = {at: {to for to in shown if to != at and is_above(at, to)} for at in shown}
    for name, lower in (("top", set(shown)), *((f"k{at}", below[at]) for at in shown)):
        nearest = lower.difference(*(below[at] for at in lower))
        yield from ((name, f"k{at}") for at in sorted(nearest))
        if not lower:
            yield name, "bottom"


def _is_above(general: LinkKey, special: LinkKey) -> bool:
    demands = {(each.left, each.right): each.equal for each in special.conditions}
    return (
        all(demands.get((each.left, each.right), -1) >= each.equal for each in general.conditions)
        and all(map(general.classes.left.covers, special.classes.left.kinds))
        and all(map(general.classes.right.covers, special.classes.right.kinds))
    )
