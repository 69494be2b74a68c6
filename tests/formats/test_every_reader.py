"""Each kind of file, in each form that people have, gives what the clean file gives."""

import gzip
import lzma
import os
import random
import re

import pytest

from sparqlkg import InputError
from sparqlkg.formats.reading import reading
from tests.formats.kinds import KINDS, SINGLE_KINDS, name_of

every_kind = pytest.mark.parametrize("kind", KINDS + SINGLE_KINDS, ids=name_of)
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "windows-1252")
NOISE = [
    *"<>\"'\\#@%[]{}()&*!?=^|,;:.- \t\n\r\0\x85\u2028\ufeffé٣²",
    *("", '"""', "\\u", "\\ud800", "\\U00110000", " => ", " <= ", "nan", "1e999", "9" * 5000),
    *("null", "[]", "{}", "sep=", "<<", "*a", "&a ", "!!x ", "<!--", "]]>", "me_myself_i"),
]
ROUNDS = int(os.environ.get("SPARQLKG_FUZZ_ROUNDS", 60))


@pytest.fixture
def clean(kind, saved, caplog):
    with reading(strict=True):
        content = kind.read(saved(f"clean/{kind.name}", kind.text))
    assert content and not caplog.text
    return content


@every_kind
def test_encodings_line_ends_names_and_compression(kind, saved, clean):
    for encoding in ENCODINGS:
        for line_end in ("\r\n", "\r"):
            data = kind.text.replace("\n", line_end).encode(encoding)
            assert kind.read(saved(f"My {kind.name.upper()}", data)) == clean
        assert kind.read(saved(f"{kind.name}.GZ", gzip.compress(data))) == clean


@every_kind
def test_standard_input_and_a_name_without_an_extension(kind, saved, piped, clean):
    for data in (kind.text, lzma.compress(kind.text.replace("\n", "\r\n").encode("utf-16"))):
        with reading(strict=True):
            assert kind.read(piped(data)) == clean
        assert kind.read(saved("download", data)) == clean


@pytest.mark.parametrize("kind", KINDS, ids=name_of)
def test_a_folder(kind, saved, clean):
    saved("all/README.txt", "About these files")
    saved(f"all/.{kind.name}", "hidden")
    folder = saved(f"all/{kind.name}.gz", gzip.compress(kind.text.encode())).parent
    assert kind.read(folder) == clean


@every_kind
def test_a_strict_run_refuses_a_guessed_encoding(kind, saved):

    text = re.sub(r"<\?xml.*?>", "", kind.text) + ("é" if kind.text.isascii() else "")
    path = saved(kind.name, text.encode("windows-1252"))
    with reading(strict=True), pytest.raises(InputError, match=r"line \d+: .*not UTF-8.*--strict"):
        kind.read(path)


@every_kind
def test_a_cut_in_the_compressed_file_names_the_line(kind, saved):
    stored = gzip.compress(kind.text.encode(), compresslevel=0)
    header, second_line = 15, kind.text.encode().find(b"\n") + 1
    path = saved(f"{kind.name}.gz", stored[: header + second_line + 1])
    line = kind.text.encode()[: second_line + 1].count(b"\n") + 1
    with pytest.raises(InputError, match=rf"{path.name}, line {line}: the compressed file is cut"):
        kind.read(path)


@pytest.mark.parametrize(
    "kind", [each for each in KINDS if re.search('"|<[hr]', each.text)], ids=name_of
)
def test_a_cut_within_quotes_or_an_iri_names_the_line(kind, saved):
    *_, opening = re.finditer(r'(?<=[\s,:=\[{])"[^\s"]|<[a-zA-Z]', kind.text)
    path = saved(kind.name, kind.text[: opening.end()])
    with pytest.raises(InputError, match=rf"{path.name}, line \d+: \w+"):
        kind.read(path)


@every_kind
def test_any_damage_gives_a_result_or_a_message(kind, saved):
    """SPARQLKG_FUZZ_ROUNDS makes this run longer."""
    dice = random.Random(kind.name)
    for _ in range(ROUNDS):
        text = kind.text
        for _ in range(dice.choice([1, 1, 2, 4])):
            at, other = dice.randrange(len(text) + 1), dice.randrange(len(text) + 1)
            noise = dice.choice(NOISE) if dice.random() < 0.8 else text[other : other + 20]
            text = text[:at] + noise + text[at + dice.choice([0, 0, 1, 1, 3, 9, 999]) :]
        path = saved(dice.choice([kind.name, kind.name, "unnamed"]), text)
        try:
            with reading(strict=dice.random() < 0.2):
                content = kind.read(path)
        except InputError as error:
            assert path.name in str(error), text
        else:
            assert "\\ud800" not in repr(content).replace("\\\\", ""), text
            if kind.name.startswith("links"):
                assert all(e.left and e.right and 0 <= e.confidence <= 1 for e in content), text
