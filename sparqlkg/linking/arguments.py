"""The arguments that `link` and `explain` share, checked and turned into the linker's terms."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from sparqlkg.errors import require_between, require_choice
from sparqlkg.formats.linker import read_linker
from sparqlkg.formats.output import FilePath
from sparqlkg.linking.known import Files, Known, read_known
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.tuning import DEFAULT_THRESHOLD
from sparqlkg.model.linker import EVERY_CLASS, Duplicates, Linker

_DUPLICATES: dict[str, Duplicates | None] = {
    "auto": None,
    "none": ((), ()),
    "left": ((EVERY_CLASS,), ()),
    "right": ((), (EVERY_CLASS,)),
    "both": ((EVERY_CLASS,), (EVERY_CLASS,)),
}


@dataclass(frozen=True)
class Settings:
    threshold: float = DEFAULT_THRESHOLD
    duplicates: Duplicates | None = None
    """None to find them."""
    known: Known = field(default_factory=Known)
    linker: Linker | None = None
    """None to learn one."""
    use_iris: bool = False
    ignore_stated: bool = False

    def swapped(self) -> "Settings":
        return replace(
            self,
            duplicates=self.duplicates and (self.duplicates[1], self.duplicates[0]),
            known=self.known.swapped(),
            linker=self.linker and self.linker.swapped(),
        )


def settings_of(
    threshold: float | None,
    duplicates: str,
    known: Files,
    wrong: Files,
    linker: FilePath | None,
    use_iris: bool,
    ignore_stated: bool = False,
) -> Settings:
    require_between("threshold", threshold, 0, 1)
    require_choice("duplicates", duplicates, _DUPLICATES)
    return Settings(
        DEFAULT_THRESHOLD if threshold is None else threshold,
        _DUPLICATES[duplicates],
        read_known(known, wrong),
        None if linker is None else read_linker(Path(linker), MEASURES),
        use_iris,
        ignore_stated,
    )
