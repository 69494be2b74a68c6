"""Referring expressions by brute force. A tree is a frozenset of (property, value or tree)."""

from itertools import product

from tests.keys.oracle import KeyOracle, facts_of, members_by_class


def instantiations(facts, entity, properties):
    pools = [[v for v in facts[entity][name] if not v.startswith("_:")] for name in properties]
    return [frozenset(zip(properties, values, strict=True)) for values in product(*pools)]


def fits(facts, entity, tree):
    return all(
        any(fits(facts, value, end) for value in facts[entity][name])
        if isinstance(end, frozenset)
        else end in facts[entity][name]
        for name, end in tree
    )


def flat_expressions(triples, members, *, with_keys=False, diversity=True):
    """The pairs of an entity and a tree of depth 1."""
    facts, oracle = facts_of(triples), KeyOracle(triples, members)
    non_keys, keys = oracle.non_keys(), oracle.keys() if with_keys else []
    found = set()
    for entity in (each for each in members if not each.startswith("_:")):
        own = []
        for tree in (t for names in non_keys for t in instantiations(facts, entity, names)):
            shorter = [each for each in own if len(each) < len(tree)]
            excluded = any(each & tree if diversity else each < tree for each in shorter)
            if not excluded and [e for e in members if fits(facts, e, tree)] == [entity]:
                own.append(tree)
        own += [tree for key in keys for tree in instantiations(facts, entity, key)]
        found |= {(entity, tree) for tree in own}
    return found


def expressions(triples, depth=1, **flags):
    """The triples of a class, an entity and a tree."""
    facts, found = facts_of(triples), set()
    for kind, members in members_by_class(triples).items():
        for entity, tree in flat_expressions(triples, members, **flags):
            options = []
            for name, value in tree:
                values = {v for e in members for v in facts[e][name] if v.startswith(("<", "_:"))}
                inner = ()
                if depth == 2 and value in values:
                    inner = flat_expressions(triples, values, **flags | {"with_keys": True})
                options.append([(name, value), *((name, t) for e, t in inner if e == value)])
            found |= {(kind, entity, frozenset(choice)) for choice in product(*options)}
    return found


def conditional_instantiations(triples, members):
    """The pairs of an entity and a tree, for a class so small that the least support is 2."""
    facts, oracle = facts_of(triples), KeyOracle(triples, members)
    return {
        (entity, tree | frozenset(conditions))
        for conditions, key, _ in oracle.conditional_keys(2)
        for entity in oracle.meeting(conditions)
        if not entity.startswith("_:")
        for tree in instantiations(facts, entity, key)
    }


def tree_of(expression, variable="?x"):
    return frozenset(
        (name, tree_of(expression, end) if end.startswith("?") else end)
        for subject, name, end in expression.atom_terms
        if subject == variable
    )


def height(tree):
    return 1 + max(height(end) if isinstance(end, frozenset) else 0 for _, end in tree)
