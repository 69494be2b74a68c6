"""The arguments that `link` and `explain` share, checked and turned into the linker's terms."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from sparqlkg.embeddings.extra import require_extra
from sparqlkg.errors import InputError, require_between, require_choice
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
    encoder: str | None = None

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
    encoder: str | None = None,
) -> Settings:
    require_between("threshold", threshold, 0, 1)
    require_choice("duplicates", duplicates, _DUPLICATES)
    saved = None if linker is None else _saved(Path(linker))
    return Settings(
        DEFAULT_THRESHOLD if threshold is None else threshold,
        _DUPLICATES[duplicates],
        read_known(known, wrong),
        saved,
        use_iris,
        ignore_stated,
        _encoder(encoder, saved),
    )


def _saved(path: Path) -> Linker:
    from sparqlkg.formats.links.linker import read_linker

    return read_linker(path, MEASURES)


def _encoder(given: str | None, saved: Linker | None) -> str | None:
    """A saved linker brings its own, but the model's folder may have moved."""
    if given is not None and not given.strip():
        raise InputError("--encoder needs the name or the folder of a model.")
    if given and saved and not saved.encoder:
        raise InputError("The saved linker was learned without --encoder. Learn it again with it.")
    if name := given or (saved.encoder if saved else None):
        require_extra("--encoder" if given else "The saved linker's encoder")
    return name
