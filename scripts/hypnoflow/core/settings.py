"""The base of all typed settings, and the value types that they share."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from hypnoflow.core.errors import suggestion


class Settings(BaseModel):
    """Frozen settings that refuse unknown keys. A field's docstring is its entry in the config reference."""

    model_config = ConfigDict(
        frozen=True,
        defer_build=True,  # a job then builds only the models that it uses
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings="HYPNOFLOW_IN_JOB" not in os.environ,  # finding them would slow each job
    )

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_keys(cls, values: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return validate(values)
        except ValidationError as found:
            errors = [_with_suggestion(error, list(cls.model_fields)) for error in found.errors()]
            raise ValidationError.from_exception_data(found.title, errors) from None


def _with_suggestion(error: Any, known: list[str]) -> Any:
    """Add the nearest known key to pydantic's error for an unknown key. Leave other errors as they are."""
    if error["type"] != "extra_forbidden":
        return error
    cause = ValueError(f"unknown key; {suggestion(str(error['loc'][-1]), known)}")
    return error | {"type": "value_error", "ctx": {"error": cause}}


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError(f"the first value must be below the second, got {list(pair)}")
    return pair


def _as_list(value: Any) -> Any:
    """Wrap a single value in a list, so that a config may give one item without brackets."""
    return [value] if isinstance(value, str | int | Path) else value


def beside(naming_file: Path, written: str) -> Path:
    """Make a path absolute, given the config or sheet in which it is written.

    A symbolic link to a file is not followed, because in a DataLad dataset the sidecars lie beside the link.
    """
    path = naming_file.parent / os.path.expanduser(written.replace("\\", "/"))  # noqa: PTH111 (it never raises)
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


def _resolve_path(value: Any, info: ValidationInfo) -> Any:
    """Resolve a path against the file that is being read, if pydantic's validation context names one."""
    return beside(info.context, value) if info.context and isinstance(value, str) else value


Item = TypeVar("Item")
OneOrMore = Annotated[tuple[Item, ...], BeforeValidator(_as_list), Field(min_length=1)]
File = Annotated[Path, BeforeValidator(_resolve_path)]
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]
Positive = Annotated[float, Field(gt=0)]
Probability = Annotated[float, Field(gt=0, lt=1)]
Window = Annotated[tuple[float, float], AfterValidator(_ascending)]
Band = Annotated[tuple[Positive, Positive], AfterValidator(_ascending)]
Passband = Annotated[tuple[Annotated[float, Field(ge=0)], Positive], AfterValidator(_ascending)]

# Whatever sets an amount of work or memory has a limit. It lies far beyond real use, and catches a slip.
Whole = Annotated[int, Field(ge=0, le=1_000_000)]
Count = Annotated[int, Field(ge=1, le=1_000_000)]
Several = Annotated[Count, Field(ge=2)]
Few = Annotated[int, Field(ge=1, le=1_000)]
"""A count of costly things, such as tapers."""
Many = Annotated[int, Field(ge=1, le=100_000_000)]
"""A count of cheap things, such as permutations of a few numbers."""
AtlasLabel = Annotated[int, Field(ge=-(10**15), le=10**15)]
Step = Annotated[float, Field(ge=0.001)]
"""A shift between windows, in seconds."""
Duration = Annotated[float, Field(gt=0, le=100_000)]
Frequency = Annotated[float, Field(ge=0.1)]
"""A frequency that another is divided by, as the rate of a recording is by the mains or by a new rate."""
Millimetres = Annotated[float, Field(ge=0.001, le=1_000)]
SHORT = Field(max_length=1_000)
"""For a list or table of which each item is work of its own. Only the size of a config limits the others."""
# Behind a validator, pydantic would give the schema the length of a text, and not that of a list.
OneOrFew = Annotated[OneOrMore[Item], Field(max_length=100, json_schema_extra={"maxItems": 100})]


def limit_implied(key: str, count: float, what: str, most: int = 10_000) -> None:
    """In a validator, refuse a key of its model that implies too many of something, as a small step does."""
    if count > most:
        cause = ValueError(f"gives {count:,.10g} {what}, and the limit is {most:,}")
        error: Any = {"type": "value_error", "loc": tuple(key.split(".")), "ctx": {"error": cause}}
        raise ValidationError.from_exception_data(key, [error | {"input": count}])


def dotted_keys(values: Mapping[str, Any]) -> Iterator[str]:
    """Yield every key of a nested mapping at every depth, such as `pcist` and `pcist.k`."""
    for key, value in values.items():
        yield str(key)
        if isinstance(value, Mapping):
            yield from (f"{key}.{inner}" for inner in dotted_keys(value))


def block_model(model: type[Settings], key: str) -> type[Settings] | None:
    """Return the model of a key's block, or None if the key holds no block of settings."""
    annotation = model.model_fields[key].annotation
    kinds = (annotation, *get_args(annotation))
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Settings)), None)


def values_of_part(settings: Settings, part: type[Settings]) -> dict[str, Any]:
    """Return, as JSON holds them, the values of just those keys that `part` has, at every depth."""
    values = settings.model_dump(mode="json", include=set(part.model_fields))
    for key in values:
        if narrower := _narrower_block(settings, part, key):
            values[key] = values_of_part(getattr(settings, key), narrower)
    return values


def is_in_part(dotted_key: str, settings: Settings, part: type[Settings]) -> bool:
    """Tell whether a part of the settings holds the whole of a key."""
    key, _, within = dotted_key.partition(".")
    if key not in part.model_fields:
        return False
    narrower = _narrower_block(settings, part, key)
    return narrower is None or is_in_part(within, getattr(settings, key), narrower)


def _narrower_block(settings: Settings, part: type[Settings], key: str) -> type[Settings] | None:
    """Return the part's model of a block, if it has only some of that block's keys."""
    block, model = getattr(settings, key), block_model(part, key)
    return model if isinstance(block, Settings) and type(block) is not model else None


def named_files(settings: Settings, keys: Iterable[str] | None = None) -> Iterator[tuple[str, Path]]:
    """Yield (key, path) for each file that the settings name under these top-level keys, by default all."""
    for key in keys or type(settings).model_fields:
        yield from ((key, path) for path in _paths_in(getattr(settings, key)))


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _paths_in(item)


def layered(model: type[Settings], *layers: Mapping[str, Any]) -> dict[str, Any]:
    """Merge layers of settings, with later layers overriding earlier ones.

    Blocks of settings are merged key by key. Lists and tables are replaced whole.
    """
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            default = model.model_fields[key].default if key in model.model_fields else None
            below = merged.get(key)
            if isinstance(default, Settings) and isinstance(below, Mapping) and isinstance(value, Mapping):
                value = layered(type(default), below, value)
            merged[key] = value
    return merged
