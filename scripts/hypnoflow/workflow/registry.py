"""The analyses: every folder of the package that has an `analysis.py` beside a `settings.py`."""

from functools import cache
from importlib import import_module

from hypnoflow.study.analysis import Analysis
from hypnoflow.study.paths import PACKAGE


@cache
def analyses() -> dict[str, Analysis]:
    folders = [
        file.parent
        for file in sorted(PACKAGE.glob("*/analysis.py"))
        if file.with_name("settings.py").exists()
    ]
    return {folder.name: import_module(f"hypnoflow.{folder.name}.analysis").ANALYSIS for folder in folders}
