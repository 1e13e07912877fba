"""The saved results as figures read them, and the choice of examples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.labels import find_channel
from hypnoflow.io.text import MISSING, find_name
from hypnoflow.plot.results import SavedResults
from hypnoflow.plot.style import BLUE, VERMILION, colours_of

PAGE_INCHES = 7.2
HARMONIC_COLOURS = {1: BLUE, 2: VERMILION}
_OF_PAIRS = ("coherence", "predicted_coherence")


@dataclass(frozen=True)
class Example:
    """One recording, and the channel of it that the example panels show."""

    row: pd.Series
    arrays: dict[str, np.ndarray]
    channel: int
    colour: str

    @property
    def title(self) -> str:
        labels = self.row[["subject", "run", "condition"]].items()
        return ", ".join(f"run {cell}" if name == "run" else cell for name, cell in labels if cell != MISSING)

    @property
    def channel_name(self) -> str:
        return str(self.arrays["channels"][self.channel])


@dataclass(frozen=True)
class Results(SavedResults):
    """One dataset's saved results of `ssvep`."""

    analysis = "ssvep"
    text_columns = ("stimulus", "side", "location", "term")
    bands: dict[str, tuple[float, float]]
    subject: str | None
    channel: str | None
    dose_stimulus: str | None = None
    stimulus: str | None = None

    @cached_property
    def recordings(self) -> pd.DataFrame:
        if (table := self.table("recordings")).empty:
            raise UnavailableError("every recording is excluded")
        return table

    @cached_property
    def power(self) -> pd.DataFrame:
        return self.table("power")

    @cached_property
    def colours(self) -> dict[str, str]:
        return colours_of(self.recordings["condition"])

    @cached_property
    def examples(self) -> list[Example]:
        """The example subject's control or first recording, and then its drug recording if it has one."""
        subjects = self.recordings["subject"]
        rows = self.recordings[subjects == (find_name(self.subject or "", subjects) or subjects.iloc[0])]
        controls = rows[rows["role"] == "control"]
        chosen = pd.concat(
            [(controls if len(controls) else rows).head(1), rows[rows["role"] == "drug"].head(1)]
        ).drop_duplicates("recording")
        shown = self.power[
            self.power["shown"]
            & (self.power["harmonic"] == 1)
            & self.power["recording"].isin(rows["recording"])
        ]
        ranked = [
            self.channel or "",
            *shown.groupby("channel")["snr_neighbours_db"].mean().sort_values(ascending=False).index,
        ]
        examples = []
        for _, row in chosen.iterrows():
            with np.load(self.maps / f"{row['recording']}.npz") as file:
                names = file["channels"].tolist()
                channel = next(found for name in ranked if (found := find_channel(name, names)))
                arrays = {name: file[name] for name in file if name not in _OF_PAIRS}
                examples.append(Example(row, arrays, names.index(channel), self.colours[row["condition"]]))
        return examples

    def of_pair(self, example: Example, stimulus: int, pair: int) -> list[np.ndarray]:
        """Return one pair's observed and predicted coherence. Those of all pairs are too large to keep."""
        with np.load(self.maps / f"{example.row['recording']}.npz") as file:
            return [file[name][stimulus, pair].copy() for name in _OF_PAIRS]

    def with_array(self, name: str, result: str) -> list[Example]:
        """Return the examples that have this array, or raise the reason why `result` is n/a."""
        if not (found := [one for one in self.examples if name in one.arrays]):
            raise self.why_not(result)
        return found

    def shown_stimulus(self, example: Example) -> int:
        """Return the index of the chosen stimulus, or else of the paper's, or else of the strongest."""
        names = example.arrays["stimuli"].tolist()
        if found := find_name(self.stimulus or self.dose_stimulus or "", names):
            return int(names.index(found))
        if self.stimulus:
            raise UnavailableError(
                f"{example.title} has no trials of '{self.stimulus}' (ssvep.figures.stimulus)"
            )
        return self.strongest_stimulus(example)

    def strongest_stimulus(self, example: Example) -> int:
        """Return the index of the stimulus with the most power, among those with the fewest tags."""
        rows = self.power[
            (self.power["recording"] == example.row["recording"])
            & self.power["shown"]
            & (self.power["harmonic"] == 1)
        ]
        means = rows.groupby("stimulus").agg(power=("power_db", "mean"), n_tags=("tag_hz", "nunique"))
        return int(
            example.arrays["stimuli"]
            .tolist()
            .index(means.sort_values(["n_tags", "power"], ascending=[True, False]).index[0])
        )
