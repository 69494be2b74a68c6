"""The arguments that `link` and `explain` share, checked and turned into the linker's terms."""

from pathlib import Path

from sparqlkg.errors import require_between, require_choice
from sparqlkg.formats.linker import read_linker
from sparqlkg.formats.output import FilePath
from sparqlkg.linking.automatic import DEFAULT_THRESHOLD, Settings
from sparqlkg.linking.known import Files, read_known
from sparqlkg.linking.learning import Duplicates
from sparqlkg.model.linker import EVERY_CLASS

_DUPLICATES: dict[str, Duplicates | None] = {
    "auto": None,
    "none": ((), ()),
    "left": ((EVERY_CLASS,), ()),
    "right": ((), (EVERY_CLASS,)),
    "both": ((EVERY_CLASS,), (EVERY_CLASS,)),
}


def settings_of(
    threshold: float | None,
    duplicates: str,
    known: Files,
    wrong: Files,
    linker: FilePath | None,
    use_iris: bool,
) -> Settings:
    require_between("threshold", threshold, 0, 1)
    require_choice("duplicates", duplicates, _DUPLICATES)
    return Settings(
        DEFAULT_THRESHOLD if threshold is None else threshold,
        _DUPLICATES[duplicates],
        read_known(known, wrong),
        None if linker is None else read_linker(Path(linker)),
        use_iris,
    )
