"""The analyses: every folder of the package that has a `plan/analysis.py`."""

from functools import cache
from importlib import import_module

from hypnoflow.study.analysis import Analysis
from hypnoflow.study.paths import PACKAGE


@cache
def analyses() -> dict[str, Analysis]:
    """Return each analysis by its name, in alphabetical order."""
    names = sorted(file.parents[1].name for file in PACKAGE.glob("*/plan/analysis.py"))
    return {name: import_module(f"hypnoflow.{name}.plan.analysis").ANALYSIS for name in names}
