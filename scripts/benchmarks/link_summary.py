"""Tables of the results of linking, and how they stand against the linker's targets."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from statistics import mean
from typing import NamedTuple

from scripts.benchmarks.harness import print_table
from scripts.benchmarks.link_measures import SURE, Result, overconfidence, sure_precision
from scripts.benchmarks.link_tasks import ALIGNMENT, DOMAINS, TABLES, UNRELATED, UNRELATED_PAIRS

_VARIANTS = {1: "all", 0.25: "a quarter", 0: "none"}
_TABLE_TARGETS = {
    "abt-buy": 0.91,
    "amazon-google": 0.62,
    "dblp-scholar": 0.92,
    "tmdb-tvdb": 0.88,
    "settlements": 0.975,
    "febrl4": 0.999,
    "names-*": 0.75,
}
# A linker that was tuned on these graphs alone reached these. A general one may lose a little.
_GRAPH_RECORDS = {
    "dblp-acm": 0.994,
    "doremus-4ht": 0.964,
    "doremus-9ht": 0.951,
    "iimb-001": 1.0,
    "person1": 1.0,
    "person2": 1.0,
    "restaurants": 0.991,
    "spimbench": 0.993,
}
_ALLOWED_FALL = 0.015
_ALIGNMENT_TARGETS = {
    "dbp15k-zh-en": 0.70,
    "srprs-en-fr": 0.985,
    "bbc-dbpedia": 0.992,
    "openea-d-w-v1-bare": 0.68,
    "anatomy": 0.84,
    "skos-oeai-parthenos": 0.70,
    "sabine-linguistic": 0.70,
}


class Goal(NamedTuple):
    name: str
    value: float | None
    """None if nothing was measured."""
    target: float
    is_ceiling: bool = False
    is_partial: bool = False
    """Whether some of the sets that it covers were not run."""

    @property
    def is_met(self) -> bool | None:
        if self.value is None or self.is_partial:
            return None
        # Targets have three decimals, and so have the printed values.
        value, target = round(self.value, 3), round(self.target, 3)
        return value <= target if self.is_ceiling else value >= target


def goals(results: Sequence[Result]) -> Iterator[Goal]:
    """Other tasks than the public sets and the unrelated registers are ignored."""
    f1, ran = attrgetter("f1"), {(each.task.name, each.task.kept): each for each in results}

    def sets(names: Iterable[str], *shares: float) -> tuple[list[list[Result]], bool]:
        """The results by set, with names-* as one, and whether any are absent."""
        wanted, grouped = [(name, kept) for name in names for kept in shares], defaultdict(list)
        for name, kept in filter(ran.__contains__, wanted):
            grouped[_set_of(name)].append(ran[name, kept])
        return list(grouped.values()), not all(key in ran for key in wanted)

    def averaged(names: Iterable[str], kept: float, measure: Callable) -> tuple[float | None, bool]:
        groups, is_partial = sets(names, kept)
        return _mean(mean(map(measure, group)) for group in groups), is_partial

    floors = {name: record - _ALLOWED_FALL for name, record in _GRAPH_RECORDS.items()}
    for name, target in (_TABLE_TARGETS | floors).items():
        value, is_partial = averaged((n for n in DOMAINS if _set_of(n) == name), 1, f1)
        yield Goal(f"F1, {name}", value, target, is_partial=is_partial)
    value, is_partial = averaged(TABLES, 0.25, f1)
    yield Goal("a quarter: mean F1 of the seven tables", value, 0.7, is_partial=is_partial)
    value, is_partial = averaged(TABLES, 0, attrgetter("share_linked"))
    yield Goal("none: mean share linked of the seven tables", value, 0.02, True, is_partial)
    unrelated = ran.get((UNRELATED, 0))
    yield Goal("links between unrelated registers", unrelated and unrelated.links, 0, True)
    # With no partners every link is wrong, so that variant has a meaning only in the pool.
    for label, shares in (("all", [1]), ("a quarter", [0.25]), ("every variant", _VARIANTS)):
        groups, is_partial = sets(DOMAINS, *shares)
        groups = [group for group in groups if group[0].task.is_complete]
        value = sure_precision([each for group in groups for each in group])
        yield Goal(f"{label}: precision at confidence {SURE}", value, SURE, False, is_partial)
        gap = _mean(abs(gap) for gap in map(overconfidence, groups) if gap is not None)
        yield Goal(f"{label}: mean gap of confidence and precision", gap, 0.05, True, is_partial)
    for name in ALIGNMENT:
        own = ran.get((name, 1))
        yield Goal(f"F1, {name}", own and own.f1, _ALIGNMENT_TARGETS[name])
        yield Goal(f"precision at confidence {SURE}, {name}", own and sure_precision([own]), SURE)
    for name in UNRELATED_PAIRS:
        own = ran.get((name, 0))
        yield Goal(f"share linked, {name}", own and own.share_linked, 0.01, True)


def print_summary(results: Sequence[Result], **others: Sequence[Result]) -> None:
    """Each keyword adds a column, such as for a fit that left domains out."""
    columns = [list(goals(each)) for each in (results, *others.values())]
    rows = (
        [
            goal.name + " (some sets)" * goal.is_partial,
            f"{'≤' if goal.is_ceiling else '≥'} {goal.target:.3g}",
            _shown(goal.value),
            {True: "yes", False: "no", None: ""}[goal.is_met],
            *(_shown(each.value) for each in beside),
        ]
        for goal, *beside in zip(*columns, strict=True)
        if goal.value is not None
    )
    print_table(["measure", "target", "reached", "met", *others], rows)


def print_quality(results: Sequence[Result], baseline: Sequence[Result] = ()) -> None:
    """The baseline's figures stand in brackets."""
    ours, theirs = _by_set(results), _by_set(baseline)

    def cell(name: str, kept: float, measure: str, form: str) -> str:
        own, other = (
            format(getattr(each[name][kept], measure), form) if kept in each.get(name, ()) else ""
            for each in (ours, theirs)
        )
        return f"{own} ({other})" if other else own

    columns = {
        "F1, all": (1, "f1", ".3f"),
        "F1, a quarter": (0.25, "f1", ".3f"),
        "linked, none": (0, "share_linked", ".1%"),
        **{f"false links, {label}": (kept, "false", ",") for kept, label in _VARIANTS.items()},
    }
    rows = ([name, *(cell(name, *column) for column in columns.values())] for name in ours)
    print_table(["set", *columns], rows)


