"""Text with its case, accents, punctuation and word order taken out."""

import html
import re
import unicodedata

_ASCII_WORD = re.compile(r"[a-z0-9]+")
_REFERENCE = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z]\w+);")
# Letters that Unicode does not split into a base and an accent.
_PLAIN_LETTERS = dict(zip("øłđðħıŧς", "olddhitσ", strict=True), æ="ae", œ="oe", þ="th")
# Latin, Greek and Cyrillic accents, and the vowel points that Hebrew and Arabic mostly leave out.
# Other marks, such as the vowel signs of Indic scripts, are part of the spelling.
_OPTIONAL_MARKS = (range(0x300, 0x370), range(0x591, 0x5C8), range(0x64B, 0x660))


def words(text: str) -> list[str]:
    """The words in order, in lower case and without accents. Any script will do."""
    if "&" in text:
        text = _REFERENCE.sub(lambda reference: html.unescape(reference[0]), text)
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    folded = unicodedata.normalize("NFKD", text).casefold().translate(_FOLDED)
    return unicodedata.normalize("NFC", folded).split()


def normalise(text: str) -> str:
    """The sorted words. It is empty for a text that has no letter or digit."""
    return " ".join(sorted(words(text)))


class _Folded(dict[int, str]):
    """A table for `str.translate` that grows as characters are met."""

    def __missing__(self, code: int) -> str:
        return self.setdefault(code, _fold(chr(code)))


_FOLDED = _Folded()


def _fold(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Cf" or (
        category == "Mn" and any(ord(character) in marks for marks in _OPTIONAL_MARKS)
    ):
        return ""
    if category == "Nd":
        return str(unicodedata.digit(character))
    return _PLAIN_LETTERS.get(character, character) if category[0] in "LMN" else " "
