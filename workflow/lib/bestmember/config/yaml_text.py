"""Read the YAML of a config as the person who typed it meant it."""

import re
from collections.abc import Iterator
from copy import deepcopy
from functools import cache
from typing import Any

import yaml

from bestmember.errors import InputError


class _Loader(yaml.SafeLoader):
    """A loader without those habits of YAML 1.1 that change a setting in silence."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._open_anchors: list[str | None] = []

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        """Refuse an alias inside the value that it stands for, which would never end."""
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent) and event.anchor in self._open_anchors:
            raise _make_error(f"`*{event.anchor}` is used within its own value", event.start_mark)
        self._open_anchors.append(event.anchor)
        node = super().compose_node(parent, index)
        self._open_anchors.pop()
        return node

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        """Refuse a repeated key, and keep keys such as `no` and `010` as text."""
        node = super().compose_mapping_node(anchor)
        own_keys = [(key, str(key.value)) for key, _ in node.value]
        # The second list finds a setting that is given both as `a.b: 1` and as `a: {b: 2}`.
        for keys in (own_keys, _list_keys(node)):
            seen = set()
            for key, name in keys:
                if name in seen:
                    raise _make_error(f"`{name}` is repeated", key.start_mark)
                seen.add(name)
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                key.tag = self.DEFAULT_SCALAR_TAG
        return node

    def construct_number(self, node: yaml.ScalarNode) -> int | float | str:
        """Read `010` as ten rather than in base 8, and `1:30` as text rather than in base 60."""
        if ":" in node.value:
            return node.value
        if re.fullmatch(r"[-+]?\d+", digits := node.value.replace("_", "")):
            return int(digits)
        is_whole = node.tag.endswith("int")
        return self.construct_yaml_int(node) if is_whole else self.construct_yaml_float(node)

    def construct_date(self, node: yaml.ScalarNode) -> str:
        """Leave a date as text, so that an impossible one is reported with its key."""
        return node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_number)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.construct_number)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.construct_date)


def parse_yaml(text: str, source: str) -> Any:
    """Return the plain data in YAML or JSON text.

    Parameters
    ----------
    text
        The text to parse.
    source
        What an error message calls the text, such as the name of its file.

    Raises
    ------
    InputError
        If the text is not YAML, repeats a key, or has a value that contains itself.
    """
    try:
        return deepcopy(_load(text.replace("\xa0", " ")))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = error.problem or ""
        if "'\\t'" in problem:
            problem = "it has a tab, where YAML takes only spaces"
        elif "another document" in problem:
            problem = "`---` starts a second document, and a config is only one"
        raise InputError(f"{source}{line}: not valid YAML: {problem}.") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{source}: not valid YAML: {error}") from None


@cache  # A run reads the defaults several times.
def _load(text: str) -> Any:
    return yaml.load(text, _Loader)


def _list_keys(node: yaml.MappingNode) -> Iterator[tuple[yaml.Node, str]]:
    """Yield the node and the dotted name of each key in a mapping that holds a single value."""
    for key, value in node.value:
        if isinstance(value, yaml.MappingNode):
            yield from ((inner, f"{key.value}.{name}") for inner, name in _list_keys(value))
        else:
            yield key, str(key.value)


def _make_error(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)
