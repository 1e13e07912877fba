"""A cleaned recording, held as a linear map of the uncleaned one so that it is never stored twice."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import mne
import numpy as np

from hypnoflow.io.electrodes import measured_points_m
from hypnoflow.io.readers.on_demand import OnDemandRaw
from hypnoflow.io.signal import Signal


@dataclass(frozen=True)
class Mixing:
    """The channels of a cleaned recording, each a weighted sum of the recorded ones."""

    weights: np.ndarray
    """Shape (n_cleaned, n_recorded)."""
    channels: list[str]
    types: list[str]
    bads: list[str]
    points_m: np.ndarray
    """Shape (n_cleaned, 3), with x to the right, y to the front and z up. NaN where it is unknown."""
    contacts: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The contacts from which each bipolar or Laplacian channel of a shaft is made."""
    is_potential: bool = True

    @classmethod
    def unchanged(cls, signal: Signal, bads: list[str]) -> "Mixing":
        """Return the mixing that leaves a recording as it is."""
        points_m = measured_points_m(signal, signal.channels)
        types = signal.data.get_channel_types()
        return cls(np.eye(len(types)), signal.channels, types, list(dict.fromkeys(bads)), points_m)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Mixing":
        typed: dict[str, Any] = {
            name: np.array(fields[name], dtype=float) for name in ("weights", "points_m")
        }
        typed["contacts"] = {name: tuple(own) for name, own in fields["contacts"].items()}
        return cls(**(fields | typed))

    def rows(self, names: list[str]) -> list[int]:
        return [self.channels.index(name) for name in names]

    def of_types(self, types: tuple[str, ...]) -> list[str]:
        return [name for name, kind in zip(self.channels, self.types, strict=True) if kind in types]

    def good(self, names: list[str]) -> list[str]:
        return [name for name in names if name not in self.bads]

    def placed(self, names: list[str]) -> list[str]:
        """Return those of the channels whose position is known."""
        return [name for name in names if np.isfinite(self.points_m[self.channels.index(name)]).all()]

    def with_sums(self, targets: list[str], sources: list[str], weights: np.ndarray) -> "Mixing":
        """Return the mixing in which each target is replaced by a weighted sum of the sources."""
        combined = self.weights.copy()
        combined[self.rows(targets)] = weights @ self.weights[self.rows(sources)]
        return replace(self, weights=combined)


def mixed(signal: Signal, mixing: Mixing) -> Signal:
    """Return the cleaned recording. A continuous one's samples are still read on demand."""
    stored, info = signal.data, mne.create_info(mixing.channels, signal.sfreq_hz, mixing.types)
    info["bads"] = list(mixing.bads)
    for channel, point_m in zip(info["chs"], mixing.points_m, strict=True):
        channel["loc"][:3] = point_m
    with mne.use_log_level("ERROR"):
        if signal.kind == "continuous":
            data = _mixed_on_demand(stored, info, mixing.weights)
        elif signal.kind == "epochs":
            volts = np.empty((len(stored.events), len(mixing.weights), len(stored.times)))
            for number, own in enumerate(volts):
                own[:] = _weighted_sums(mixing.weights, stored.get_data("all", item=number)[0])
            data = mne.EpochsArray(volts, info, tmin=stored.tmin)
        else:
            data = mne.EvokedArray(_weighted_sums(mixing.weights, stored.data), info, stored.tmin)
    return replace(
        signal,
        data=data,
        contacts=mixing.contacts,
        is_potential=mixing.is_potential,
        cleaned_from=tuple(signal.channels),
        stated_band_hz=signal.passband_hz,
    )


def _mixed_on_demand(stored: Any, info: Any, weights: np.ndarray) -> OnDemandRaw:
    @lru_cache(maxsize=2)  # analyses ask for one channel after another, and each may need all
    def recorded(columns: tuple[int, ...], first: int, last: int) -> np.ndarray:
        return np.asarray(stored.get_data(list(columns), first, last))

    def read(rows: np.ndarray, first: int, last: int) -> np.ndarray:
        columns = np.flatnonzero(weights[rows].any(axis=0))
        return _weighted_sums(weights[np.ix_(rows, columns)], recorded(tuple(columns.tolist()), first, last))

    return OnDemandRaw(info, stored.n_times, read)


def _weighted_sums(weights: np.ndarray, volts: np.ndarray) -> np.ndarray:
    """Multiply, so that a missing sample spoils just the channels that are made from it."""
    is_missing = ~np.isfinite(volts)
    if not is_missing.any():
        return weights @ volts
    sums = weights @ np.where(is_missing, 0, volts)
    sums[(weights != 0).astype(np.float32) @ is_missing > 0] = np.nan
    return sums
