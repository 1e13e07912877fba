"""The saved results as figures read them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hypnoflow.plot.results import SavedResults
from hypnoflow.plot.style import PALETTE
from hypnoflow.states.measures.record import Space

MOST_PANELS = 12


@dataclass(frozen=True)
class Results(SavedResults):
    """One dataset's saved results of `states`."""

    analysis = "states"
    text_columns = ("template",)

    @cached_property
    def space(self) -> Space:
        if (space := Space.load(self.maps)) is None:
            raise self.why_not("states")
        return space

    @cached_property
    def windows(self) -> pd.DataFrame:
        return self.table("windows")

    @cached_property
    def clustered(self) -> pd.DataFrame:
        """The windows that have a state."""
        if (rows := self.windows.dropna(subset="state")).empty:
            raise self.why_not("states")
        return rows

    @cached_property
    def states(self) -> pd.DataFrame:
        """The rows of states.tsv, with a `colour`, and a `label` that marks hubs and the awake state."""
        table = self.table("states").set_index("state")
        if table.empty:
            raise self.why_not("states")
        marks = np.select([table["is_awake"].eq(True), table["centrality"] > 0], [" (awake)", " (hub)"], "")
        labels = [f"{state}{mark}" for state, mark in zip(table.index, marks, strict=True)]
        return table.assign(
            colour=[PALETTE[index % len(PALETTE)] for index in range(len(table))], label=labels
        )
