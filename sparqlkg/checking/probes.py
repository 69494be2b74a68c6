"""The forms of query that the templates use, each with the commands that depend on it."""

from dataclasses import dataclass

_RULES = ("complete", "enrich", "measure", "rules")
# `link` has methods that find keys and expressions, and `refer` finds keys.
_REFER = ("link", "refer")
_KEYS = ("keys", *_REFER)
_LINKERS = ("dedupe", "explain", "link", "linkkeys")
COMMANDS = tuple(sorted({"describe", "embed", "merge", "query", *_RULES, *_KEYS, *_LINKERS}))
_ALGORITHMS = tuple(each for each in COMMANDS if each not in ("describe", "query"))


@dataclass(frozen=True)
class Probe:
    template: str
    form: str
    commands: tuple[str, ...]


INLINE = (
    Probe("check/terms", "IRIs and literals, there and back", COMMANDS),
    Probe("check/doubles", "the digits of a double", ("query", *_ALGORITHMS)),
    Probe("check/aggregates", "aggregates and HAVING", COMMANDS),
    Probe("check/large_sums", "SUM of distinct large integers", _KEYS),
    Probe("check/unbound_groups", "GROUP BY unbound variables", _RULES),
    Probe("check/limited_branches", "LIMIT in the branches of a UNION", (*_KEYS, *_RULES)),
    Probe("check/order", "ORDER BY with LIMIT", ("complete",)),
    Probe("check/truth_values", "sameTerm on a truth value", _RULES),
    Probe("check/concatenation", "the separator of GROUP_CONCAT", ("link", "linkkeys")),
    Probe("check/meeting", "GROUP BY over a UNION of sums", ("link",)),
    Probe("check/quantities", "numbers and dates from their text", _RULES),
    Probe("check/hashes", "MD5, for samples and pages", ("complete", "link")),
    Probe("check/texts", "functions on text", ("complete", "enrich", "merge", "refer", *_LINKERS)),
    Probe("check/words", "cutting a text into words", _LINKERS),
    Probe("check/long_values", "a full VALUES block", _ALGORITHMS),
)
PAGES = Probe("check/many_rows", "an answer past the limit on rows", COMMANDS)
ON_THE_SAMPLE = (
    Probe("check/counts", "counts of triples and distinct terms", COMMANDS),
    Probe("check/blank_subjects", "isIRI on a blank subject", _ALGORITHMS),
    Probe("check/membership", "EXISTS and NOT EXISTS", ("describe", *_ALGORITHMS)),
    Probe("check/clashes", "a join with a grouped subquery", _ALGORITHMS),
    Probe("check/signatures", "a join of a subquery and VALUES", (*_KEYS, *_RULES)),
    Probe("check/rivals", "NOT EXISTS that filters on an outer variable", _REFER),
    Probe("check/nested_exists", "NOT EXISTS within NOT EXISTS", _REFER),
    Probe("check/exists_or", "EXISTS in a disjunction", (*_RULES, "link", "linkkeys")),
    Probe("check/joined_subqueries", "a filter on joined subqueries", _RULES),
    Probe("check/either_direction", "a UNION with variable properties", _RULES),
    Probe("check/frequent_values", "a filter beside HAVING", ("complete",)),
    Probe("check/exclusion", "leaving out a list of terms", ("complete",)),
    Probe("check/optional", "OPTIONAL subqueries, IF and COALESCE", ("merge", *_KEYS, *_RULES)),
    Probe("check/places", "DISTINCT on computed columns", ("complete", "enrich")),
    Probe("check/datatypes", "DATATYPE", ("complete", "enrich")),
    Probe("check/paths", "property paths", _LINKERS),
    Probe("check/construct", "CONSTRUCT", ("query",)),
)
