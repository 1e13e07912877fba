"""The variants of a dataset: its recordings with other values for some settings, or the other procedure."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from hypnoflow.core.errors import InputError, Problems, suggestion
from hypnoflow.core.settings import Settings
from hypnoflow.study.analysis import Analysis
from hypnoflow.study.config import DatasetConfig, Sweep, validated
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.dataset import Dataset, Variant, load_preset, resolve_dataset
from hypnoflow.study.paths import variant_folder
from hypnoflow.study.procedure import other_than
from hypnoflow.study.sheet import safe_name

_MOST_VARIANTS = 1_000


@dataclass(frozen=True)
class _Source:
    """A dataset with the config that it came from. `at` is the key that messages blame for a variant."""

    main: Dataset
    config: DatasetConfig
    file: Path
    analyses: Mapping[str, Analysis]
    at: str

    def varied(self, changes: dict[str, Any], name: str) -> Dataset:
        values = self.config.model_dump(exclude_unset=True, exclude={"sensitivity"})
        for key, value in changes.items():
            values = _with_value(values, _resolved(self.main), key.split("."), value)
        config = validated(type(self.config), values, self.file, self.at)
        return resolve_dataset(name, config, self.file, self.analyses, self.at)

    def variant(self, changes: dict[str, Any]) -> Variant:
        words = [f"{key.rpartition('.')[2]} {value}" for key, value in changes.items()]
        name = safe_name(words[:3], sorted(changes.items()))
        try:
            return Variant(name, changes, self.varied(changes, variant_folder(self.main.name, name)))
        except InputError as error:  # a preset's value, or two values, that the other settings rule out
            fault = error.faults[0]
            within = replace(fault, place=fault.place.removeprefix(f"{self.file}: {self.at}."))
            return Variant(name, changes, None, str(within))


def with_variants(
    main: Dataset, config: DatasetConfig, file: Path, analyses: Mapping[str, Analysis]
) -> Dataset:
    """Return the dataset with its sweeps and variants. Each sweep's values then include the main one."""
    at, problems, is_preset = f"datasets.{main.name}.sensitivity", Problems(), config.sensitivity == "preset"
    sweeps = _sweeps(main, config, analyses, f"{file}: {at}")
    mains = {key: value_of(main, key) for key in sweeps}
    _limit_variants(sweeps, mains, f"{file}: {at}", is_grid=config.sensitivity_grid)
    source = _Source(main, config, file, analyses, at)

    # A value is named as its setting reads it, so that 1 and 1.0 are one variant.
    levels: dict[str, list[Any]] = {key: [] for key in sweeps}
    for key, value in ((key, value) for key, sweep in sweeps.items() for value in sweep.values):
        try:
            value = value_of(source.varied({key: value}, main.name), key)
        except InputError as error:
            problems.faults += () if is_preset else error.faults
        levels[key] += [value] * (value not in levels[key])
    problems.refuse()
    levels = {key: [mains[key]] * (mains[key] not in own) + own for key, own in levels.items()}
    choices = (
        [dict(zip(levels, values, strict=True)) for values in product(*levels.values())]
        if config.sensitivity_grid
        else [{key: value} for key, own in levels.items() for value in own]
    )
    changes = ({key: value for key, value in one.items() if value != mains[key]} for one in choices)
    return replace(
        main,
        sweeps={
            key: sweep.model_copy(update={"values": tuple(levels[key])}) for key, sweep in sweeps.items()
        },
        variants=tuple(source.variant(one) for one in changes if one),
    )


def with_panel_variants(
    main: Dataset, config: DatasetConfig, file: Path, analyses: Mapping[str, Analysis]
) -> Dataset:
    """Return the dataset with the variants that its paper's panels need, but for any that changes nothing."""
    if not (main.paper and config.panel_variants):
        return main
    source = _Source(main, config, file, analyses, f"datasets.{main.name}")
    changes = {
        label: {key: value for key, value in values.items() if value != value_of(main, key)}
        for label, values in main.paper.variants.items()
    }
    return replace(main, panel_variants={label: source.variant(one) for label, one in changes.items() if one})


def with_counterpart(
    main: Dataset, config: DatasetConfig, file: Path, analyses: Mapping[str, Analysis]
) -> Dataset:
    """Return the dataset with its counterpart under the other procedure, since claims are judged by both."""
    if not main.claims:
        return main
    procedure = other_than(main.procedure)
    name, other = variant_folder(main.name, procedure), config.model_copy(update={"procedure": procedure})
    return replace(main, counterpart=resolve_dataset(name, other, file, analyses, f"datasets.{main.name}"))


