"""Measures of the voltage itself: its spectrum, and the similarity of halves."""

import math

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.notices import Fallback
from hypnoflow.dsp.filters import low_pass_power_gain
from hypnoflow.dsp.trial_arrays import by_channels, channel_blocks
from hypnoflow.dsp.windows import band_rows, sample_window
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.settings import AmplitudeSettings, SpectrumSettings
from hypnoflow.evoked.plan.windows import slope_band
from hypnoflow.evoked.similarity import response_similarity
from hypnoflow.evoked.spectrum import periodograms, spectral_exponent
from hypnoflow.io.labels import find_channel

_TOLERATED_SLOPE_OF_FILTER = -0.2


def measure_spectrum(
    trials: Trials, settings: SpectrumSettings, measures: Measures, adapter: Adapter
) -> None:
    """Add the spontaneous spectrum and its exponent to the measures."""
    window, segments = sample_window(trials.times_s, settings.window), trials.eeg_uv
    if settings.pair:
        pair = [find_channel(name, trials.channels) for name in settings.pair]
        problem = f"{' and '.join(settings.pair)} are not both good channels"
        if pair[0] and pair[1]:
            first, second = (segments[:, trials.channels.index(name)] for name in (pair[0], pair[1]))
            segments = (first - second)[:, np.newaxis]
        elif any(find_channel(name, trials.facts.bad_channels) for name in settings.pair):
            # Another derivation would not be comparable with the other recordings' pair.
            raise UnavailableError(f"evoked.spectrum.pair: {problem}")
        else:
            adapter.adapt("spectrum.pair", problem, Fallback.ALL_CHANNELS)
    power = np.zeros(1)
    for block in channel_blocks(segments):
        frequencies_hz, own = periodograms(block[..., window], trials.sfreq_hz, taper=settings.taper)
        power = power + own.sum(axis=1)
    low_hz, high_hz = trials.facts.limits.passband_hz
    shown = band_rows(frequencies_hz, (max(low_hz, 1e-3), min(high_hz, trials.facts.limits.top_hz)))
    frequencies_hz, power = frequencies_hz[shown], power[:, shown] / segments.shape[1]
    measures.arrays |= {
        "spontaneous_uv": segments[:, 0][0, window],
        "spectrum_hz": frequencies_hz,
        "spectrum_uv2": power.mean(axis=0),
        "spectrum_sem_uv2": power.std(axis=0, ddof=1) / math.sqrt(len(power)),
    }
    fit_band = slope_band(settings.fit_band, trials.facts.limits, adapter)
    exponent = spectral_exponent(frequencies_hz, power.mean(axis=0), fit_band)
    measures.of_recording["spectral_exponent"] = exponent
    if low_pass_hz := trials.facts.low_pass_hz:
        gain = low_pass_power_gain(
            frequencies_hz, trials.facts.recorded_hz, low_pass_hz, trials.facts.filter_order
        )
        bend = spectral_exponent(frequencies_hz, gain, fit_band)
        if bend < _TOLERATED_SLOPE_OF_FILTER:
            adapter.notes.notice(
                f"the low-pass adds {bend:.1f} to the spectral exponent; raise evoked.bandpass"
            )


def measure_halves(trials: Trials, settings: AmplitudeSettings, measures: Measures) -> None:
    """Add the similarity of the earlier and the later trials' mean responses to the measures."""
    window = sample_window(trials.times_s, settings.similarity_window)
    first, second = by_channels(
        lambda block: np.array([half.mean(axis=0) for half in np.array_split(block[..., window], 2)]),
        trials.eeg_uv,
    )
    measures.of_recording["split_half_r"] = response_similarity(first, second)
    measures.arrays |= {"halves_uv": np.array([first, second]), "halves_times_s": trials.times_s[window]}
