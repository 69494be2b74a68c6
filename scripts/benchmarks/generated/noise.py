"""The faults of one table."""

import re
import unicodedata
from dataclasses import dataclass
from random import Random
from string import ascii_lowercase


@dataclass(frozen=True)
class Noise:
    chance: Random
    level: float

    def strikes(self, factor: float = 1) -> bool:
        return self.chance.random() < min(0.9, self.level * factor)

    def typo(self, text: str, factor: float = 1) -> str:
        """Numbers and codes are spared: a slip there would name a sibling."""
        words = [each for each in re.finditer(r"\b[^\W\d]{4,}\b", text) if not each[0].isupper()]
        if not words or not self.strikes(factor):
            return text
        found = self.chance.choice(words)
        at = self.chance.randrange(found.start() + 1, found.end() - 1)
        a, b, other = text[at], text[at + 1], self.chance.choice(ascii_lowercase)
        edit = self.chance.choice((b, b + a, other + b, a + other + b, a + a + b, f"{a} {b}"))
        return text[:at] + edit + text[at + 2 :]

    def slip(self, text: str, factor: float = 0.3) -> str:
        """One wrong digit."""
        places = [at for at, sign in enumerate(text) if sign.isdigit()]
        if not places or not self.strikes(factor):
            return text
        at = self.chance.choice(places[len(places) // 2 :])
        return f"{text[:at]}{self.chance.randrange(10)}{text[at + 1 :]}"

    def without_word(self, text: str, factor: float = 1) -> str:
        words = text.split()
        plain = [at for at, word in enumerate(words) if word.isalpha() and not word.isupper()]
        if len(plain) > 2 and self.strikes(factor):
            del words[self.chance.choice(plain)]
        return " ".join(words)

    def cut_off(self, text: str, factor: float = 0.5) -> str:
        words = text.split()
        if len(words) < 6 or not self.strikes(factor):
            return text
        return " ".join(words[: self.chance.randint(len(words) // 2 + 1, len(words) - 1)]) + " ..."


def without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
