"""The config file and presets, as typed models."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

import yaml
from pydantic import AfterValidator, Field, ValidationError, create_model, model_validator

from hypnoflow.core.errors import InputError
from hypnoflow.core.settings import OneOrMore, Settings, UnknownKeyError
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.text import read_text
from hypnoflow.study.analysis import Simulation
from hypnoflow.study.claims import Claim
from hypnoflow.study.contrasts import Contrast

NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]*"
Model = TypeVar("Model", bound=Settings)


def _safe_name(name: str) -> str:
    if not re.fullmatch(NAME_PATTERN, name) or name == "index.html":
        raise ValueError("it names a folder, so use only letters, digits, '-', '_' and '.'")
    return name


class DatasetConfig(Settings):
    """One set of recordings. It also takes a block of settings for each of its analyses."""

    recordings: str | None = None
    """The recordings sheet, TSV or CSV."""
    simulate: Simulation | None = None
    """Simulated recordings of the first analysis, in place of `recordings`."""
    preset: str | None = None
    """A paper's analyses, settings, contrasts and claims, from `config/presets/`."""
    analyses: OneOrMore[str] | None = None
    """The analyses to run; by default the preset's."""
    read: ReadSettings = ReadSettings()
    """What the files do not say."""
    contrasts: dict[str, Contrast | None] = {}
    """Comparisons and regressions by name, beside the preset's. The same name replaces a preset's, and
    `null` removes it. With none that apply, the sheet's conditions are compared."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.recordings is None) == (self.simulate is None):
            raise ValueError("needs either 'recordings' or 'simulate'")
        return self


class StudyConfig(Settings):
    """The top level of a config file. Paths are relative to the file that names them."""

    results: str = "results"
    """The folder for all results."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The source of all random numbers."""
    datasets: Annotated[dict[Annotated[str, AfterValidator(_safe_name)], Any], Field(min_length=1)]
    """The datasets by name."""


class Preset(Settings):
    citation: str
    cohort: str | None = None
    """Which of the analysis's simulated cohorts stands for the paper's."""
    analyses: tuple[str, ...]
    contrasts: dict[str, Contrast] = {}
    claims: dict[str, Claim] = {}


def with_blocks(model: type[Model], blocks: Mapping[str, Any]) -> type[Model]:
    """The model with one more key for each analysis, of the given type."""
    fields: dict[str, Any] = {name: (kind | None, None) for name, kind in blocks.items()}
    return create_model(model.__name__, __base__=model, __doc__=model.__doc__, **fields)


def validated(model: type[Model], values: Any, file: Path, at: str = "") -> Model:
    """The values as a model, or one line on the first thing wrong with them."""
    try:
        return model.model_validate(values, context=file)
    except ValidationError as errors:
        error = errors.errors()[0]
    keys = [at, *(key for key in error["loc"] if isinstance(key, str) and "[" not in key)]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, UnknownKeyError):
        keys.append(cause.key)
    if cause is not None:
        problem = str(cause)
    elif error["type"] == "missing":
        problem = "needs two values, like [0, 1]" if isinstance(error["loc"][-1], int) else "is required"
    else:
        message = (
            "expected keys with values" if error["type"] in ("model_type", "dict_type") else error["msg"]
        )
        message = message.replace("a valid tuple", "a list").replace("Tuple", "The list")
        problem = f"{message[0].lower()}{message[1:]}, got {str(error['input'])[:60]!r}"
    raise InputError(": ".join(filter(None, [str(file), ".".join(filter(None, keys)), problem])))


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(read_text(path), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected keys with values, such as 'datasets:'")
    return content


class _Loader(yaml.SafeLoader):
    """Refuses repeated keys, and leaves every scalar but null as text for its setting to interpret.

    YAML's own guesses turn the condition `off` into False and the subject `010` into 8.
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
