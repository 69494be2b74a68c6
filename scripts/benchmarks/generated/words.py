"""Made-up words, of which a few are common and most are rare."""

from collections.abc import Callable
from random import Random
from string import ascii_uppercase, digits


def listed(text: str) -> list[str]:
    return text.split("|")


_ONSETS = listed("b|c|d|f|g|h|j|k|l|l|m|m|n|p|r|r|s|s|t|t|v|w|z|br|ch|cl|cr|fl|gr|pr|sh|st|th|tr|")
_VOWELS = listed("a|a|a|a|e|e|e|e|i|i|i|o|o|o|u|u|ai|ea|ee|ia|ie|ou|y")
_CODAS = listed("||||||||l|l|m|n|n|r|r|s|t|ck|ld|nd|ng|nt|rd|ss")
_ACCENTS = str.maketrans("aeiou", "áéíöü")
_SMALL_WORDS = listed("the|the|of|of|and|a|in|for|with|to|on|from")
NAME_ENDINGS = listed("||||son|er|ez|man|ini|ov|ley|sen")
PLACE_ENDINGS = listed("||||ton|ville|burg|ford|field|ia|pur")
TERM_ENDINGS = listed("|||||s|ing|ed|tion|al|ic|er|ment")


def word(chance: Random, syllables: int = 2) -> str:
    """Something that can be pronounced."""
    parts = [chance.choice(sounds) for _ in range(syllables) for sounds in (_ONSETS, _VOWELS)]
    text = "".join(parts) + chance.choice(_CODAS)
    return text if len(text) > 2 else text + chance.choice("lnrs")


def code(chance: Random, pattern: str) -> str:
    """In the pattern, @ stands for a letter and # for a digit."""
    pools = {"@": ascii_uppercase, "#": digits}
    return "".join(chance.choice(pools.get(sign, sign)) for sign in pattern)


def zipf(chance: Random, size: int, make: Callable[[], object], flat: float = 3) -> Callable:
    """Draws among `size` made values, the one of rank r in proportion to 1 / (r + flat)."""
    made = {}

    def draw():
        rank = int(flat * (1 + size / flat) ** chance.random() - flat)
        if rank not in made:
            made[rank] = make()
        return made[rank]

    return draw


def terms(chance: Random, size: int) -> Callable[[], str]:
    """Common nouns, verbs and adjectives."""

    def make() -> str:
        return word(chance, chance.choice((1, 2, 2, 3))) + chance.choice(TERM_ENDINGS)

    return zipf(chance, size, make)


def proper_names(
    chance: Random, size: int, endings: list[str] = NAME_ENDINGS, flat: float = 10
) -> Callable[[], str]:
    accented = chance.choice((0, 0, 0.05, 0.2))

    def make() -> str:
        text = word(chance, chance.choice((1, 2, 2, 2, 3)))
        if chance.random() < accented:
            text = text[0] + text[1:3].translate(_ACCENTS) + text[3:]
        return (text + chance.choice(endings)).capitalize()

    return zipf(chance, size, make, flat)


def phrase(chance: Random, draw: Callable[[], str], least: int, most: int) -> str:
    """Drawn words, with small ones between some of them."""
    words = [draw()]
    for _ in range(chance.randint(least, most) - 1):
        words += [chance.choice(_SMALL_WORDS)] * (chance.random() < 0.3) + [draw()]
    return " ".join(words)


def joined(*parts: object, by: str = " ") -> str:
    return by.join(str(part) for part in parts if part)


def roman(number: int) -> str:
    return "X" * (number // 10) + listed("|I|II|III|IV|V|VI|VII|VIII|IX")[number % 10]
