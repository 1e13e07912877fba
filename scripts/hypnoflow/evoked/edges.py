"""The moments and frequencies of a wavelet transform that the ends of a trial leave valid."""

from dataclasses import dataclass

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import band_rows, sample_window

# In SDs of a wavelet's envelope. At two, the step at a trial's end still leaks slow power into fast bands.
_REACH_SD = 3


@dataclass(frozen=True)
class ValidCells:
    """Where a wavelet lies inside the trial, at frequencies for which half of the baseline does too."""

    frequencies_hz: np.ndarray
    times_s: np.ndarray
    mask: np.ndarray
    """Frequencies × times."""

    @classmethod
    def empty(cls) -> "ValidCells":
        return cls(np.empty(0), np.empty(0), np.empty((0, 0), bool))

    @classmethod
    def of(
        cls,
        frequencies_hz: np.ndarray,
        times_s: np.ndarray,
        n_cycles: float,
        epoch_s: tuple[float, float],
        baseline: slice,
    ) -> "ValidCells":
        reach_s = _REACH_SD * n_cycles / (2 * np.pi * frequencies_hz[:, np.newaxis])
        mask = (times_s >= epoch_s[0] + reach_s) & (times_s <= epoch_s[1] - reach_s)
        return cls(frequencies_hz, times_s, mask & (mask[:, baseline].mean(axis=1, keepdims=True) >= 0.5))

    def part_of(self, window: slice, row: int) -> slice:
        """Return the valid part of a window at one frequency, or the whole window if none is valid."""
        valid = window.start + np.flatnonzero(self.mask[row, window])
        return slice(valid[0], valid[-1] + 1) if valid.size else window

    def within(self, band_hz: tuple[float, float], window_s: tuple[float, float]) -> tuple[np.ndarray, slice]:
        """Return the rows of a band and the samples of a window that are valid together.

        Raise UnavailableError unless at least half of the band is valid in at least half of the window.
        """
        rows, window = band_rows(self.frequencies_hz, band_hz), sample_window(self.times_s, window_s)
        kept = rows[self.mask[rows, window].mean(axis=1) >= 0.5]
        if len(kept) < len(rows) / 2:
            raise UnavailableError(
                f"wavelets of {band_hz[0]:g} to {band_hz[1]:g} Hz reach past the ends of these short trials"
            )
        return kept, self.part_of(window, kept[0])
