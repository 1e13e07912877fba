"""One pass over the wavelet frequencies, which yields power, ITPC and ISPC together."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.wavelets import frequency_grid, morlet_transform, unit_phasors
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked.connectivity import coupling_changes
from hypnoflow.evoked.locking import Locking, phase_locking, random_rotations
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.settings import FeatureSettings, IspcSettings
from hypnoflow.evoked.power import relative_power

Streams = Callable[[str], np.random.Generator]


@dataclass(frozen=True)
class Scan:
    """Power, phase locking and coupling at every wavelet frequency."""

    times_s: np.ndarray
    frequencies_hz: np.ndarray
    power_db: np.ndarray
    """Channels × frequencies × times, not masked."""
    power_significant: np.ndarray
    hf_trial_power: np.ndarray
    """Trials × channels × times: power over its baseline, summed over the HF band."""
    locking: list[Locking]
    coupling: np.ndarray | None
    """Frequencies × (early, late) × channels × channels."""


def scan_frequencies(
    trials: Trials, settings: FeatureSettings, ispc: IspcSettings | None, streams: Streams
) -> Scan:
    """Transform the trials one frequency at a time, and take all wavelet measures from each.

    Each measure has a random stream of its own, so that changing one leaves the others as they were.
    """
    wavelets, power = settings.wavelets, settings.power
    windows = [wavelets.baseline, wavelets.low_peak_window, settings.itpc.drop_window]
    windows += [power.band_window, power.hf_window, power.off_window, power.late_window]
    windows += [ispc.early_window, ispc.late_window] if ispc else []
    keep = sample_window(trials.times_s, (min(one[0] for one in windows), max(one[1] for one in windows)))
    times_s = trials.times_s[keep]
    baseline = sample_window(times_s, wavelets.baseline)
    searched = sample_window(times_s, settings.itpc.drop_window)
    ispc_windows = []
    with suppress(UnavailableError):
        ispc_windows = (
            [sample_window(times_s, one) for one in (ispc.early_window, ispc.late_window)] if ispc else []
        )
    frequencies_hz = frequency_grid(wavelets.frequencies, wavelets.step_hz, trials.facts.limits.top_hz)

    power_rng, ispc_rng = streams("power"), streams("ispc")
    rotations = random_rotations(wavelets.n_surrogates, len(trials.eeg_uv), streams("itpc"))
    hf_trial_power = np.zeros((*trials.eeg_uv.shape[:2], len(times_s)), dtype=np.float32)
    powers, locking, coupling = [], [], []
    transform = morlet_transform(trials.eeg_uv, trials.sfreq_hz, frequencies_hz, wavelets.cycles, keep)
    for frequency_hz, coefficients in zip(frequencies_hz, transform, strict=True):
        trial_power, phasors = np.abs(coefficients) ** 2, unit_phasors(coefficients)
        draws = wavelets.n_surrogates
        powers.append(relative_power(trial_power, baseline, alpha=power.alpha, n_draws=draws, rng=power_rng))
        if power.hf_band[0] - 1e-6 <= frequency_hz <= power.hf_band[1] + 1e-6:
            hf_trial_power += trial_power / trial_power[..., baseline].mean(axis=(0, 2), keepdims=True)
        locking.append(phase_locking(phasors, baseline, searched, rotations, settings.itpc.alpha))
        if ispc and ispc_windows:
            levels = {"alpha": ispc.alpha, "conduction_alpha": ispc.conduction_alpha}
            coupling.append(
                coupling_changes(phasors, baseline, ispc_windows, n_draws=draws, rng=ispc_rng, **levels)
            )
    return Scan(
        times_s=times_s,
        frequencies_hz=frequencies_hz,
        power_db=np.stack([one.db for one in powers], axis=1),
        power_significant=np.stack([one.significant for one in powers], axis=1),
        hf_trial_power=hf_trial_power,
        locking=locking,
        coupling=np.array(coupling) if coupling else None,
    )
