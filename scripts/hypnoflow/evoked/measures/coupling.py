"""Connectivity: each channel's degree, by our one test of each pair and by the paper's rule."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.core.settings import Band, Window
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.windows import band_rows, sample_window
from hypnoflow.evoked.connectivity import connected_pairs, coupling_changes, degree, lagged_changes
from hypnoflow.evoked.edges import ValidCells
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.plan.settings import IspcSettings, WaveletSettings
from hypnoflow.group.controls import control_row

# Phases change slowly, so moments that lie closer than this add time and no information.
_STEP_S = 0.02


class Coupling:
    """Gathers the changes of coupling one frequency at a time, and then turns them into degrees."""

    def __init__(
        self,
        ispc: IspcSettings,
        wavelets: WaveletSettings,
        valid: ValidCells,
        swaps: np.ndarray,
        rng: np.random.Generator,
        scatter: Scatter = map,
    ) -> None:
        self._ispc, self._valid, self._swaps, self._rng = ispc, valid, swaps, rng
        self._baseline = sample_window(valid.times_s, wavelets.baseline)
        self._windows_s, self._bands = _windows_of(ispc), _bands_of(ispc, wavelets)
        self._windows = [sample_window(valid.times_s, one) for one in self._windows_s.values()]
        self._rows = {
            (when, suffix): _valid_rows(valid, band_hz, window_s)
            for when, window_s in self._windows_s.items()
            for suffix, band_hz in self._bands.items()
        }
        self._scatter = scatter
        self.by_paper: list[np.ndarray] = []
        self._sums: dict[tuple[str, str], np.ndarray] = {}
        self._connected: dict[tuple[str, str], tuple[np.ndarray, np.ndarray]] = {}
        """For each finished band, which pairs are connected, and what share of them is in each draw."""

    def add(self, row: int, phasors: np.ndarray) -> None:
        """Take in the phasors, trials × channels × times, of the next frequency."""
        levels = self._ispc.model_dump(include={"alpha", "conduction_alpha"})
        n_draws = len(self._swaps) - 1
        self.by_paper.append(
            coupling_changes(
                phasors,
                self._baseline,
                self._windows,
                n_draws=n_draws,
                rng=self._rng,
                scatter=self._scatter,
                **levels,
            )
        )
        for when, window in zip(self._windows_s, self._windows, strict=True):
            suffixes = [one for one in self._bands if row in self._rows[when, one]]
            if suffixes:
                after, before = self._moments(
                    *(self._valid.part_of(one, row) for one in (window, self._baseline))
                )
                changes = lagged_changes(
                    phasors[..., after], phasors[..., before], self._swaps, self._scatter
                )
                for suffix in suffixes:
                    self._gather((when, suffix), row, changes)

    def _gather(self, key: tuple[str, str], row: int, changes: np.ndarray) -> None:
        """Add to a band's sums. They grow with the square of the channels, so a finished band's are freed."""
        if key not in self._sums:
            self._sums[key] = np.zeros_like(changes)
        self._sums[key] += changes
        if row == self._rows[key][-1]:
            draws = connected_pairs(self._sums.pop(key), self._ispc.alpha)
            self._connected[key] = draws[0].copy(), draws.mean(axis=1)

    def report(self, measures: Measures, notes: Notes) -> None:
        """Add the degrees, by our test and by the paper's rule, to the measures."""
        every = np.array(self.by_paper)
        for suffix, band_hz in self._bands.items():
            with notes.attempt(_result_name(suffix)):
                by_paper = every[band_rows(self._valid.frequencies_hz, band_hz)].mean(axis=0)
                for when, changes in zip(self._windows_s, by_paper, strict=True):
                    measures.of_channels[f"degree_{when}{suffix}_paper"] = degree(changes)
                    measures.arrays |= {} if suffix else {f"ispc_{when}": changes}
                for when, window_s in self._windows_s.items():
                    self._valid.within(band_hz, window_s)
                    self._report_degree(when, suffix, measures)

    def _report_degree(self, when: str, suffix: str, measures: Measures) -> None:
        pairs, shares = self._connected[when, suffix]
        name, connected = f"degree_{when}{suffix}", squareform(pairs)
        measures.of_channels[name] = degree(connected)
        if not suffix:
            measures.arrays[f"connected_{when}"] = connected
            measures.controls.append(control_row("swapped windows", name, shares[0], shares[1:]))

    def _moments(self, window: slice, baseline: slice) -> list[np.ndarray]:
        """Return moments through a window, and as many from the middle of the baseline, as far apart."""
        times_s = self._valid.times_s
        n_moments = 1 + int((times_s[window.stop - 1] - times_s[window.start]) / _STEP_S)
        places = (np.arange(n_moments) + 0.5) / n_moments - 0.5
        length = window.stop - window.start
        return [
            ((one.start + one.stop) / 2 + places * min(length, one.stop - one.start)).astype(int)
            for one in (window, baseline)
        ]


