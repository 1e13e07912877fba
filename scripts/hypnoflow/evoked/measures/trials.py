"""One recording's clean trials, as preprocessing hands them on."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from hypnoflow.dsp.blocks import slices_of
from hypnoflow.dsp.trial_arrays import LazyTrials, TrialArray, by_channels
from hypnoflow.evoked.plan.windows import Limits
from hypnoflow.evoked.shams import signed_means
from hypnoflow.io.json_files import read_json, write_json

_ARRAYS = "trials.npz"
_VOLTS = "volts.npy"
_ABOUT = "about.json"
_SHAM_VALUES_AT_ONCE = 8_000_000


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

    eeg_uv: TrialArray
    """Trials × channels × times. An average is one trial."""
    whisker: np.ndarray | None
    """Trials × times, in the channel's own unit."""
    channels: list[str]
    times_s: np.ndarray
    facts: TrialFacts

    @property
    def sfreq_hz(self) -> float:
        return float((len(self.times_s) - 1) / (self.times_s[-1] - self.times_s[0]))

    @cached_property
    def evoked_uv(self) -> np.ndarray:
        """The mean response, as channels × times."""
        return by_channels(lambda block: block.mean(axis=0), self.eeg_uv, axis=0)

    def shams(self, signs: np.ndarray, window: slice) -> Iterator[np.ndarray]:
        """Yield the sham responses that these signs give, some at a time, as shams × channels × times."""
        at_once = _SHAM_VALUES_AT_ONCE // (self.eeg_uv.shape[1] * len(self.times_s[window]))

        def means(own: np.ndarray, block: np.ndarray) -> np.ndarray:
            return signed_means(block[..., window], own)

        for some in slices_of(len(signs), at_once):
            yield by_channels(partial(means, signs[some]), self.eeg_uv)

    def save(self, folder: Path) -> None:
        """Write the trials in single precision. NumPy's format spares the next step the import of MNE."""
        n_trials, n_channels, n_times = self.eeg_uv.shape
        with (folder / _VOLTS).open("wb") as file:
            header = {"descr": "<f4", "fortran_order": False, "shape": (n_channels, n_trials, n_times)}
            np.lib.format.write_array_header_1_0(file, header)
            for channel in range(n_channels):
                file.write((self.eeg_uv[:, channel] * 1e-6).astype("<f4").tobytes())
        arrays = {"sfreq_hz": self.sfreq_hz} | ({} if self.whisker is None else {"whisker": self.whisker})
        np.savez(
            folder / _ARRAYS,
            allow_pickle=False,
            channels=np.array(self.channels),
            first_sample=round(self.times_s[0] * self.sfreq_hz),
            **{name: np.asarray(values, np.float32) for name, values in arrays.items()},
        )
        write_json(folder / _ABOUT, asdict(self.facts) | {"n_trials": n_trials})

    @classmethod
    def open(cls, folder: Path) -> "Trials":
        """Return the trials of a folder, whose samples stay in their file until they are asked for."""
        about = read_json(folder / _ABOUT)
        about.pop("n_trials", None)
        with np.load(folder / _ARRAYS) as file:
            # Version 2 kept the samples among the other arrays.
            eeg_uv = file["volts"].astype(float) * 1e6 if "volts" in file else _stored_uv(folder / _VOLTS)
            return cls(
                eeg_uv=eeg_uv,
                whisker=file["whisker"].astype(float) if "whisker" in file else None,
                channels=file["channels"].tolist(),
                times_s=(file["first_sample"] + np.arange(eeg_uv.shape[-1])) / float(file["sfreq_hz"]),
                facts=TrialFacts(**about | {"limits": Limits(**about["limits"])}),
            )

    @classmethod
    def load(cls, folder: Path) -> "Trials":
        return cls.open(folder).in_memory()

    def in_memory(self) -> "Trials":
        return replace(self, eeg_uv=np.asarray(self.eeg_uv))


def _stored_uv(file: Path) -> LazyTrials:
    # The file is not read through its map, whose pages would count as the job's memory.
    mapped = np.load(file, mmap_mode="r")
    (n_channels, n_trials, n_times), offset = mapped.shape, mapped.offset

    def read(channel: int) -> np.ndarray:
        volts = np.fromfile(file, "<f4", n_trials * n_times, offset=offset + 4 * channel * n_trials * n_times)
        return np.multiply(volts, 1e6, dtype=float).reshape(n_trials, n_times)

    return LazyTrials((n_trials, n_channels, n_times), read)


def n_single_trials(folder: Path) -> int | None:
    """Return how many trials a folder holds, without loading them; or None if it holds an average."""
    about = read_json(folder / _ABOUT)
    return None if about["is_average"] else about["n_trials"]
