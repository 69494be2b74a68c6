"""The commands for one graph receive counts, which do not grow with it, and not its triples."""

import csv

import pytest

from tests.rules.brute_force import EX


def _people(size):
    return f"@prefix : <{EX}> .\n" + "".join(
        f":p{at} a :Person ; :number {at} ; :age {at % 50} ; :spouse :p{at ^ 1} ;"
        f" :livesIn :city{at // 2 % 5} ; :worksIn :city{at // 2 % 5 if at % 50 < 30 else 9} .\n"
        for at in range(size)
    )


@pytest.fixture(scope="module")
def small_and_large(server):
    return [server.add_graph(_people(size)) for size in (100, 1_000)]


@pytest.mark.parametrize("command", ["keys", "refer", "rules", "measure", "enrich"])
def test_ten_times_the_triples_take_less_than_twice_the_rows(
    server, small_and_large, cli, tmp_path, command
):
    rules = tmp_path / "rules.tsv"
    rules.write_text(f"?a {EX}livesIn ?b => ?a {EX}worksIn ?b\n")
    # Without an entity, `refer` has a result for each.
    more = {"keys": [], "rules": [], "refer": ["--entity", "p8"]}.get(command, ["--rules", rules])

    def rows_received(graph):
        outcome = cli(command, server.url, "--graph", graph, *more, "--trace", tmp_path / "trace")
        assert outcome.status == 0, outcome.err
        with (tmp_path / "trace" / "index.tsv").open() as index:
            queries = list(csv.DictReader(index, delimiter="\t"))
        # The trees of `enrich` learn from a rule's predictions, which do grow.
        return sum(int(each["rows"]) for each in queries if each["template"] != "rules/examples")

    small, large = map(rows_received, small_and_large)
    assert large < 2 * small
