"""Step: the results page. It links to files by relative paths and loads nothing from elsewhere."""

import json
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from hypnoflow.io.tables import read_table
from hypnoflow.io.text import MISSING
from hypnoflow.plot.manifest import read_manifest


def run(*, datasets: list[dict[str, Any]], across: list[str], seed: int, page: Path) -> None:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(Path(__file__).with_suffix(".html.jinja").read_text(encoding="utf-8"))
    sections = [dataset | _results(page.parent / dataset["name"], dataset["changed"]) for dataset in datasets]
    shared = {name: read_manifest(page.parent / "_across" / name / "figures") for name in across}
    page.write_text(template.render(datasets=sections, across=shared, seed=seed), encoding="utf-8")


def _results(folder: Path, changed: dict[str, dict[str, Any]]) -> dict[str, Any]:
    notes = _text_table(folder / "notes.tsv")
    analyses = [
        {
            "name": name,
            "figures": read_manifest(folder / name / "figures"),
            "tables": sorted(file.name for file in (folder / name / "tables").glob("[!.]*.tsv")),
            "changed": {key: json.dumps(value, ensure_ascii=False) for key, value in settings.items()},
        }
        for name, settings in changed.items()
    ]
    return {
        "claims": _text_table(folder / "claims.tsv").to_dict("records"),
        "exclusions": _text_table(folder / "exclusions.tsv").to_dict("records"),
        "notices": _grouped(notes[notes["kind"] == "notice"]),
        "unavailable": _grouped(notes[notes["kind"] == "unavailable"]),
        "analyses": analyses,
    }


def _text_table(file: Path) -> pd.DataFrame:
    return read_table(file).astype(object).fillna(MISSING)


def _grouped(notes: pd.DataFrame) -> list[dict[str, Any]]:
    """One entry for a note that many recordings share."""
    return [
        {
            "result": result,
            "reason": reason,
            "recordings": [name for name in rows["recording"] if name != MISSING],
        }
        for (result, reason), rows in notes.groupby(["result", "reason"], sort=False)
    ]
