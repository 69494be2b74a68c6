"""Mends Turtle, TriG, N-Triples and N-Quads before they are parsed. Lines keep their numbers."""

import re
from collections.abc import Iterable, Iterator

import pyoxigraph

from sparqlkg.formats import limits
from sparqlkg.formats.rdf.repairs import (
    FALSE_SCHEME,
    HAS_SCHEME,
    NOT_IN_IRI,
    RELATIVE_IRI,
    SCHEME,
    STRAY_PERCENT,
    Repairs,
    is_language_tag,
)

_TOKEN = re.compile(
    rf"""
    (?: [^<"'\#\\]++ | <{SCHEME}[^{NOT_IN_IRI}%\#]*+\#?[^{NOT_IN_IRI}%\#]*+>
      | "[^"\\\n]++"(?!@) | \#[^\n]* | \\. | <<
    )++  # nothing to mend here
    | <(?P<iri>[^<>\n]*)>
    | (?P<string>
        (?P<long>"{{3}}|'{{3}})
        (?: [^"'\\]++ | \\. | (?!(?P=long))["'] )*+ (?:(?P=long)|(?P<open>\Z))
      | "(?:[^"\\\n]++|\\.)*+" | '(?:[^'\\\n]++|\\.)*+'
      ) (?: @(?P<tag>[\w-]*?) (?P<direction>--(?:ltr|rtl))? (?![\w-]) )?
    """,
    re.VERBOSE | re.DOTALL,
)
_CODE_POINT = re.compile(
    r"\\(?:u|U0000)(?i:((?!d[89a-f])[\da-f]{4}))|\\U00(?i:((?:0[1-9a-f]|10)[\da-f]{4}))", re.ASCII
)
_SURROGATE_PAIR = re.compile(r"\\\\|\\u(?i:(d[89ab][0-9a-f]{2}))\\u(?i:(d[c-f][0-9a-f]{2}))")

# Most blocks need no mending, which shows much sooner once their harmless bytes are left out.
_HARMLESS = bytes(
    byte
    for byte in range(0x21, 0x100)
    if byte not in b"<>\"'{}|^`\\[]:#%\x7f\xc2\xee\xef"  # the last three begin forbidden characters
)
_ODD_IRI = re.compile(rb"<(?![:%']*+#?[:%']*+>)")
_RELATIVE_IRI = re.compile(f"<(?!http:|{SCHEME})".encode())
_BASE = re.compile(rf"base(?<![\w:/#.-]base)\s*<{SCHEME}".encode())
_STRAY_PERCENT = re.compile(STRAY_PERCENT.encode())
_FALSE_SCHEME = re.compile(f"<(?!http){FALSE_SCHEME}".encode())
_TAGS = (re.compile(rb'"@([^\s.,;\])]*)'), re.compile(rb"'@([^\s.,;\])]*)"))


def mended_turtle(blocks: Iterable[str], repairs: Repairs, base: str | None) -> Iterator[bytes]:
    """`base` resolves relative IRIs, for the line formats, whose parsers do not."""
    carried, has_base, line = "", False, 1
    for block in blocks:
        data = block.encode()
        line += data.count(b"\n")
        has_base = has_base or (not base and bool(_BASE.search(data.lower())))
        if not carried and not _may_need_mending(data, has_base):
            yield data
        elif carried and carried[:3] not in block:  # the long string goes on
            carried += block
        else:
            text, carried = _mended_block(carried + block, repairs, base, has_base)
            yield text.encode()
        if len(carried) > limits.VALUE:
            raise SyntaxError(limits.LONG_VALUE, (None, line - carried.count("\n"), 0, ""))
    yield carried.encode()


def _mended_block(text: str, repairs: Repairs, base: str | None, has_base: bool) -> tuple[str, str]:
    """The mended text, and apart from it a long string that is still open at its end."""
    pieces, done = [], 0
    for token in _TOKEN.finditer(text):
        if token.lastgroup:
            pieces.append(text[done : token.start()])
            if token["open"] is not None:
                return "".join(pieces), token[0]
            pieces.append(_mended(token, repairs, base, has_base))
            done = token.end()
    return "".join(pieces) + text[done:], ""


def _may_need_mending(data: bytes, has_base: bool) -> bool:
    outline = data.translate(None, _HARMLESS)
    return bool(
        _ODD_IRI.search(outline)
        or (b"%" in outline and _STRAY_PERCENT.search(data))
        or (_FALSE_SCHEME if has_base else _RELATIVE_IRI).search(data)
        or any(quotes in outline and quotes in data for quotes in (b'"""', b"'''"))
        or (b"\\" in outline and (b"\\uD" in data or b"\\ud" in data))
        or (b"@" in data and not all(map(is_language_tag, _tags(data))))
    )


def _tags(data: bytes) -> set[str]:
    return {tag.decode() for pattern in _TAGS for tag in set(pattern.findall(data))}


def _mended(token: re.Match[str], repairs: Repairs, base: str | None, has_base: bool) -> str:
    if (iri := token["iri"]) is not None:
        if "\\" in iri:
            iri = _unescaped(iri)
        if not (has_base or HAS_SCHEME.match(iri.strip())):
            repairs.count(RELATIVE_IRI, iri)
        iri = repairs.iri(iri)
        return _resolved(iri, base) if base and not HAS_SCHEME.match(iri) else f"<{iri}>"
    string = token["string"]
    if "\\u" in string:
        string = _SURROGATE_PAIR.sub(_joined, string)
    tag = repairs.language(token["tag"] or "")
    return f"{string}@{tag}{token['direction'] or ''}" if tag else string


def _resolved(iri: str, base: str) -> str:
    """Exactly as it would be in Turtle."""
    quads = pyoxigraph.parse(f"<{iri}> a 0 .", pyoxigraph.RdfFormat.TURTLE, base_iri=base)
    try:
        return str(next(quads).subject)
    except SyntaxError:
        return f"<{iri}>"  # the file's own parser will name the line


def _unescaped(iri: str) -> str:
    return _CODE_POINT.sub(_character, _SURROGATE_PAIR.sub(_joined, iri))


def _character(escape: re.Match[str]) -> str:
    return chr(int(escape[1] or escape[2], 16))


def _joined(pair: re.Match[str]) -> str:
    """Java and JavaScript escape a character beyond U+FFFF as its two UTF-16 halves."""
    return bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be") if pair[1] else pair[0]
