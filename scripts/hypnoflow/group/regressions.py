"""Straight-line fits as table rows, kept with the points that they were fitted to."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.group.contrasts import subject_means
from hypnoflow.group.ranking import INTERVAL_COLUMNS
from hypnoflow.io.tables import numbers
from hypnoflow.io.text import MISSING
from hypnoflow.stats.intervals import t_interval
from hypnoflow.stats.lines import Line, fit_line, fit_within
from hypnoflow.study.contrasts import Contrast

KEY_COLUMNS = ["regression", "measure", "predictor", "group"]
FIT_COLUMNS = [*KEY_COLUMNS, "n", "estimate", "intercept", "r2", "p", "reason", *INTERVAL_COLUMNS]
POINT_COLUMNS = [*KEY_COLUMNS, "subject", "condition", "x", "y", "sem"]
Method = Literal["plain", "weighted", "within"]


@dataclass
class Regressions:
    """A collector of straight-line fits and of the points that they were fitted to."""

    _fits: list[dict[str, Any]] = field(default_factory=list)
    _points: list[dict[str, Any]] = field(default_factory=list)

    @property
    def fits(self) -> pd.DataFrame:
        """Return a table with a row for each fit. Its column `estimate` is the slope."""
        return pd.DataFrame(self._fits, columns=FIT_COLUMNS)

    @property
    def points(self) -> pd.DataFrame:
        """Return a table with a row for each point of each fit."""
        return pd.DataFrame(self._points, columns=POINT_COLUMNS)

    def fit(
        self,
        name: str,
        points: pd.DataFrame,
        measure: str,
        predictor: str,
        group: str,
        method: Method = "plain",
    ) -> None:
        """Fit `measure` on `predictor` and record the line, or the reason why there is none.

        The method `weighted` needs the column `sem` in `points`. The method `within` fits one slope within
        subjects.
        """
        key = dict(zip(KEY_COLUMNS, (name, measure, predictor, group), strict=True))
        points = points.assign(x=points[predictor].astype(float), y=points[measure].astype(float))
        points = points.dropna(subset=["x", "y"])
        self._points += [row | key for row in points.filter(POINT_COLUMNS).to_dict("records")]
        try:
            line = _fit_points(points, method)
            result = {"estimate": line.slope, "intercept": line.intercept, "r2": line.r2, "p": line.p}
            df = len(points) - 1 - (points["subject"].nunique() if method == "within" else 1)
            se = abs(line.slope) * np.sqrt((1 - line.r2) / (line.r2 * df)) if line.r2 else np.nan
            result["ci_low"], result["ci_high"] = t_interval(line.slope, se, df)
            self._fits.append(key | {"n": len(points)} | result)
        except UnavailableError as reason:
            self._fits.append(key | {"n": len(points), "reason": str(reason)})

    def skip(self, name: str, measure: str, predictor: str, group: str, reason: str) -> None:
        """Record a fit that cannot be made, with the reason."""
        self._fits.append(
            dict(zip([*KEY_COLUMNS, "reason"], (name, measure, predictor, group, reason), strict=True))
        )

    def fit_covariate(self, name: str, contrast: Contrast, table: pd.DataFrame, measures: list[str]) -> None:
        """Fit each measure on the contrast's covariate within each level, with one point per subject."""
        covariate, column = str(contrast.covariate), contrast.column
        absent = [one for one in (covariate, column) if one not in table]
        for level in contrast.levels or [MISSING]:
            if absent:
                for measure in measures:
                    self.skip(name, measure, covariate, level, f"the sheet has no column '{absent[0]}'")
                continue
            rows = table.assign(**{covariate: numbers(table[covariate])})[table[column] == level]
            for measure in measures:
                complete = rows.dropna(subset=[covariate, measure])
                self.fit(name, subject_means(complete, [], [covariate, measure]), measure, covariate, level)


def _fit_points(points: pd.DataFrame, method: Method) -> Line:
    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    if method == "within":
        return fit_within(x, y, points["subject"].to_numpy(dtype=str))
    if method == "plain":
        return fit_line(x, y)
    if not (points["sem"] > 0).all():
        raise UnavailableError("the weights need several subjects, who differ, at each value")
    return fit_line(x, y, points["sem"].to_numpy(dtype=float) ** -2)
