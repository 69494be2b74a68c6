import bz2
import codecs
import gzip
import io
import lzma
import os
import zipfile
from functools import partial

import pytest

from sparqlkg import InputError
from sparqlkg.formats.files.compression import zstd
from sparqlkg.formats.files.text import blocks_of, content_name, read_text

TEXT = "first\nZoë – “café”\r\nlast"


def zipped(data, names=("folder/A.TTL", "__MACOSX/._A.TTL", ".DS_Store")):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return buffer.getvalue()


PACKERS = {
    ".gz": gzip.compress,
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
    ".zip": zipped,
    ".zst": partial(zstd.compress, options={zstd.CompressionParameter.checksum_flag: 1}),
}


@pytest.mark.parametrize("suffix", PACKERS)
def test_compression_is_told_by_the_content(saved, suffix):
    packed = PACKERS[suffix](TEXT.encode("utf-16"))
    path = saved(f"A.Ttl{suffix.upper()}", packed)
    assert (read_text(path), content_name(path)) == (TEXT, "a.ttl")
    assert read_text(saved("a.ttl", packed)) == TEXT
    assert read_text(saved(f"unpacked.ttl{suffix}", TEXT)) == TEXT


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_damaged_archive_never_gives_other_text(saved, suffix):
    packed = PACKERS[suffix](TEXT.encode())
    for end in range(8, len(packed), 5):
        with pytest.raises(InputError, match=r"a\.ttl.*(cut off|cannot be)"):
            read_text(saved(f"a.ttl{suffix}", packed[:end]))
    for at in range(8, len(packed)):
        flipped = packed[:at] + bytes([packed[at] ^ 0x55]) + packed[at + 1 :]
        try:
            assert read_text(saved(f"a.ttl{suffix}", flipped)) == TEXT
        except InputError as error:
            assert "a.ttl" in str(error)


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32")),
        codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    ],
)
def test_unicode_needs_no_notice(saved, caplog, data):
    assert read_text(saved("a b.txt", data)) == TEXT
    assert not caplog.text


@pytest.mark.parametrize(("text", "encoding"), [(TEXT, "windows-1252"), ("a\né\x81", "latin-1")])
def test_a_code_page_is_reported(saved, caplog, text, encoding):
    assert read_text(saved("a.txt", text.encode(encoding))) == text
    assert f"a.txt, line 2: the text is not UTF-8. Read it as {encoding}" in caplog.text


@pytest.mark.parametrize(
    ("declared", "actual", "word"),
    [
        ("windows-1251", "cp1251", "Привет"),
        ("Shift_JIS", "shift_jis", "東京"),
        ("ISO-8859-1", "latin-1", "Ã© é"),
        ("ISO-8859-1", "utf-8", "é"),
        ("UTF-16", "utf-8", "é"),
        ("UTF-8", "cp1252", "€"),
    ],
)
def test_xml_declarations(saved, declared, actual, word):
    text = f'<?xml version="1.0" encoding="{declared}"?><a>{word}</a>'
    assert read_text(saved("a.xml", text.encode(actual))) == text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("é\n".encode() * 100_000 + b"\xe9\n", "line 100001: this line is cut off or not UTF-8"),
        (codecs.BOM_UTF8 + b"a\nb\n\xe9\n", "line 3: the file is marked as UTF-8"),
        ("a\nb".encode("utf-16")[:-1], "line 2: the file is marked as UTF-16"),
        (b'<?xml version="1.0" encoding="hex"?>', "line 1: unknown encoding 'hex'"),
        (b"\x89PNG\r\n\x1a\n\0\xff\xfe\xfd", "not a text file"),
        (zipped(b"x", ["a.ttl", "b.ttl"]), "holds 2 files"),
        (zipped(b"x", ["[Content_Types].xml", "word/document.xml"]), "Save it as CSV"),
    ],
    ids=range(7),
)
def test_what_is_not_text(saved, data, message):
    with pytest.raises(InputError, match=message):
        read_text(saved("a.txt", data))


@pytest.mark.parametrize("read", [read_text, content_name])
def test_what_is_not_a_file(tmp_path, read):
    (tmp_path / "loop").symlink_to("loop")
    causes = {"absent": "no such", ".": "folder", os.devnull: "a device", "loop": "cannot be read"}
    for name, cause in (causes | {"x" * 300: "cannot be read"}).items():
        with pytest.raises(InputError, match=cause):
            read(tmp_path / name)


def test_blocks_are_whole_lines_without_marks():
    blocks = list(blocks_of(io.StringIO("\ufeffseven..\n" * 100_000)))
    assert len(blocks) > 1 and all(block.endswith("\n") for block in blocks)
    assert "".join(blocks) == "seven..\n" * 100_000
