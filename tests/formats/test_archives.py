import gzip
import io
import tarfile
import zipfile

import pytest

import sparqlkg
from sparqlkg import InputError
from sparqlkg.formats.files.compression import zstd
from tests.support import facts

FILES = {
    "data/a.csv": b"id,name\n1,Ann\n",
    "data/more/b.nt.gz": gzip.compress(b'<a:s> <a:p> "o" .\n'),
    "data/README.txt": b"About",
    "data/.hidden.csv": b"x",
    "__MACOSX/data/a.csv": b"x",
}
FACTS = [("1", "name", "Ann"), ("a:s", "a:p", "o")]


def zip_of(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def tar_of(files):
    """A text stands for a symbolic link to it."""
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            if isinstance(data, str):
                member.type, member.linkname, data = tarfile.SYMTYPE, data, b""
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return content.getvalue()


ARCHIVES = {
    "a.zip": zip_of(FILES),
    "a.tar": tar_of(FILES),
    "a.tgz": gzip.compress(tar_of(FILES)),
    "a.tar.zst": zstd.compress(tar_of(FILES)),
}


@pytest.mark.parametrize("name", ARCHIVES)
def test_an_archive_is_a_folder(saved, piped, tmp_path, caplog, name):
    path = saved(name, ARCHIVES[name])
    assert facts(path, cache=tmp_path / "cache") == FACTS
    assert "left out 1 file(s) of other kinds, such as data/README.txt" in caplog.text
    assert facts(piped(ARCHIVES[name])) == FACTS
    assert facts(path / "data/a.csv") == FACTS[:1]
    with pytest.raises(InputError, match=r"no such file. It holds data/README.txt, data/a.csv"):
        facts(path / "a.csv")


def test_an_archive_is_loaded_once(saved, tmp_path):
    path = saved("a.zip", ARCHIVES["a.zip"])
    assert len(sparqlkg.load(path, store=tmp_path / "store").loaded) == 2
    assert len(sparqlkg.load(path, store=tmp_path / "store").skipped) == 2


def test_a_fault_names_the_file_in_the_archive(saved):
    with pytest.raises(InputError, match=r"a\.zip/b\.csv, line 2: this row has 1 col"):
        facts(saved("a.zip", zip_of(FILES | {"b.csv": b"id,name\n1\n"})))


def test_names_and_links_reach_no_other_file(saved, tmp_path, caplog):
    outside = saved("outside.csv", "id,name\n2,Bo\n")
    files = {"../outside.csv": FILES["data/a.csv"], "link.csv": str(outside)}
    assert facts(saved("in/a.tar", tar_of(files))) == FACTS[:1]
    assert "left out link.csv" in caplog.text
    assert outside.read_text() == "id,name\n2,Bo\n"


@pytest.mark.parametrize(
    ("name", "end"),
    [("a.zip", -30), ("a.tgz", -4), ("a.tar", 520), ("a.tar", 1024), ("a.tar", 1100)],
)
def test_a_cut_archive_is_refused(saved, name, end):
    with pytest.raises(InputError, match="cut off"):
        facts(saved(name, ARCHIVES[name][:end]))
