import pytest

from tests.cli.calls import ROOT_COMMAND


@pytest.fixture(autouse=True)
def one_app(monkeypatch):
    """Building the commands takes longer than most of the many calls here."""
    monkeypatch.setattr("sparqlkg.cli.app.build_app", lambda _command: ROOT_COMMAND)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
