"""YAML, in which every value stays a string, so that a column named `no` stays a name."""

from pathlib import Path
from typing import Any

import yaml

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.syntax.json_text import HALF_A_CHARACTER, SURROGATE, report_repeated_fields


def parse_yaml(text: str, path: Path) -> object:
    try:
        return _Loader(text, path).get_single_data()
    except yaml.MarkedYAMLError as error:
        # What is never closed is noticed at the end, far from where it began.
        is_open = error.problem_mark is None or error.problem_mark.index >= len(text)
        mark = (is_open and error.context_mark) or error.problem_mark
        line = mark.line + 1 if mark else None
        raise file_error(path, f"not valid YAML: {error.problem}.", line) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise file_error(path, f"not valid YAML: {error.reason}.", line) from None
    except (ValueError, OverflowError):
        raise file_error(path, "not valid YAML: an escape names no character.") from None


class _Loader(yaml.BaseLoader):
    """It keeps within the limits on nesting and on what aliases stand for."""

    def __init__(self, text: str, path: Path) -> None:
        super().__init__(text)
        self._path = path
        self._depth = 0
        self._values = 0
        self._aliased = 0
        self._sizes: dict[int, int] = {}

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node | None:
        line, is_alias = self.line + 1, self.check_event(yaml.AliasEvent)
        before, self._depth = self._values, self._depth + 1
        if self._depth > limits.NESTING:
            raise limits.too_deep(self._path, limits.NESTING, line)
        node = super().compose_node(parent, index)
        self._depth -= 1
        if is_alias:
            self._count_alias(self._sizes.get(id(node), 1), line)
        else:
            self._values += 1
            self._sizes[id(node)] = self._values - before
            self._check(node, line)
        return node

    def _count_alias(self, size: int, line: int) -> None:
        self._values += size
        self._aliased += size
        if self._aliased > limits.ALIASED_VALUES:
            cause = f"its aliases stand for over {limits.ALIASED_VALUES:,} values, the limit."
            raise file_error(self._path, cause, line)

    def _check(self, node: yaml.Node | None, line: int) -> None:
        if isinstance(node, yaml.ScalarNode) and SURROGATE.search(node.value):
            raise file_error(self._path, HALF_A_CHARACTER, line)
        if isinstance(node, yaml.MappingNode):
            keys = (key for key, _ in node.value if isinstance(key, yaml.ScalarNode))
            report_repeated_fields(((k.value, k.start_mark.line + 1) for k in keys), self._path)
