import random
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparqlkg.rules.numeric.command import enrich
from sparqlkg.rules.numeric.pruning import fewest_wrong
from tests.rules import brute_force
from tests.rules.brute_force import EX, named, turtle


def people(stays, count=60, **attributes):
    """Person n lives in their town of work if `stays(n)`. Each attribute is a function of n."""
    facts = set()
    for n in range(count):
        person, town = named(f"x{n}"), named(f"town{n}")
        facts |= {(person, named(name), str(value(n))) for name, value in attributes.items()}
        facts |= {(person, named("worksIn"), town)}
        facts |= {(person, named("livesIn"), town if stays(n) else named("elsewhere"))}
    return facts


@pytest.fixture
def enriched(tmp_path):
    def enriched(facts, *bodies, **options):
        (tmp_path / "g.ttl").write_text(turtle(facts))
        if bodies:
            options["rules"] = tmp_path / "parents.txt"
            lines = (f"?a {EX}{body} ?b => ?a {EX}livesIn ?b\n" for body in bodies)
            options["rules"].write_text("".join(lines))
        return enrich(tmp_path / "g.ttl", **options)

    return enriched


def attributes_in(found):
    return {atom.relation[len(EX) + 1 : -1] for each in found for atom in each._rule.body[1:]}


def test_correlated_attributes_leave_room_for_another(enriched):
    """Each copy alone promises more than `noisy`, and there are more of them than are tried."""
    copies = {f"copy{k}": lambda n, k=k: (-1) ** k * (n + k) for k in range(6)}
    facts = people(lambda n: n < 30, **copies, noisy=lambda n: 99 if n >= 45 else n * 7 % 30)
    assert attributes_in(enriched(facts, "worksIn", full=True)) == {*copies, "noisy"}
    assert attributes_in(enriched(facts, "worksIn")) == {"copy0", "noisy"}


@pytest.mark.parametrize("seed", range(3))
def test_no_two_rules_make_nearly_the_same_predictions(enriched, seed):
    chance = random.Random(seed)
    noisy = {name: lambda n: n + chance.randrange(40) for name in "pqr"}
    facts = people(lambda n: n < 30, **noisy)
    facts |= {(s, named("shopsIn"), o) for s, p, o in sorted(facts)[9:] if p == named("worksIn")}
    short, full = (enriched(facts, "worksIn", "shopsIn", full=each) for each in (False, True))
    predicted = {each.rule: brute_force.predictions(facts, each._rule) for each in full}

    def are_alike(one, other):
        a, b = predicted[one.rule], predicted[other.rule]
        return 5 * len(a & b) >= 4 * len(a | b)

    assert 0 < len(short) < len(full) and set(short) < set(full)
    assert not any(are_alike(*pair) for pair in combinations(short, 2))
    for each in full:
        assert any(are_alike(each, x) and x.pca_confidence >= each.pca_confidence for x in short)


def test_the_unpaired_gain_counts_each_parent_once(enriched):
    facts = people(lambda n: n < 30, p=lambda n: n, q=lambda n: -n)
    # Only `r` sharpens this parent, whose confidence is 1/4. It is too rare for the other.
    shoppers = [*range(5), *range(30, 45)]
    facts |= {(named(f"y{n}"), named("shopsIn"), named(f"town{n}")) for n in shoppers}
    facts |= {(named(f"y{n}"), named("livesIn"), named(f"town{n % 30}")) for n in shoppers}
    facts |= {(named(f"y{n}"), named("r"), str(n)) for n in shoppers}
    summary = enriched(facts, "worksIn", "shopsIn", full=True).summary
    assert summary.confidence_gain == pytest.approx(3 / (1 / 2 + 1 / 2 + 1 / 4) - 1)
    assert summary.unpaired_confidence_gain == pytest.approx(2 / (1 / 2 + 1 / 4) - 1)


def test_parents_may_have_constants(enriched):
    facts = people(lambda n: n < 30, age=lambda n: n)
    facts |= {(named(f"x{n}"), named("job"), named("clerk")) for n in range(60)}
    wanted = "job(?a, clerk) & age(?a, ?n1) & ?n1 in [30, inf) => livesIn(?a, elsewhere)"
    options = {"heads": "livesIn", "min_head_coverage": 0.2}
    assert wanted in [each.text for each in enriched(facts, constants=True, **options)]
    assert wanted not in [each.text for each in enriched(facts, **options)]


@given(
    st.lists(st.tuples(st.integers(-1, 5), st.booleans()), max_size=12),
    st.sampled_from([0.5, 0.75, 1]),
)
def test_the_promise_of_an_atom_agrees_with_brute_force(rows, share):
    rows = [*rows, (0, True)]
    choices = [
        [correct for rank, correct in rows if rank >= 0 and (low <= rank < high) == inside]
        for low, high, inside in product(range(7), range(7), (True, False))
    ]
    needed = share * sum(correct for _, correct in rows)
    expected = min((x.count(False) for x in choices if sum(x) >= needed), default=len(rows))
    assert fewest_wrong(*map(np.array, zip(*rows, strict=True)), share) == expected
