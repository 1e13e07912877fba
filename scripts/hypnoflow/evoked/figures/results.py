"""The saved results as figures read them, and the choice of example recordings."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked.plan.intensity_series import split_series
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.evoked.plan.result_columns import GLOBAL_FIELD, FieldColumns
from hypnoflow.evoked.plan.result_names import names_covering
from hypnoflow.evoked.plan.rows import split_rows_off
from hypnoflow.evoked.plan.settings import AmplitudeSettings, FigureSettings
from hypnoflow.io.labels import find_channel
from hypnoflow.io.text import MISSING, parse_number
from hypnoflow.plot.style import colours_of
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import results_in

NO_POSITIONS = "the channels have no positions (evoked.positions)"


@dataclass(frozen=True)
class Example:
    """One recording, for the panels that show traces and maps."""

    title: str
    colour: str
    row: pd.Series
    arrays: dict[str, np.ndarray]
    channels: pd.DataFrame
    """The recording's rows of channels.tsv, in the order of the arrays."""
    bold: int
    """The index of the channel that is highlighted."""
    window_s: tuple[float, float]

    @property
    def names(self) -> list[str]:
        return list(self.channels["channel"])

    @property
    def positions_mm(self) -> np.ndarray:
        return self.channels[["x_mm", "y_mm"]].to_numpy(dtype=float)

    def shown(self, name: str, axis: str = "times_s") -> tuple[np.ndarray, np.ndarray]:
        """Return a time axis and an array, both cut to the figures' window."""
        kept = sample_window(self.arrays[axis], self.window_s)
        return self.arrays[axis][kept], self.arrays[name][..., kept]


@dataclass(frozen=True)
class Results:
    """One dataset's saved results of `evoked`."""

    tables: dict[str, pd.DataFrame]
    maps: Path
    bands: list[str]
    settings: FigureSettings
    reasons: dict[str, str]
    """Why results are n/a, as the recordings' notes give it."""
    split_by: tuple[str, ...] = ()
    """The columns of the events that tell the parts of a file apart."""
    field: FieldColumns = GLOBAL_FIELD
    procedure: Procedure = "calibrated"
    amplitude: AmplitudeSettings | None = None
    """How the slow component was filtered."""

    @property
    def of_all(self) -> pd.DataFrame:
        """All rows of recordings.tsv, of which there must be one at least."""
        if self.tables["recordings"].empty:
            raise UnavailableError("every recording is excluded")
        return self.tables["recordings"]

    @cached_property
    def standard(self) -> pd.DataFrame:
        """The rows of recordings.tsv that contrasts use."""
        if (pulsed := split_rows_off(self.of_all, self.settings.trains)[0]).empty:
            raise UnavailableError("the stimuli of every recording are trains (evoked.trains)")
        return split_series(pulsed)[0]

    @cached_property
    def trains(self) -> pd.DataFrame:
        """The rows of recordings.tsv whose stimuli are trains."""
        return split_rows_off(self.of_all, self.settings.trains)[1]

    @cached_property
    def colours(self) -> dict[str, str]:
        return colours_of(self.tables["recordings"]["condition"])

    def tests(self, table: str) -> list[TestResult]:
        """Return the records of a table of tests, which a figure may cite."""
        return results_in(self.tables[table], table)

    def condition_tests(self, comparison: str, measure: str) -> list[TestResult]:
        """Return one test of each condition. `comparison` may hold the wildcard `*`."""
        tests = (test for test in self._condition_tests if test["measure"] == measure)
        return [test for test in tests if fnmatchcase(test["comparison"], comparison)]

    @cached_property
    def _condition_tests(self) -> list[TestResult]:
        return self.tests("condition_tests")

    def why_not(self, result: str) -> UnavailableError:
        """Return the error that tells why a result is n/a."""
        reasons = (self.reasons[name] for name in names_covering(result) if name in self.reasons)
        return UnavailableError(next(reasons, f"the example recordings have no {result}"))

    def rows_of_example_subject(self, table: pd.DataFrame) -> pd.DataFrame:
        subject = self.settings.figures.subject
        if subject not in set(table["subject"]):
            subject = table.groupby("subject", sort=False)["condition"].nunique().idxmax()
        return table[table["subject"] == subject]

    def examples(self, array: str = "evoked_uv", result: str = "response") -> list[Example]:
        """Return the example subject's first recording in each condition, if it has that array."""
        rows = self.rows_of_example_subject(self.standard)
        if self.split_by:  # conditions are shown at one site, where they share one
            spread = rows.groupby(list(self.split_by), sort=False)["condition"]
            order = pd.DataFrame({"n": -spread.transform("nunique"), "site": spread.ngroup()})
            best = rows.loc[order.sort_values(["n", "site"]).index].drop_duplicates("condition")
            rows = best.sort_index()
        rows = rows.drop_duplicates("condition")
        found = [one for _, row in rows.iterrows() if array in (one := self.example(row)).arrays]
        if not found:
            raise self.why_not(result)
        return found

    def example(self, row: pd.Series, detail: str = "") -> Example:
        with np.load(self.maps / f"{row['recording']}.npz") as file:
            arrays = dict(file)
        channels = self.tables["channels"][self.tables["channels"]["recording"] == row["recording"]]
        names = channels["channel"].tolist()
        bold = next(
            names.index(own) for name in self._channels_by_preference if (own := find_channel(name, names))
        )
        shown = [one for one in self.split_by if not (detail and one == self.settings.intensity_column)]
        values = [
            row[one] if parse_number(row[one]) is None else f"{MEASURES.label(one)} {row[one]}"
            for one in shown
        ]
        subject = f"subject {row['subject']}" if row["subject"].isdigit() else row["subject"]
        words = (subject, row["condition"], *values, detail)
        title = ", ".join(word for word in words if word not in ("", MISSING))
        return Example(
            title, self.colours[row["condition"]], row, arrays, channels, bold, self.settings.figures.window
        )

    @cached_property
    def _channels_by_preference(self) -> list[str]:
        sizes = self.tables["channels"].reindex(columns=["channel", "early_rms_uv"]).groupby("channel").mean()
        by_size = sizes.sort_values("early_rms_uv", ascending=False).index
        return [self.settings.figures.channel or "", *by_size]
