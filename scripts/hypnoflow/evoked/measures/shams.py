"""The amplitudes of the mean response, taken again on sham responses of the same recording."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.trial_arrays import TrialArray, by_channels
from hypnoflow.dsp.windows import rms, sample_window
from hypnoflow.evoked.measures.amplitudes import SlowComponent, slow_component
from hypnoflow.evoked.measures.record import SHAM_CONTROL, Measures
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.pcist_settings import ShamSettings
from hypnoflow.evoked.plan.settings import MeasureSettings
from hypnoflow.evoked.shams import sham_signs, signed_means
from hypnoflow.group.controls import control_row


def measure_shams(
    trials: Trials,
    settings: MeasureSettings,
    measures: Measures,
    notes: Notes,
    rng: np.random.Generator,
    slow: SlowComponent | None = None,
) -> None:
    """Add the controls of the amplitudes, wherever those were measured.

    `slow` is what `measure_amplitudes` returned; without it the trials are low-passed here.
    """
    n_shams = settings.pcist.n_shams
    with notes.attempt("sham responses"):
        if _has_pcist(trials, settings.pcist):
            sham_signs(len(trials.eeg_uv), n_shams, rng)  # the stream's first signs are for PCIst
        sizes = {}
        if "early_rms_uv" in measures.of_channels:
            early = sample_window(trials.times_s, settings.amplitude.early_window)
            sizes["early_rms_uv"] = _of_shams(rms, trials.eeg_uv, early, n_shams, rng)
        if "slow_peak_uv" in measures.of_channels:
            slow_uv, searched = slow or slow_component(trials, settings.amplitude)
            sizes["slow_peak_uv"] = _of_shams(_largest, slow_uv, searched, n_shams, rng)
        for name, null in sizes.items():
            observed = measures.of_channels[name].mean()
            measures.controls.append(control_row(SHAM_CONTROL, name, observed, null.mean(axis=-1)))


def _of_shams(
    size_of: Callable[[np.ndarray], np.ndarray],
    trials: TrialArray,
    window: slice,
    n_shams: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Return the size of each sham in each channel."""
    signs = sham_signs(len(trials), n_shams, rng)
    return by_channels(lambda block: size_of(signed_means(block[..., window], signs)), trials)


def _largest(traces: np.ndarray) -> np.ndarray:
    return np.abs(traces).max(axis=-1)


def _has_pcist(trials: Trials, settings: ShamSettings) -> bool:
    with suppress(UnavailableError):
        for window in (settings.baseline, settings.response):
            sample_window(trials.times_s, window)
        return True
    return False