def print_calibration(results: Sequence[Result]) -> None:
    """Only where the reference is complete: elsewhere, a false link may be a true one."""

    def cells(variants: dict[float, Result]) -> Iterator[str]:
        for kept in (1, 0.25):
            own = [variants[kept]] if kept in variants else []
            yield _shown(sure_precision(own))
            yield _shown(overconfidence(own), "+.3f")
        yield _shown(variants[0].sure if 0 in variants else None)

    measures = (f"precision at {SURE}", "confidence − precision")
    header = [f"{measure}, {_VARIANTS[kept]}" for kept in (1, 0.25) for measure in measures]
    complete = _by_set(each for each in results if each.task.is_complete)
    rows = ([name, *cells(variants)] for name, variants in complete.items())
    print_table(["set", *header, f"links at {SURE}, none"], rows)


def _by_set(results: Iterable[Result]) -> dict[str, dict[float, Result]]:
    sets = defaultdict(dict)
    for each in results:
        sets[each.task.name][each.task.kept] = each
    return sets


def _set_of(name: str) -> str:
    return "names-*" if name.startswith("names-") else name


def _mean(values: Iterable[float]) -> float | None:
    values = list(values)
    return mean(values) if values else None


def _shown(value: float | None, form: str = ".3f") -> str:
    return "" if value is None else format(value, "," if isinstance(value, int) else form)
