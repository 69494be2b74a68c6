"""The groups that pairs join, directly or through others."""

from collections.abc import Iterable


def closure(pairs: Iterable[tuple[str, str]]) -> list[list[str]]:
    """Sorted groups of two or more, in sorted order."""
    groups: dict[str, list[str]] = {}
    for pair in pairs:
        smaller, larger = sorted((groups.setdefault(each, [each]) for each in pair), key=len)
        if smaller is not larger:
            larger += smaller
            groups.update(dict.fromkeys(smaller, larger))
    return sorted(sorted(own) for name, own in groups.items() if own[0] == name and own[1:])
