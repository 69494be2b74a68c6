"""`--encoder`, with a dictionary in the place of a model, and with a real one under `--all`."""

import sys
import types
import zlib
from contextlib import nullcontext

import numpy as np
import pytest
import yaml

import sparqlkg
from sparqlkg.embeddings import extra, nearest
from sparqlkg.errors import InputError
from sparqlkg.progress import shown_on
from tests.linking.graphs import names, numbers, turtle
from tests.linking.tables import diagonal
from tests.linking.test_link import LEFT, RIGHT
from tests.linking.test_ontologies import labelled
from tests.parallel.small_parts import cut_small
from tests.support import FIXTURES

OURS, THEIRS = names(80), names(80, 1)
MODEL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
WORDS = (
    "dog 狗,cat 猫,horse 马,river 河流,mountain 山,hospital 医院,school 学校,airport 机场,"
    "library 图书馆,bread 面包,coffee 咖啡,winter 冬天,music 音乐,football 足球,computer 电脑,"
    "doctor 医生,train 火车,moon 月亮,bank 银行,forest 森林,bicycle 自行车,newspaper 报纸,"
    "island 岛屿,apple 苹果,bridge 桥梁,election 选举,museum 博物馆,rain 雨,gold 黄金,war 战争"
)


@pytest.fixture
def asked(monkeypatch):
    """A text and its translation get nearly one vector. Lists the models that were asked."""
    models, translations = [], dict(zip(THEIRS, OURS, strict=True))

    def vector(text):
        return np.random.RandomState(zlib.crc32(text.encode())).randn(64)

    def encode_sentences(name, texts):
        models.append(name)
        found = [vector(translations.get(x, x)) + 0.3 * vector(f"{x}.") + 1 for x in texts]
        return np.array(found, np.float32)

    module = types.ModuleType("sparqlkg.embeddings.sentences")
    module.encode_sentences = encode_sentences
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(extra, "_MODULES", ("faiss",))
    return models


def topics(folder, left, right):
    return turtle(folder, labelled("a", "a:Topic", left), labelled("b", "b:Topic", right))


@pytest.fixture
def translated(tmp_path):
    """Sixty topics a side, of which the first forty are shared."""
    return topics(tmp_path, OURS[:60], THEIRS[:40] + THEIRS[60:])


def test_translations_are_linked_only_with_an_encoder(asked, translated):
    assert len(sparqlkg.link(*translated)) <= 1
    assert asked == []
    found = sparqlkg.link(*translated, encoder="dictionary")
    assert numbers(found) == diagonal(40)
    assert [each.measure for each in found.properties] == ["meaning"]
    assert OURS[0] in found.links[0].reason
    assert THEIRS[0] in found.links[0].reason
    swapped = sparqlkg.link(*translated[::-1], encoder="dictionary")
    assert {each.swapped() for each in swapped} == {*found}
    assert sparqlkg.explain(*translated, "a:e7", "b:e7", encoder="dictionary").pair.linked


def test_other_processes_see_the_vectors(translated, asked, monkeypatch):
    whole = sparqlkg.link(*translated, encoder="dictionary")
    assert len(whole) > 30
    cut_small(monkeypatch)
    assert sparqlkg.link(*translated, encoder="dictionary", workers=2) == whole


def test_a_nearest_meaning_is_not_yet_a_link(asked, tmp_path):
    assert not sparqlkg.link(*topics(tmp_path, OURS[:40], THEIRS[40:]), encoder="dictionary").links


def test_an_encoder_that_knows_nothing_does_no_harm(asked):
    found = sparqlkg.link(LEFT, RIGHT, encoder="dictionary")
    assert sparqlkg.score(found, FIXTURES / "library-bookshop.tsv").f1 == 1


def test_a_saved_linker_remembers_its_encoder(asked, translated, tmp_path):
    saved = tmp_path / "linker.yaml"
    first = sparqlkg.link(*translated, encoder="dictionary", save_linker=saved)
    assert sparqlkg.link(*translated, linker=saved).links == first.links
    one = sparqlkg.link(
        *topics(tmp_path, OURS[70:71], THEIRS[70:72]), linker=saved, encoder="moved"
    )
    assert numbers(one) == {(0, 0)}
    assert asked == ["dictionary", "dictionary", "moved"]
    document = yaml.safe_load(saved.read_text())
    del document["encoder"]
    saved.write_text(yaml.safe_dump(document))
    with pytest.raises(InputError, match="the measure meaning needs the field encoder"):
        sparqlkg.link(*translated, linker=saved)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"encoder": " "}, "needs the name or the folder"),
        ({"method": "keys"}, "--encoder belongs to --method auto"),
        ({"linker": FIXTURES / "linker-2.yaml"}, "learned without --encoder"),
    ],
)
def test_an_encoder_that_cannot_be_used_is_refused(asked, options, message):
    with pytest.raises(InputError, match=message):
        sparqlkg.link(LEFT, RIGHT, **{"encoder": "dictionary", **options})


def test_an_encoder_needs_texts(asked, tmp_path):
    with pytest.raises(InputError, match="needs names or other texts"):
        sparqlkg.link(*topics(tmp_path, OURS, [n * n for n in range(50)]), encoder="dictionary")


def test_without_the_extra_the_command_that_installs_it_is_printed(cli, monkeypatch):
    monkeypatch.setattr(extra, "_MODULES", ("a_module_that_is_absent",))
    outcome = cli("link", LEFT, RIGHT, "--encoder", MODEL)
    assert outcome.status == 1
    assert "--encoder needs the extra `embeddings`" in outcome.err
    assert "-m pip install 'faiss-cpu>=" in outcome.err


@pytest.mark.parametrize("most_exact", [10_000, 100])
def test_the_nearest_vectors_are_those_of_brute_force(monkeypatch, most_exact):
    monkeypatch.setattr(nearest, "_MOST_EXACT", most_exact)
    monkeypatch.setattr(nearest, "_QUESTIONS_AT_ONCE", 16)
    chance, done = np.random.default_rng(0), []
    questions, vectors = (chance.normal(size=(n, 8)).astype(np.float32) for n in (50, 2000))
    products, rows = nearest.nearest(questions, vectors, 3, done.append)
    every = questions @ vectors.T
    assert (rows == np.argsort(-every)[:, :3]).mean() >= (1 if most_exact > 2000 else 0.95)
    assert np.allclose(products, np.take_along_axis(every, rows, 1), atol=1e-4)
    assert sum(done) == 50


def test_a_real_encoder_links_chinese_to_english(request, tmp_path):
    if not request.config.getoption("--all"):
        pytest.skip("a real encoder runs with `scripts/test --all`")
    english, chinese = zip(*map(str.split, WORDS.split(",")), strict=True)
    sides, progress = topics(tmp_path, english, chinese), {}

    def display(title, total):
        return nullcontext(progress.setdefault((title, total), []).append)

    with shown_on(display):
        found = numbers(sparqlkg.link(*sides, encoder=MODEL))
    assert found <= diagonal(30)
    assert len(found) >= 27
    assert sum(progress["Encoding 60 texts", 60]) == 60
    with pytest.raises(InputError, match="could not be loaded"):
        sparqlkg.link(*sides, encoder=str(tmp_path))
