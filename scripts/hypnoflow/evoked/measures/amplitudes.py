"""The size of the early response and of the slow component."""

from functools import partial

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes, span
from hypnoflow.core.settings import Window
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.filters import butterworth
from hypnoflow.dsp.trial_arrays import TrialArray, by_channels, channel_blocks
from hypnoflow.dsp.windows import rms, sample_window
from hypnoflow.evoked.amplitude import absolute_peak
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.settings import AmplitudeSettings
from hypnoflow.io.scratch import set_aside
from hypnoflow.study.procedure import Procedure

SlowComponent = tuple[TrialArray, slice]


def measure_amplitudes(
    trials: Trials,
    settings: AmplitudeSettings,
    measures: Measures,
    notes: Notes,
    procedure: Procedure = "calibrated",
    scatter: Scatter = map,
) -> SlowComponent | None:
    """Add the size of the early response and of the slow component to the measures, and return the latter."""
    times_s, slow = trials.times_s, None
    with notes.attempt("early response"):
        early = sample_window(times_s, settings.early_window)
        measures.of_channels["early_rms_uv"] = rms(trials.evoked_uv[:, early])
    with notes.attempt("slow component"):
        slow_uv, searched = slow = slow_component(trials, settings, scatter)
        mean_uv = by_channels(lambda block: block[..., searched].mean(axis=0), slow_uv, axis=0)
        peak_uv, latency_s = absolute_peak(mean_uv, times_s[searched])
        measures.of_channels |= {"slow_peak_uv": peak_uv, "slow_latency_s": latency_s}
        if not trials.facts.is_average:
            with notes.attempt("slow RMS"):
                measure = _plain_slow_rms_uv if procedure == "paper" else _slow_rms_uv
                measures.of_channels |= measure(trials, slow_uv, settings)
    return slow


def slow_component(trials: Trials, settings: AmplitudeSettings, scatter: Scatter = map) -> SlowComponent:
    """Return the low-passed trials, and the valid samples in which their peak is sought."""
    if settings.slow_hz >= trials.sfreq_hz / 2:
        raise UnavailableError("evoked.amplitude.slow_hz is not below the Nyquist frequency")
    if settings.slow_hz <= (high_pass_hz := trials.facts.limits.passband_hz[0]):
        raise UnavailableError(f"the recording's high-pass at {high_pass_hz:g} Hz has removed it")
    (start_s, stop_s), wanted = _clear_of_edges(trials, settings), settings.slow_peak_window
    searched = (max(start_s, wanted[0]), min(stop_s, wanted[1]))
    if searched[1] - searched[0] < (wanted[1] - wanted[0]) / 2:
        raise _too_short(trials, wanted)
    low_pass = partial(
        butterworth,
        sfreq_hz=trials.sfreq_hz,
        low_hz=None,
        high_hz=settings.slow_hz,
        order=settings.slow_order,
    )
    blocks = scatter(low_pass, channel_blocks(trials.eeg_uv))
    slow_uv = set_aside((one for block in blocks for one in block.swapaxes(0, 1)), trials.eeg_uv.shape)
    return slow_uv, sample_window(trials.times_s, searched)


def _plain_slow_rms_uv(
    trials: Trials, slow_uv: TrialArray, settings: AmplitudeSettings
) -> dict[str, np.ndarray]:
    """Return the slow RMS after the stimulus and in the whole baseline, as the paper does."""
    windows = {"slow_rms_uv": settings.slow_window, "slow_baseline_rms_uv": settings.slow_baseline}
    samples = [sample_window(trials.times_s, window) for window in windows.values()]
    sizes_uv = by_channels(
        lambda block: np.array([rms(block[..., one]).mean(axis=0) for one in samples]), slow_uv
    )
    return dict(zip(windows, sizes_uv, strict=True))


def _slow_rms_uv(trials: Trials, slow_uv: TrialArray, settings: AmplitudeSettings) -> dict[str, np.ndarray]:
    """Return the slow RMS after the stimulus, and that of the same windows moved into the baseline.

    An RMS grows with the length of its window, and with its distance from the window whose mean was
    subtracted. So only windows of the same length, at the same distance, can be compared.
    """
    (first_s, last_s), (start_s, stop_s) = _clear_of_edges(trials, settings), settings.slow_window
    width_s, offset = stop_s - start_s, trials.facts.offset_window_s
    least_shift_s = stop_s - settings.slow_baseline[1]
    offset = offset and (max(offset[0], first_s + least_shift_s), offset[1])
    most_shift_s = min(start_s - settings.slow_baseline[0], min(start_s, *offset or [start_s]) - first_s)
    if (
        most_shift_s < least_shift_s - 1e-9
        or stop_s > last_s
        or (offset and offset[1] - offset[0] < width_s / 2)
    ):
        raise _too_short(trials, settings.slow_baseline)

    def shifted_rms(eeg_uv: np.ndarray, own_uv: np.ndarray, shift_s: float) -> float:
        def moved(window: Window) -> slice:
            return sample_window(trials.times_s, (window[0] - shift_s, window[1] - shift_s))

        level_uv = eeg_uv[:, moved(offset)].mean(axis=-1, keepdims=True) if offset else 0
        return float(rms(own_uv[:, moved(settings.slow_window)] - level_uv).mean())

    shifts_s = [0, *np.arange(least_shift_s, most_shift_s + 1e-6, width_s)]
    channels = ((trials.eeg_uv[:, one], slow_uv[:, one]) for one in range(slow_uv.shape[1]))
    sizes_uv = np.array([[shifted_rms(*own, shift_s) for shift_s in shifts_s] for own in channels])
    return {"slow_rms_uv": sizes_uv[:, 0], "slow_baseline_rms_uv": sizes_uv[:, 1:].mean(axis=1)}


def _clear_of_edges(trials: Trials, settings: AmplitudeSettings) -> Window:
    margin_s = max(trials.facts.ringing_s, 0.5 / settings.slow_hz)
    return trials.times_s[0] + margin_s, trials.times_s[-1] - margin_s


def _too_short(trials: Trials, window: Window) -> UnavailableError:
    remedy = (
        "; if the file is filtered already, set evoked.bandpass to null" if trials.facts.ringing_s else ""
    )
    return UnavailableError(
        f"filters distort the ends of the trials, which leaves too little of {span(window, 's')}{remedy}"
    )
