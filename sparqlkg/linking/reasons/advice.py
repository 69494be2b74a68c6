"""Why a run has few links or none, and what would give more."""

import math
from collections.abc import Iterator

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.identifiers import Withheld
from sparqlkg.linking.outcome import Outcome
from sparqlkg.linking.preparation import SPREAD_KNOWN
from sparqlkg.linking.reasons.alternatives import near_misses
from sparqlkg.model.links import path_text
from sparqlkg.shared.arrays import distinct, is_tied

_GIVE_KNOWN = "If the graphs do overlap, give a few right links with --known."


def notices(outcome: Outcome) -> list[str]:
    """What the user should hear about any run. For one without links, `why_no_links` says more."""
    withheld, links = outcome.prepared.withheld, len(outcome.verdicts.chosen)
    found = [
        f"{path_text(path)} in the {label} graph is a running number, and the other values do not "
        "show that both graphs share it. It was ignored. If they do, give "
        f"{tuning.LEAST_SUPPORT} right links with --known."
        for label, end in zip(("left", "right"), outcome.ends, strict=True)
        for path in withheld.running_numbers[end]
    ]
    if links:
        is_few = links < tuning.FEW_LINKS * min(map(len, outcome.sides))
        found += [*(unused_ids(withheld) if is_few else ()), *_ties(outcome)]
        if is_few:
            found += [f"Few pairs reached the threshold. {each}" for each in _under(outcome)]
    return found


def why_no_links(outcome: Outcome) -> str:
    withheld = outcome.prepared.withheld
    if not outcome.ranking.pairs.size:
        but = "Apart from ids and running numbers, the" if withheld else "The"
        cause = [f"{but} two graphs have no word, number or date in common."]
    elif outcome.ranking.is_blind:
        cause = [
            "Some entities share words, but no more than chance would give, or none stands out "
            "from its rivals. So no properties correspond.",
            *([*_ties(outcome)] or [_GIVE_KNOWN]),
        ]
        if all(side.neighbours for side in outcome.sides) and cause[-1] != _GIVE_KNOWN:
            cause.append(SPREAD_KNOWN)
    else:
        best = outcome.verdicts.confidences.max()
        cause = [
            f"No pair reached the threshold of {outcome.prepared.settings.threshold}. "
            f"The best has a confidence of {best:.2f}.",
            *(
                [*_ties(outcome), *_under(outcome)]
                or ["The best pairs are as alike as different things often are.", _GIVE_KNOWN]
            ),
        ]
    return " ".join([*cause, *unused_ids(withheld)])


def unused_ids(withheld: Withheld) -> Iterator[str]:
    if withheld.equal_ids:
        yield (
            f"The two tables have {withheld.equal_ids:,} id(s) in common, which the other values "
            "do not confirm. If an id means the same in both, add --use-iris."
        )


def _under(outcome: Outcome) -> Iterator[str]:
    confidences = outcome.verdicts.confidences[near_misses(outcome)]
    if len(confidences):
        lower = max(math.floor(confidences[0] * 50) / 100, tuning.LEAST_OFFERED)
        yield (
            f"--threshold {lower:g} gives the next best pairs, and -o report.html offers them "
            "for review."
        )


def _ties(outcome: Outcome) -> Iterator[str]:
    """Pairs that are as good as another at both of their ends."""
    pairs, linker = outcome.ranking.pairs, outcome.ranking.linker
    if linker.duplicates and all(linker.duplicates):
        return
    scores = outcome.ranking.totals
    tied = pairs.take(is_tied(pairs.left, scores) & is_tied(pairs.right, scores))
    is_alike = outcome.dataset.likeness.of(tied) >= tuning.ALIKE
    if count := len(distinct(tied[outcome.ends[0]][is_alike])):
        yield (
            f"{count:,} entities on the left have several equally good partners, and "
            "those have several too. If they are copies, --duplicates both links them all."
        )
