"""The config's reference page and JSON schema, made from the settings themselves, and the page of columns.

After changing a setting or a glossary, run `python -m hypnoflow.workflow.reference`.
"""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import create_model
from pydantic_core import to_jsonable_python

from hypnoflow.core.settings import Settings, block_model
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.analysis import Simulation
from hypnoflow.study.cleaning import CleanSettings
from hypnoflow.study.config import DatasetConfig, Download, StudyConfig, Sweep, with_blocks
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.exclusions import Exclusion
from hypnoflow.study.models import ModelSettings
from hypnoflow.study.paths import WORKFLOW
from hypnoflow.workflow.columns_page import columns_page
from hypnoflow.workflow.registry import analyses

_INTRODUCTION = """# Config reference

This page and `schema.json` are generated from the settings by `python -m hypnoflow.workflow.reference`.
[Adding a dataset](../docs/datasets.md) shows how the keys fit together.
`a.b` means the key `b` in the block `a`.
A value beyond its limits is refused. A list without a limit is bounded by the 100,000 values of a config.
"""
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def generated_files() -> dict[Path, str]:
    """Return the text that each generated file should have, by path."""
    blocks = {name: analysis.settings for name, analysis in analyses().items()}
    sections = [
        _section("Top level", StudyConfig, nested=False),
        _section("A dataset", DatasetConfig, nested=False),
    ]
    parts: dict[str, type[Settings]] = {"simulate": Simulation, "download": Download, "read": ReadSettings}
    parts |= {
        "exclude": Exclusion,
        "clean": CleanSettings,
        "contrasts.NAME": Contrast,
        "models.NAME": ModelSettings,
        "sensitivity.KEY": Sweep,
    }
    sections += [_section(f"`{key}`", model, nested=True) for key, model in (parts | blocks).items()]
    datasets: Any = dict[str, with_blocks(DatasetConfig, blocks | {"clean": CleanSettings})]  # type: ignore[misc]
    schema = create_model("Study", __base__=StudyConfig, datasets=(datasets, ...)).model_json_schema()
    return {
        WORKFLOW / "config" / "README.md": "\n".join([_INTRODUCTION, *sections]),
        WORKFLOW / "config" / "schema.json": json.dumps(schema, indent=1, ensure_ascii=False) + "\n",
        WORKFLOW / "docs" / "columns.md": columns_page(),
    }


def documented_keys(
    model: type[Settings], *, nested: bool, prefix: str = ""
) -> Iterator[tuple[str, str, str]]:
    """Yield each key of a model with its default and its meaning, and with `nested` its blocks' keys too."""
    for name, field in model.model_fields.items():
        block = block_model(model, name)
        if field.is_required():
            default = "required"
        elif isinstance(field.default, Settings):
            default = ""
        else:
            default = f"`{json.dumps(to_jsonable_python(field.default), ensure_ascii=False)}`".replace(
                '"', ""
            )
        yield prefix + name, default, " ".join((field.description or (block and block.__doc__) or "").split())
        if block and nested:
            yield from documented_keys(block, nested=True, prefix=f"{prefix}{name}.")


def _limits(model: type[Settings], dotted_key: str) -> str:
    """Say what the schema allows of a key's numbers, and of its length."""
    key, _, within = dotted_key.partition(".")
    if within and (block := block_model(model, key)):
        return _limits(block, within)
    return "; ".join(dict.fromkeys(_limits_in(_schema_of(model)["properties"][key])))


@cache
def _schema_of(model: type[Settings]) -> dict[str, Any]:
    return model.model_json_schema()


def _limits_in(schema: Any) -> Iterator[str]:
    if not isinstance(schema, dict):
        return
    if (most := schema.get("maxItems", schema.get("maxProperties"))) and "prefixItems" not in schema:
        yield f"at most {most:,} items"
    if bounds := [f"{word} {schema[name]:,.15g}" for name, word in _BOUNDS.items() if name in schema]:
        yield ", ".join(bounds)
    inner = [
        schema.get("items"),
        schema.get("additionalProperties"),
        *schema.get("patternProperties", {}).values(),
    ]
    for part in (*inner, *schema.get("anyOf", ()), *schema.get("prefixItems", ())):
        yield from _limits_in(part)


def _section(title: str, model: type[Settings], *, nested: bool) -> str:
    rows = [
        f"| `{key}` | {default} | {_limits(model, key)} | {meaning} |"
        for key, default, meaning in documented_keys(model, nested=nested)
    ]
    about = " ".join((model.__doc__ or "").split())
    return "\n".join(
        [f"## {title}", "", about, "", "| key | default | limits | meaning |", "|---|---|---|---|", *rows, ""]
    )


if __name__ == "__main__":
    for file, text in generated_files().items():
        file.write_text(text, encoding="utf-8")
