"""One pass over the wavelet frequencies, which yields power, ITPC and ISPC together."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.settings import Window
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.wavelets import frequency_grid
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked.bootstrap import bootstrapped_locking, bootstrapped_power, resampling_weights
from hypnoflow.evoked.edges import ValidCells
from hypnoflow.evoked.locking import Locking, phase_locking, random_rotations
from hypnoflow.evoked.measures.coupling import Coupling, PaperCoupling
from hypnoflow.evoked.measures.transform import powers_and_phasors
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.settings import IspcSettings, MeasureSettings
from hypnoflow.evoked.power import mean_as_ratios, relative_power
from hypnoflow.study.procedure import Procedure

Streams = Callable[[str], np.random.Generator]
_FEWEST_MOMENTS = 6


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
    """Trials × channels × times: power over its baseline, summed over the HF band; 0 if no test needs it."""
    locking: list[Locking]
    coupling: np.ndarray | None
    """The paper's masked changes of ISPC: frequencies × (early, late) × channels × channels."""
    valid: ValidCells = field(default_factory=ValidCells.empty)
    pairs: Coupling | PaperCoupling | None = None
    procedure: Procedure = "calibrated"

    def mean_db(self, values_db: np.ndarray, axis: int) -> np.ndarray:
        """Average powers that are given in dB. The paper averages them as ratios, and we as they are."""
        return mean_as_ratios(values_db, axis) if self.procedure == "paper" else values_db.mean(axis=axis)


def scan_frequencies(
    trials: Trials,
    settings: MeasureSettings,
    ispc: IspcSettings | None,
    streams: Streams,
    procedure: Procedure = "calibrated",
    scatter: Scatter = map,
) -> Scan:
    """Transform the trials one frequency at a time, and take all wavelet measures from each.

    Each measure has a random stream of its own, so that changing one leaves the others as they were.
    """
    wavelets, power = settings.wavelets, settings.power
    windows = [wavelets.baseline, wavelets.low_peak_window, settings.itpc.drop_window]
    windows += [power.band_window, power.hf_window, power.off_window, power.late_window]
    windows += [ispc.early_window, ispc.late_window] if ispc else []
    span = sample_window(trials.times_s, (min(one[0] for one in windows), max(one[1] for one in windows)))
    frequencies_hz = frequency_grid(wavelets.frequencies, wavelets.step_hz, trials.facts.limits.top_hz)
    keep = _thinned(span, trials, windows, frequencies_hz[-1], wavelets.time_step)
    times_s = trials.times_s[keep]
    baseline = sample_window(times_s, wavelets.baseline)
    searched = sample_window(times_s, settings.itpc.drop_window)

    valid = ValidCells.of(frequencies_hz, times_s, wavelets.cycles, trials.facts.limits.epoch_s, baseline)
    is_by_paper, draws, n_trials = procedure == "paper", wavelets.n_surrogates, len(trials.eeg_uv)
    coupling: Coupling | PaperCoupling | None = None
    with suppress(UnavailableError):
        if ispc and is_by_paper:
            coupling = PaperCoupling(ispc, wavelets, valid, streams, scatter)
        elif ispc:
            swaps = streams("swaps").random((1 + draws, n_trials)) < 0.5
            swaps[0] = False
            coupling = Coupling(ispc, wavelets, valid, swaps, streams("ispc"), scatter)

    power_rng = streams("power")
    rotations = random_rotations(draws, n_trials, streams("itpc"))
    weights = resampling_weights(draws, n_trials, streams("bootstrap"))
    hf_trial_power = np.zeros((trials.eeg_uv.shape[1], n_trials, len(times_s)), np.float32).swapaxes(0, 1)
    powers, locking = [], []
    transform = powers_and_phasors(trials, frequencies_hz, wavelets.cycles, keep, scatter)
    for row, (frequency_hz, (trial_power, phasors)) in enumerate(zip(frequencies_hz, transform, strict=True)):
        quiet = valid.part_of(baseline, row)
        if is_by_paper:
            powers.append(bootstrapped_power(trial_power, quiet, weights, power.alpha))
            locking.append(bootstrapped_locking(phasors, quiet, weights, settings.itpc.alpha))
        else:
            powers.append(relative_power(trial_power, quiet, alpha=power.alpha, n_draws=draws, rng=power_rng))
            locking.append(phase_locking(phasors, quiet, searched, rotations, settings.itpc.alpha, scatter))
        is_hf = power.hf_band[0] - 1e-6 <= frequency_hz <= power.hf_band[1] + 1e-6 and valid.mask[row].any()
        if is_hf and (power.familywise or not is_by_paper):
            hf_trial_power += trial_power / trial_power[..., quiet].mean(axis=(0, 2), keepdims=True)
        if coupling:
            coupling.add(row, phasors)
    return Scan(
        times_s=times_s,
        frequencies_hz=frequencies_hz,
        power_db=np.stack([one.db for one in powers], axis=1),
        power_significant=np.stack([one.significant for one in powers], axis=1) & valid.mask,
        hf_trial_power=hf_trial_power,
        locking=locking,
        coupling=np.array(coupling.by_paper) if isinstance(coupling, Coupling) else None,
        valid=valid,
        pairs=coupling,
        procedure=procedure,
    )


def _thinned(
    span: slice, trials: Trials, windows: list[Window], top_hz: float, step_s: float | None
) -> slice:
    """Return every nth sample of a span, so that even the shortest window or cycle keeps several.

    Each lies in the middle of its step from the stimulus, or the means over windows would come too early.
    """
    if not step_s:
        return span
    shortest_s = min(1 / top_hz, *(stop_s - start_s for start_s, stop_s in windows))
    step = max(1, int(trials.sfreq_hz * min(step_s, shortest_s / _FEWEST_MOMENTS) + 1e-6))
    middle = round(-trials.times_s[0] * trials.sfreq_hz) + (step - 1) // 2
    return slice(span.start + (middle - span.start) % step, span.stop, step)
