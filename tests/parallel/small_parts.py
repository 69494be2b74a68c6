from sparqlkg.linking import tuning
from sparqlkg.parallel import executor


def cut_small(monkeypatch):
    """Every stage of a run on a few hundred entities then has several parts."""
    monkeypatch.setattr(executor, "LARGE", 1)
    for name, size in {
        "LARGE_TABLE": 1,
        "TERMS_AT_ONCE": 250,
        "PAIRS_AT_ONCE": 900,
        "LINKS_AT_ONCE": 70,
        "WORDS_IN_A_SET": 1,
        "ROWS_AT_ONCE": 5000,
    }.items():
        monkeypatch.setattr(tuning, name, size)
