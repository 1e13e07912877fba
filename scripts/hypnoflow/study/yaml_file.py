"""YAML as people write it, within limits that keep a faulty file from hanging the reader."""

from pathlib import Path
from typing import Any

import yaml

from hypnoflow.core.errors import InputError
from hypnoflow.io.text import read_text

_MOST_BYTES, _MOST_DEPTH, _MOST_VALUES = 1_000_000, 20, 100_000


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a YAML file of keys and values. Every scalar but null stays text, and faults raise InputError."""
    text = read_text(path, _MOST_BYTES)
    try:
        _refuse_huge(text)
        content = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = f"not valid YAML: {error.problem}"
        if error.problem_mark and text[error.problem_mark.index :].startswith("\t"):
            problem += "; type spaces in place of the tab"
        if (pasted_at := text.find("\N{NO-BREAK SPACE}")) >= 0:
            number = text.count("\n", 0, pasted_at) + 1
            problem += f"; line {number} has a no-break space, as pasted text may, so type a plain one"
        raise InputError(problem, place=f"{path}{line}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}", place=path) from None
    if not isinstance(content, dict):
        raise InputError("expected keys with values, such as 'datasets:'", place=path)
    return content


def _refuse_huge(text: str) -> None:
    """Raise a YAML error if the text nests too deeply or expands to too many values.

    An alias counts as all the values that it stands for, and an alias within its own anchor counts as
    endless.
    """
    count, sizes = 0, dict[str | None, int]()
    opened: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
            sizes[event.anchor] = _MOST_VALUES
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, first = opened.pop()
            sizes[anchor] = count - first
        count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(opened) > _MOST_DEPTH or count > _MOST_VALUES:
            problem = f"it passes the limit of {_MOST_DEPTH} levels or {_MOST_VALUES:,} values"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)  # type: ignore[arg-type]


class _Loader(yaml.SafeLoader):
    """A loader that refuses repeated keys, and leaves every scalar but null as text for its setting to parse.

    YAML's own guesses would turn the condition `off` into False and the subject `010` into 8.
    """

    yaml_implicit_resolvers = {
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"'{key.value}' stands twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)
