"""One pass over the wavelet frequencies, which yields power, ITPC and ISPC together."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.wavelets import frequency_grid, morlet_transform, unit_phasors
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked.edges import ValidCells
from hypnoflow.evoked.locking import Locking, phase_locking, random_rotations
from hypnoflow.evoked.measures.coupling import Coupling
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
    """False wherever a wavelet reaches past the ends of the trial."""
    hf_trial_power: np.ndarray
    """Trials × channels × times: power over its baseline, summed over the HF band."""
    locking: list[Locking]
    coupling: np.ndarray | None
    """The paper's masked changes of ISPC: frequencies × (early, late) × channels × channels."""
    valid: ValidCells = field(default_factory=ValidCells.empty)
    pairs: Coupling | None = None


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
    frequencies_hz = frequency_grid(wavelets.frequencies, wavelets.step_hz, trials.facts.limits.top_hz)

    valid = ValidCells.of(frequencies_hz, times_s, wavelets.cycles, trials.facts.limits.epoch_s, baseline)
    coupling = None
    if ispc:
        swaps = streams("swaps").random((1 + wavelets.n_surrogates, len(trials.eeg_uv))) < 0.5
        swaps[0] = False
        with suppress(UnavailableError):
            coupling = Coupling(ispc, wavelets, valid, swaps, streams("ispc"))

    power_rng = streams("power")
    rotations = random_rotations(wavelets.n_surrogates, len(trials.eeg_uv), streams("itpc"))
    hf_trial_power = np.zeros((*trials.eeg_uv.shape[:2], len(times_s)), dtype=np.float32)
    powers, locking = [], []
    transform = morlet_transform(trials.eeg_uv, trials.sfreq_hz, frequencies_hz, wavelets.cycles, keep)
    for row, (frequency_hz, coefficients) in enumerate(zip(frequencies_hz, transform, strict=True)):
        trial_power, phasors = np.abs(coefficients) ** 2, unit_phasors(coefficients)
        draws, quiet = wavelets.n_surrogates, valid.part_of(baseline, row)
        powers.append(relative_power(trial_power, quiet, alpha=power.alpha, n_draws=draws, rng=power_rng))
        if power.hf_band[0] - 1e-6 <= frequency_hz <= power.hf_band[1] + 1e-6 and valid.mask[row].any():
            hf_trial_power += trial_power / trial_power[..., quiet].mean(axis=(0, 2), keepdims=True)
        locking.append(phase_locking(phasors, quiet, searched, rotations, settings.itpc.alpha))
        if coupling:
            coupling.add(row, phasors)
    return Scan(
        times_s=times_s,
        frequencies_hz=frequencies_hz,
        power_db=np.stack([one.db for one in powers], axis=1),
        power_significant=np.stack([one.significant for one in powers], axis=1) & valid.mask,
        hf_trial_power=hf_trial_power,
        locking=locking,
        coupling=np.array(coupling.by_paper) if coupling else None,
        valid=valid,
        pairs=coupling,
    )
