"""What the files that are read into one graph share."""

from collections import Counter
from dataclasses import dataclass, field

from sparqlkg.formats.empty_files import EmptyFiles


@dataclass(frozen=True)
class GraphUnion:
    prefixes: dict[str, str]
    namesakes: Counter[str]
    empty: EmptyFiles = field(default_factory=EmptyFiles)

    def table_name(self, name: str) -> str:
        """Rows of two files with one name must not become one entity."""
        self.namesakes[name] += 1
        return f"{name}~{self.namesakes[name]}" if self.namesakes[name] > 1 else name