class PaperCoupling:
    """Gathers the paper's masked changes of ISPC at the frequencies that a band holds, and no others."""

    def __init__(
        self,
        ispc: IspcSettings,
        wavelets: WaveletSettings,
        valid: ValidCells,
        streams: Callable[[str], np.random.Generator],
        scatter: Scatter = map,
    ) -> None:
        self._valid, self._streams = valid, streams
        self._windows_s, self._bands = _windows_of(ispc), _bands_of(ispc, wavelets)
        self._samples = [
            sample_window(valid.times_s, one) for one in (wavelets.baseline, *self._windows_s.values())
        ]
        self._test: dict[str, Any] = ispc.model_dump(include={"alpha", "conduction_alpha"}) | {
            "n_draws": wavelets.n_surrogates,
            "scatter": scatter,
        }
        self._wanted = {
            row
            for band_hz in self._bands.values()
            for window_s in self._windows_s.values()
            for row in _valid_rows(valid, band_hz, window_s)
        }
        self._changes: dict[int, np.ndarray] = {}

    def add(self, row: int, phasors: np.ndarray) -> None:
        """Take in the phasors, trials × channels × times, of the next frequency."""
        if row in self._wanted:
            # With a stream for each frequency, a band's degree does not depend on the other bands.
            rng = self._streams(f"ispc at {self._valid.frequencies_hz[row]:g} Hz")
            baseline, *windows = (self._valid.part_of(one, row) for one in self._samples)
            self._changes[row] = coupling_changes(phasors, baseline, windows, rng=rng, **self._test)

    def report(self, measures: Measures, notes: Notes) -> None:
        """Add the degrees to the measures."""
        for suffix, band_hz in self._bands.items():
            with notes.attempt(_result_name(suffix)):
                for place, (when, window_s) in enumerate(self._windows_s.items()):
                    rows, _ = self._valid.within(band_hz, window_s)
                    changes = np.mean([self._changes[row][place] for row in rows], axis=0)
                    name = f"degree_{when}{suffix}"
                    measures.of_channels |= dict.fromkeys((name, f"{name}_paper"), degree(changes))
                    if not suffix:
                        measures.arrays |= {f"ispc_{when}": changes, f"connected_{when}": changes > 0}


def _windows_of(ispc: IspcSettings) -> dict[str, Window]:
    return {"early": ispc.early_window, "late": ispc.late_window}


def _bands_of(ispc: IspcSettings, wavelets: WaveletSettings) -> dict[str, Band]:
    """Return each band by the suffix that it gives the name of a degree."""
    return {"": ispc.band} | {f"_{name}": band for name, band in wavelets.bands.items()}


def _result_name(suffix: str) -> str:
    return f"connectivity of the {suffix[1:]} band" if suffix else "connectivity"


def _valid_rows(valid: ValidCells, band_hz: Band, window_s: Window) -> list[int]:
    with suppress(UnavailableError):  # `report` gives the reason
        return valid.within(band_hz, window_s)[0].tolist()
    return []
