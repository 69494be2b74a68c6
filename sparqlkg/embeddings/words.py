"""Partial facts: the texts that the encoder reads."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sparqlkg.model.embeddings import Fact, Relation
from sparqlkg.terms import local_name

# An abstract must leave room for the rest of its fact.
_MOST_CHARACTERS = 160
_SEPARATORS = re.compile(r"[_/\s]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|\.(?=/)")


def words_of_text(text: str) -> str:
    """The words of a label or a value."""
    return " ".join(text.split())[:_MOST_CHARACTERS]


def words_of_name(name: str) -> str:
    """The words of what has no label: `born In` for `http://example.org/bornIn`."""
    return words_of_text(_SEPARATORS.sub(" ", local_name(name))) or words_of_text(name)


@dataclass(frozen=True)
class Phraser:
    words: Mapping[str, str]

    def pair(self, head: str, tail: str) -> str:
        return f"{self.name(head)}, {self.name(tail)}"

    def predicate(self, fact: Fact) -> str:
        """The fact without its head."""
        return f"{self._relation(fact.relation)} {self.name(fact.tail)}"

    def whole(self, fact: Fact) -> str:
        return f"{self.name(fact.head)} {self.predicate(fact)}"

    def indexed(self, task: str, facts: Iterable[Fact]) -> list[str]:
        """The texts that questions are compared with."""
        if task == "relations":
            return [self.pair(fact.head, fact.tail) for fact in facts]
        return list(map(self.whole, facts))

    def name(self, name: str) -> str:
        return self.words[name] if name in self.words else words_of_name(name)

    def _relation(self, relation: Relation) -> str:
        return (
            f"inverse {self.name(relation.name)}" if relation.reverse else self.name(relation.name)
        )