def value_of(dataset: Dataset, key: str) -> Any:
    """Return the value that a dotted key has in a dataset, as JSON holds it. In a null block it is None."""
    value: Any = _resolved(dataset)
    for name in key.split("."):
        value = _child(value, name)
    return to_jsonable_python(value.model_dump(exclude_unset=True) if isinstance(value, Settings) else value)


def changed_analyses(main: Dataset, keys: list[str]) -> list[str]:
    """Return the analyses that these dotted keys can change."""
    blocks = {key.partition(".")[0] for key in keys}
    return [name for name in main.blocks if name in blocks or not blocks <= main.blocks.keys()]


def written(value: Any) -> str:
    """Return a value as a config would give it."""
    return json.dumps(value, ensure_ascii=False).replace('"', "")


def in_words(key: str, value: Any, sweep: Sweep) -> str:
    """Name a setting's value for a sentence, such as `a band of 1–80 Hz`."""
    if value is None:
        return f"{key} off"
    numbers = value if isinstance(value, list) and len(value) == 2 else [value]
    is_numeric = all(type(one) in (int, float) for one in numbers)
    dash = " to " if is_numeric and min(numbers) < 0 else "–"
    text = dash.join(f"{one:g}".replace("-", "−") for one in numbers) if is_numeric else written(value)
    return sweep.phrase.replace("{}", text) if sweep.phrase else f"{key} at {text}"


def _sweeps(
    main: Dataset, config: DatasetConfig, analyses: Mapping[str, Analysis], where: str
) -> dict[str, Sweep]:
    known = _resolved(main)
    if config.sensitivity == "preset":
        named = load_preset(config.preset, tuple(analyses), where).sensitivity
        if not (sweeps := {key: one for key, one in named.items() if key.partition(".")[0] in known}):
            raise InputError("the dataset has no preset that names open choices; list your own", place=where)
        return sweeps
    sweeps = config.sensitivity or {}
    for key in sweeps:
        block, _, setting = key.partition(".")
        if block not in known or not setting:
            problem = "needs a setting after the dot" if block in known else suggestion(block, known)
            raise InputError(f"is no setting of this dataset; {problem}", place=f"{where}.{key}")
        if outer := [other for other in sweeps if key.startswith(f"{other}.")]:
            raise InputError(f"lies within {outer[0]}, which is swept too", place=f"{where}.{key}")
    return sweeps


def _limit_variants(sweeps: dict[str, Sweep], mains: dict[str, Any], where: str, *, is_grid: bool) -> None:
    """Refuse too many variants from the values as they are written, since resolving each takes time."""
    n_others = [sum(value != mains[key] for value in sweep.values) for key, sweep in sweeps.items()]
    n_variants = prod(1 + count for count in n_others) - 1 if is_grid else sum(n_others)
    if n_variants > _MOST_VARIANTS:
        problem = f"{n_variants:,} variants, and the limit is {_MOST_VARIANTS:,}"
        raise InputError(f"its grid has {problem}" if is_grid else f"has {problem}", place=where)


def _resolved(dataset: Dataset) -> dict[str, Any]:
    """Return the blocks that can be swept, with the values that they have in the end."""
    shared = {"clean": dataset.clean, "read": dataset.read, "contrasts": dataset.contrasts}
    return {name: block.settings for name, block in dataset.blocks.items()} | shared


def _child(resolved: Any, name: str) -> Any:
    if isinstance(resolved, Settings):
        return getattr(resolved, name) if name in type(resolved).model_fields else None
    return resolved.get(name) if isinstance(resolved, Mapping) else None


def _with_value(given: Any, resolved: Any, keys: list[str], value: Any, is_block: bool = True) -> Any:
    """Return the user's block with one value set at any depth, and all else as the main analysis has it.

    A block is merged with the preset's key by key, so it needs just the one key. A table replaces the
    preset's whole, so it must be written out.
    """
    if not keys:
        return value
    if not isinstance(given, Mapping):
        whole = resolved.model_dump(exclude_unset=True) if isinstance(resolved, Settings) else resolved
        given = to_jsonable_python(whole) if isinstance(whole, Mapping) and not is_block else {}
    name = keys[0]
    if isinstance(resolved, Settings):
        field = type(resolved).model_fields.get(name)
        is_block = is_block and field is not None and isinstance(field.default, Settings)
    else:
        is_block = is_block and not isinstance(_child(resolved, name), Contrast)
    return dict(given) | {
        name: _with_value(given.get(name), _child(resolved, name), keys[1:], value, is_block)
    }
