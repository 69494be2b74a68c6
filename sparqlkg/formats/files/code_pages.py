"""Guesses the code page of a text that is not Unicode."""

import re
from collections.abc import Iterable
from itertools import chain

_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "iso8859-2")
# Each of the East Asian ones is a superset, which reads the plain form too.
_OTHER_SCRIPTS = (
    *("cp1251", "cp1253", "cp1255", "cp1256", "cp866", "cp874", "koi8-u", "iso8859-5"),
    *("cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949"),
)
_ASCII_TRAILS = ("cp932", "big5hkscs")
"""Their second bytes are often ASCII, so they may look like Latin text."""
_SAMPLE = 100_000
_FEWEST_BYTES = 6
_MARGIN = 1.4
_BY_CHANCE = 0.05

_AROUND = re.compile(rb"[^\n\x80-\xff]{0,20}[\x80-\xff].*\n?")
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
_RUN = re.compile("[^\x00-\x7f]+")
_MULTIBYTE = re.compile("[^\x00-\x7f\udc80-\udcff]")
_NOT_UTF8 = re.compile("[\udc80-\udcff]")


def likelier_than_western(chunks: Iterable[bytes]) -> list[str]:
    """Best first. On a few letters a detector is as often wrong as right, so it needs a margin."""
    import chardet

    sample = _sample(chunks)
    runs = _HIGH_BYTES.findall(sample)
    if sum(map(len, runs)) < _FEWEST_BYTES:
        return []
    # Accented letters stand alone among plain ones. Other scripts come in whole words.
    is_latin = 3 * sum(len(run) for run in runs if len(run) > 2) < sum(map(len, runs))
    candidates = (*_LATIN, *(_ASCII_TRAILS if is_latin else _OTHER_SCRIPTS))
    guesses = chardet.detect_all(
        sample, ignore_threshold=True, compat_names=False, include_encodings=candidates
    )
    scores = {each["encoding"]: each["confidence"] for each in reversed(guesses)}
    least = _MARGIN * scores.get("cp1252", 0)
    best = sorted(candidates, key=lambda name: -scores.get(name, 0))
    return [name.replace("cp125", "windows-125") for name in best if scores.get(name, 0) > least]


def _sample(chunks: Iterable[bytes]) -> bytes:
    """Whole lines, as a cut within a character would rule out its code page."""
    sample = rest = b""
    for block in chain(chunks, [b"\n"]):
        lines, _, rest = (rest + block).replace(b"\r", b"\n").rpartition(b"\n")
        if len(rest) > _SAMPLE:
            lines, rest = lines + b"\n" + rest, b""
        if not lines.isascii():
            sample += b"".join(_AROUND.findall(lines + b"\n"))
        if len(sample) > _SAMPLE:
            break
    return sample


def holds_utf8(blocks: Iterable[str], *, by_chance: bool) -> bool:
    """Whether part of a text, decoded with surrogate escapes, is UTF-8.

    `by_chance` allows for the short words of other scripts whose bytes happen to be valid.
    """
    words = valid = 0
    for block in blocks:
        if not by_chance and _MULTIBYTE.search(block):
            return True
        for word in _RUN.findall(block) if by_chance else ():
            words += 1
            valid += _is_likely_utf8(word)
    return valid > _BY_CHANCE * words


def _is_likely_utf8(word: str) -> bool:
    """One or two Chinese characters are often valid too, but seldom as accented Latin letters."""
    if _NOT_UTF8.search(word):
        return False
    return len(word) > 2 or all("\xa0" <= each <= "\u017f" or each > "\u07ff" for each in word)
