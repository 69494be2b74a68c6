"""The registry names code by text, which no type checker follows."""

import inspect

import pytest

from sparqlkg.errors import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.entries import Readers, Writers

READERS = [each for each in vars(registry).values() if isinstance(each, Readers)]
WRITERS = [each for each in vars(registry).values() if isinstance(each, Writers)]


@pytest.mark.parametrize("readers", READERS, ids=lambda each: each.kind)
def test_every_extension_has_a_reader_whatever_the_content(readers, saved):
    assert all(callable(each.function()) for each in readers.formats)
    assert {each.fits(saved("a.txt", "a\tb\n")) for each in readers.formats} <= {True, False}
    untested = {e for each in readers.accepted if not each.when for e in each.extensions}
    assert untested == set(readers.extensions)
    with pytest.raises(InputError, match=", ".join(readers.extensions)):
        readers.reader(saved("a.doc", ""), ".doc")


@pytest.mark.parametrize("writers", WRITERS, ids=lambda each: each.kind)
def test_every_writer_takes_a_result_and_a_stream_and_is_listed(writers):
    for each in writers.formats:
        assert all(extension in writers.listed() for extension in each.extensions)
        if each.code:
            assert inspect.signature(each.function()).bind("result", "stream")
