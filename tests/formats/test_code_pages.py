import pytest

import sparqlkg
from sparqlkg import InputError
from sparqlkg.formats.files import encodings
from sparqlkg.formats.files.text import read_text
from tests.support import facts

NAMES = {
    "windows-1251": ["Иван Петров", "Ольга Сидорова", "Пётр Ильин"],
    "koi8-r": ["Иван Петров", "Ольга Сидорова", "Пётр Ильин"],
    "shift_jis": ["山田太郎", "佐藤花子", "すずき いちろう"],
    "gb18030": ["张伟 北京市", "王芳 上海市", "李娜 广州"],
    "big5": ["張偉 台北市", "王芳 高雄市", "李娜 台中"],
    "cp949": ["김민수", "이영희", "박지성"],
    "windows-1253": ["Γιώργος", "Μαρία", "Νίκος"],
    "windows-1250": ["Łukasz Wałęsa", "Paweł Żak", "Małgorzata Świątek"],
    "windows-1252": ["José Núñez", "Søren Ærø", "Þór Guðmundsson", "Niccolò “Nico”"],
}


def table(names):
    return "id,name\n" + "".join(f"{at},{name}\n" for at, name in enumerate(names))


@pytest.mark.parametrize("encoding", NAMES)
def test_a_code_page_is_detected_and_reported(saved, caplog, encoding):
    path = saved("a.csv", table(NAMES[encoding]).encode(encoding))
    assert [name for _, _, name in facts(path)] == NAMES[encoding]
    (notice,) = caplog.messages
    assert "line 2: the text is not UTF-8" in notice and "--encoding" in notice


def test_a_late_start_in_a_long_file(saved):
    text = table(["Ann"] * 40_000 + NAMES["shift_jis"] * 9000)
    assert read_text(saved("a.csv", text.encode("shift_jis"))) == text


@pytest.mark.parametrize("name", ["José Núñez", "Zoë", "Forlì", "5°C ±1 m²", "ÉÈ ÇÃO"])
def test_a_few_accents_stay_western(saved, name):
    assert read_text(saved("a.csv", table([name]).encode("cp1252"))) == table([name])


def test_the_flag_overrules_the_guess_but_not_unicode(saved, caplog):
    old, new = saved("a.csv", table(["Ян"]).encode("cp866")), saved("b.csv", "id,x\n5,é\n")
    assert facts([old, new], encoding="cp866", strict=True) == [
        ("0", "name", "Ян"),
        ("5", "x", "é"),
    ]
    assert not caplog.text
    with pytest.raises(InputError, match="line 2: this line is not ascii, which --encoding names"):
        facts(old, encoding="ascii")
    with pytest.raises(InputError, match="--encoding takes a name such as"):
        facts(old, encoding="hex")


def test_utf8_joined_to_a_code_page_is_refused(saved):
    text = table(NAMES["windows-1251"])
    with pytest.raises(InputError, match="though other text is"):
        read_text(saved("a.csv", text.encode("cp1251") * 5 + text.encode()))


def test_an_encoding_is_found_once_in_a_run(saved, monkeypatch):
    passes, chunks_of = [], encodings.chunks_of
    monkeypatch.setattr(encodings, "chunks_of", lambda path: passes.append(path) or chunks_of(path))
    path = saved("a.csv", table(["Zoë"]))
    sparqlkg.describe(path)
    assert passes == [path]
