"""Every number that a command or its function takes has a range, and both ends of it work."""

import inspect
import math
from typing import get_args

import pytest

import sparqlkg
from sparqlkg.errors import InputError
from tests.cli.calls import CALLS, COMMANDS, options_of, words

# Where 0 and 1 are not both in range: the values that must work, and those that must not.
RANGES = {
    **dict.fromkeys(("workers", "max_size", "top", "top_k", "patience"), ((1,), (0,))),
    **dict.fromkeys(("max_pairs", "max_candidates"), ((1,), (0,))),
    **dict.fromkeys(("max_numeric_atoms", "max_combinations"), ((1,), (0,))),
    "timeout": ((1,), (0,)),
    "depth": ((1, 2), (0, 3)),
    "max_atoms": ((2, 4), (1, 5)),
}
# What a flag of `link` needs beside it.
METHODS = {
    **{name: {"method": "expressions"} for name in ("depth", "expand", "max_size")},
    **{
        name: {"method": "linkkeys"}
        for name in ("top_k", "patience", "max_pairs", "max_candidates")
    },
    "min_similarity": {"method": "keys", "compare": "similarity"},
}
NUMBERS = [
    (command, name, kind)
    for command in COMMANDS
    for name, (_, annotation) in options_of(command).items()
    for kind in (int, float)
    if kind in (annotation, *get_args(annotation))
]


def given(command, name, value):
    return {**(METHODS.get(name, {}) if command == "link" else {}), name: value}


def out_of_range(command, name, kind):
    values = [math.nan, math.inf, -math.inf, -1, *RANGES.get(name, ((), ()))[1]]
    if kind is int:
        return [*values, 1.5, 10**30]
    return [*values, -0.001, *[1.001] * ("SHARE" in options_of(command)[name][0].metavar)]


def test_no_number_of_a_function_is_missed():
    walked = {(command, name) for command, name, _ in NUMBERS}
    taken = {
        (command, name)
        for command in COMMANDS
        for name, each in inspect.signature(getattr(sparqlkg, command)).parameters.items()
        if {int, float} & {each.annotation, *get_args(each.annotation)}
    }
    assert taken - walked == {("refer", "keep")}
    for value in (-1, math.nan, 1.5):
        with pytest.raises(InputError, match="keep"):
            sparqlkg.refer(*CALLS["refer"][0], keep=value)


@pytest.mark.parametrize(("command", "name", "kind"), NUMBERS)
def test_a_flag_refuses_what_is_out_of_range(cli, command, name, kind):
    for value in out_of_range(command, name, kind):
        outcome = cli(*words(command, **given(command, name, value)))
        assert (outcome.status, outcome.out) == (2, ""), value
        assert f"--{name.replace('_', '-')}" in outcome.err, value


@pytest.mark.parametrize(("command", "name", "kind"), [x for x in NUMBERS if x[1] != "show"])
def test_a_keyword_refuses_what_is_out_of_range(command, name, kind):
    arguments, options = CALLS[command]
    for value in out_of_range(command, name, kind):
        with pytest.raises(InputError, match=f"--{name.replace('_', '-')} must be"):
            getattr(sparqlkg, command)(*arguments, **options | given(command, name, value))


@pytest.mark.parametrize(("command", "name"), [each[:2] for each in NUMBERS])
def test_the_ends_of_a_range_work(cli, command, name):
    for value in RANGES.get(name, ((0, 1), ()))[0]:
        outcome = cli(*words(command, **given(command, name, value)))
        assert outcome.status == 0, (value, outcome.err)
        assert outcome.out
