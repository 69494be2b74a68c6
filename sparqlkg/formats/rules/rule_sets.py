"""Rules with their measures, as AMIE's table, as AnyBURL's and as JSON Lines."""

import logging
from typing import TextIO

from sparqlkg.formats.output import guard_cell, write_json_lines
from sparqlkg.formats.rules.anyburl import anyburl_text, is_path
from sparqlkg.model.rule_sets import FORMAT_VERSION, RuleSet
from sparqlkg.model.rules import SUBJECT

_log = logging.getLogger(__name__)

_AMIE_COLUMNS = (
    "Rule\tHead Coverage\tStandard Confidence\tPca Confidence\tSupport\tBody Size\tPca Body Size\t"
    "Functional Variable\n"
)


def write_amie(rules: RuleSet, stream: TextIO) -> None:
    stream.write(_AMIE_COLUMNS)
    for each in rules:
        shares = (each.head_coverage, each.std_confidence, each.pca_confidence)
        code = -1 if each.functional_variable == SUBJECT else -2
        counts = (each.support, each.body_size, each.pca_body_size, code)
        cells = (guard_cell(each.rule), *map(_six_places, shares), *map(str, counts))
        stream.write("\t".join(cells) + "\n")


def _six_places(share: float) -> str:
    # Java rounds a half up, where Python would round it to the even digit.
    return f"{share + 1e-14:.6f}"


def write_anyburl(rules: RuleSet, stream: TextIO) -> None:
    for each in rules:
        text = guard_cell(anyburl_text(each._rule))
        stream.write(f"{each.body_size}\t{each.support}\t{each.std_confidence}\t{text}\n")
    if others := [each for each in rules if not is_path(each._rule)]:
        _log.warning(
            "%s of %s rules have a body that is no path, such as %s. They were written, and "
            "sparqlkg reads them, but tools for AnyBURL's format, such as PyClause, skip them.",
            f"{len(others):,}",
            f"{len(rules):,}",
            anyburl_text(others[0]._rule),
        )


def write_rule_lines(rules: RuleSet, stream: TextIO) -> None:
    write_json_lines(
        (each.to_json() | {"format_version": FORMAT_VERSION} for each in rules), stream
    )
