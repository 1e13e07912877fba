"""A dataset's saved results as figures read them, and the step that draws those figures."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import why_unavailable
from hypnoflow.io.tables import read_table
from hypnoflow.plot.gallery import save_figures
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import find_result, results_in


@dataclass(frozen=True)
class SavedResults:
    """The base of each analysis's view of its own tables and maps."""

    analysis: ClassVar[str]
    text_columns: ClassVar[tuple[str, ...]] = ()
    name: str
    """The dataset's name, which is also its folder."""
    simulated: bool
    procedure: Procedure = field(default="calibrated", kw_only=True)

    @property
    def maps(self) -> Path:
        return Path(self.name, self.analysis, "maps")

    @property
    def work(self) -> Path:
        return Path(self.name, "work", self.analysis)

    def table(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            file = Path(self.name, self.analysis, "tables", f"{name}.tsv")
            self._tables[name] = read_table(file, self.text_columns)
        return self._tables[name].copy()

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {}

    def test(self, table: str, **where: str) -> TestResult:
        """Return the row of a table of tests that has these cells, or raise UnavailableError."""
        return find_result(self.table(table), table, where)

    def tests(self, table: str) -> list[TestResult]:
        return results_in(self.table(table), table)

    def why_not(self, result: str, *others: str) -> UnavailableError:
        """Return the error that tells why a result is n/a. Each is named exactly as the notes name it."""
        return why_unavailable((result, *others), self.work)


def figure_step(results: type[SavedResults], drawings: Callable[[Any], list[Any]]) -> Callable[..., None]:
    """Return a step's `run`, which saves the figures that `drawings` lists for these results."""

    def run(*, shown: SavedResults, folder: Path, threads: int = 1) -> None:
        save_figures(folder, drawings(shown), shown, simulated=shown.simulated, threads=threads)

    run.__annotations__["shown"] = results  # the runner builds the argument from its annotation
    return run
