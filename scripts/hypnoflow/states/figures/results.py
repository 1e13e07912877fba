"""The saved results as figures read them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import MISSING, find_name
from hypnoflow.plot.labels import BY_NAME, labels_of, recording_title
from hypnoflow.plot.results import SavedResults
from hypnoflow.plot.style import PALETTE
from hypnoflow.states.measures.record import Space
from hypnoflow.states.plan.window_columns import EVENT_CONDITION

MOST_PANELS = 12


@dataclass(frozen=True)
class Results(SavedResults):
    """One dataset's saved results of `states`."""

    analysis = "states"
    text_columns = ("template", "covariate", EVENT_CONDITION)
    depth_labels: dict[str, str] = field(default_factory=dict)
    covariates: tuple[str, ...] = ()
    bands: tuple[str, ...] = ()
    has_search: bool = True
    has_regions: bool = False
    subject: str | None = None
    dose: float | None = None
    moments: tuple[float, ...] | None = None

    @cached_property
    def space(self) -> Space:
        if (space := Space.load(self.maps)) is None:
            raise self.why_not("states")
        return space

    @cached_property
    def windows(self) -> pd.DataFrame:
        table = self.table("windows")
        # A covariate may have a name, such as `level`, that other tables use for text.
        return table.assign(**{name: pd.to_numeric(table[name], errors="coerce") for name in self.covariates})

    @cached_property
    def longest_recording(self) -> pd.DataFrame:
        """The windows of the recording that has the most, among those that `states.figures` allows."""
        recordings = self.allowed_windows["recording"]
        return self.windows[self.windows["recording"] == recordings.value_counts(sort=False).idxmax()]

    @cached_property
    def allowed_windows(self) -> pd.DataFrame:
        """The windows of the recordings that have the subject and the dose of `states.figures`."""
        if (rows := self.windows).empty:
            raise UnavailableError("every recording is excluded")
        if self.subject:
            rows = rows[rows["subject"] == find_name(self.subject, rows["subject"].unique())]
        if self.dose is not None:
            rows = rows[rows["recording"].isin(rows.loc[np.isclose(rows["dose"], self.dose), "recording"])]
        if rows.empty:
            raise UnavailableError("no analysed recording has the subject and dose of states.figures")
        return rows

    def with_chosen_first(self, rows: pd.DataFrame, by: str) -> list[tuple[str, pd.DataFrame]]:
        """Split rows by a column. The chosen subject leads, so that a figure with room for a few has it."""
        chosen = find_name(self.subject or "", rows["subject"].unique())
        groups = [(str(name), own) for name, own in rows.groupby(by, sort=False)]
        return sorted(groups, key=lambda group: group[1]["subject"].iloc[0] != chosen)

    def is_in_volts(self, windows: pd.DataFrame) -> bool:
        """Tell whether these windows' amplitudes are true voltages, as far as the measures of depth show."""
        return "suppression_ratio" not in windows or bool(windows["suppression_ratio"].notna().any())

    @cached_property
    def shown_components(self) -> list[str]:
        return [name for name in ("pc1", "pc2", "pc3") if name in self.clustered]

    @cached_property
    def _recordings(self) -> pd.DataFrame:
        return self.table("recordings").set_index("recording")

    def by_level(self, name: str) -> dict[str, pd.DataFrame]:
        """Split a table of means by condition. Windows between those of `states.conditions` are left out."""
        if not self.depth_labels:
            raise UnavailableError("states.depth is null")
        if (table := self.table(name)).empty:
            raise self.why_not("depth measures", "states")
        is_marked = table[EVENT_CONDITION] != MISSING
        groups = table[is_marked | (not is_marked.any())].groupby(["condition", EVENT_CONDITION], sort=False)
        return {", ".join(one for one in cells if one != MISSING) or MISSING: rows for cells, rows in groups}

    def title_of(self, recording: str) -> str:
        """Name a recording by its subject, and by its other labels too if the subject has several."""
        rows, row = self._recordings, self._recordings.loc[recording]
        return recording_title(row) if (rows["subject"] == row["subject"]).sum() > 1 else row["subject"]

    def covariate_labels(self, windows: pd.DataFrame) -> dict[str, str]:
        """Return the labels of the dose and the covariates that these windows have, by column."""
        labels = labels_of(BY_NAME, ["dose", *self.covariates])
        return {name: label for name, label in labels.items() if windows[name].notna().any()}

    @cached_property
    def clustered(self) -> pd.DataFrame:
        """The windows that have a state."""
        if (rows := self.windows.dropna(subset="state")).empty:
            raise self.why_not("states")
        return rows

    @cached_property
    def states(self) -> pd.DataFrame:
        """The rows of states.tsv, with a `colour`, a `mark` for hubs and the awake state, and a `label`."""
        table = self.table("states").set_index("state")
        if table.empty:
            raise self.why_not("states")
        marks = np.select([table["is_awake"].eq(True), table["centrality"] > 0], ["awake", "hub"], "")
        labels = [
            f"{state} ({mark})" if mark else str(state)
            for state, mark in zip(table.index, marks, strict=True)
        ]
        # Only its colour tells a state in some figures, so none may come twice.
        colours = list(PALETTE[: len(table)])
        if len(table) > len(PALETTE):
            colours = list(map(to_hex, colormaps["turbo"](np.linspace(0, 1, len(table)))))
        return table.assign(colour=colours, mark=marks, label=labels)
