"""One recording's clean trials, as preprocessing hands them on."""

from dataclasses import asdict, dataclass
from pathlib import Path

import mne
import numpy as np

from hypnoflow.evoked.plan.windows import Limits
from hypnoflow.io.json_files import read_json, write_json

_FIF = "trials-epo.fif"
_ABOUT = "about.json"


@dataclass(frozen=True)
class TrialFacts:
    """What preprocessing did to a recording, as far as the measures must know."""

    is_average: bool
    bad_channels: list[str]
    n_rejected: int
    limits: Limits
    low_pass_hz: float | None
    filter_order: int
    recorded_hz: float
    stimulus_duration_s: float
    positions_m: dict[str, list[float]]
    offset_window_s: tuple[float, float] | None = None
    """The window whose mean was subtracted from each trial."""
    ringing_s: float = 0.0
    """How far into a trial the high-pass rings from either end; 0 unless trials were cut before filtering."""


@dataclass(frozen=True)
class Trials:
    """The clean trials of one recording."""

    eeg_uv: np.ndarray
    """Trials × channels × times. An average is one trial."""
    whisker: np.ndarray | None
    """Trials × times, in the channel's own unit."""
    channels: list[str]
    times_s: np.ndarray
    facts: TrialFacts

    @property
    def sfreq_hz(self) -> float:
        return float((len(self.times_s) - 1) / (self.times_s[-1] - self.times_s[0]))

    def save(self, folder: Path) -> None:
        values, names, types = self.eeg_uv * 1e-6, list(self.channels), ["eeg"] * len(self.channels)
        if self.whisker is not None:
            values = np.concatenate([values, self.whisker[:, np.newaxis]], axis=1)
            names, types = [*names, "whisker angle"], [*types, "misc"]
        info = mne.create_info(names, self.sfreq_hz, types)
        mne.EpochsArray(values, info, tmin=self.times_s[0], verbose="ERROR").save(
            folder / _FIF, verbose="ERROR"
        )
        write_json(folder / _ABOUT, asdict(self.facts))

    @classmethod
    def load(cls, folder: Path) -> "Trials":
        about = read_json(folder / _ABOUT)
        epochs = mne.read_epochs(folder / _FIF, verbose="ERROR")
        n_eeg = epochs.get_channel_types().count("eeg")
        values = epochs.get_data(copy=False)
        return cls(
            eeg_uv=values[:, :n_eeg] * 1e6,
            whisker=values[:, n_eeg] if values.shape[1] > n_eeg else None,
            channels=epochs.ch_names[:n_eeg],
            times_s=epochs.times,
            facts=TrialFacts(**about | {"limits": Limits(**about["limits"])}),
        )
