"""Measures of the voltage itself: spectrum, similarity of halves and PCIst."""

import math

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.dsp.filters import low_pass_power_gain
from hypnoflow.dsp.windows import band_rows, sample_window
from hypnoflow.evoked.complexity import Complexity, calibrate_min_snr, pcist, sliding_windows
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.settings import AmplitudeSettings, PcistSettings, SpectrumSettings
from hypnoflow.evoked.similarity import response_similarity
from hypnoflow.evoked.spectrum import periodograms, spectral_exponent
from hypnoflow.io.signal import find_channel

_TOLERATED_SLOPE_OF_FILTER = -0.2


def measure_spectrum(
    trials: Trials, settings: SpectrumSettings, measures: Measures, adapter: Adapter
) -> None:
    """Add the spontaneous spectrum and its exponent to the measures."""
    segments = trials.eeg_uv[..., sample_window(trials.times_s, settings.window)]
    if settings.pair:
        pair = [find_channel(name, trials.channels) for name in settings.pair]
        problem = f"{' and '.join(settings.pair)} are not both good channels"
        if pair[0] and pair[1]:
            first, second = (segments[:, [trials.channels.index(name)]] for name in (pair[0], pair[1]))
            segments = first - second
        elif any(find_channel(name, trials.facts.bad_channels) for name in settings.pair):
            # Another derivation would not be comparable with the other recordings' pair.
            raise UnavailableError(f"evoked.spectrum.pair: {problem}")
        else:
            adapter.adapt("spectrum.pair", problem, "averaging the spectra of all channels")
    frequencies_hz, power = periodograms(segments, trials.sfreq_hz, taper=settings.taper)
    shown = band_rows(frequencies_hz, (1e-3, trials.facts.limits.top_hz))
    frequencies_hz, power = frequencies_hz[shown], power.mean(axis=1)[:, shown]
    measures.arrays |= {
        "spontaneous_uv": segments[0, 0],
        "spectrum_hz": frequencies_hz,
        "spectrum_uv2": power.mean(axis=0),
        "spectrum_sem_uv2": power.std(axis=0, ddof=1) / math.sqrt(len(power)),
    }
    exponent = spectral_exponent(frequencies_hz, power.mean(axis=0), settings.fit_band)
    measures.of_recording["spectral_exponent"] = exponent
    if low_pass_hz := trials.facts.low_pass_hz:
        gain = low_pass_power_gain(
            frequencies_hz, trials.facts.recorded_hz, low_pass_hz, trials.facts.filter_order
        )
        bend = spectral_exponent(frequencies_hz, gain, settings.fit_band)
        if bend < _TOLERATED_SLOPE_OF_FILTER:
            adapter.notes.notice(
                f"the low-pass adds {bend:.1f} to the spectral exponent; raise evoked.bandpass"
            )


def measure_halves(trials: Trials, settings: AmplitudeSettings, measures: Measures) -> None:
    """Add the similarity of the earlier and the later trials' mean responses to the measures."""
    window = sample_window(trials.times_s, settings.similarity_window)
    first, second = (half.mean(axis=0) for half in np.array_split(trials.eeg_uv[..., window], 2))
    measures.of_recording["split_half_r"] = response_similarity(first, second)
    measures.arrays |= {"halves_uv": np.array([first, second]), "halves_times_s": trials.times_s[window]}


def measure_complexity(
    trials: Trials, settings: PcistSettings, measures: Measures, notes: Notes, rng: np.random.Generator
) -> None:
    """Add PCIst, its course over time and the calibration of its SNR to the measures."""
    evoked_uv, times_s = trials.eeg_uv.mean(axis=0), trials.times_s
    scoring = settings.model_dump(include={"k", "max_var", "n_steps"})

    def complexity(response: tuple[float, float]) -> Complexity:
        for window in (settings.baseline, response):
            sample_window(times_s, window)
        return pcist(
            evoked_uv,
            times_s,
            response=response,
            **settings.model_dump(include={"baseline", "min_snr"}),
            **scoring,
        )

    with notes.attempt("PCIst"):
        headline = complexity(settings.response)
        measures.of_recording |= {"pcist": headline.value, "pcist_components": headline.n_components}
        measures.arrays |= {
            "components_uv": headline.components,
            "component_transitions": headline.transitions,
        }
        measures.of_recording["pcist_full"] = complexity(settings.full_response).value
        with notes.attempt("transitions per component"):
            if not headline.n_components:
                raise UnavailableError("no component exceeds evoked.pcist.min_snr, so PCIst is 0")
            measures.of_recording["pcist_transitions"] = float(headline.transitions.mean())
    if sliding := settings.sliding:
        with notes.attempt("PCIst over time"):
            for start_s, stop_s in sliding_windows(sliding.span, sliding.width, sliding.step):
                value = complexity((start_s, stop_s)).value
                measures.over_time.append({"start_s": start_s, "stop_s": stop_s, "pcist": value})
    if calibration := settings.calibration:
        with notes.attempt("calibration of min_snr"):
            measures.of_recording["calibrated_min_snr"] = calibrate_min_snr(
                evoked_uv,
                times_s,
                quiet_after_s=calibration.quiet_after,
                segment_s=calibration.segment,
                n_surrogates=calibration.n_surrogates,
                rng=rng,
                **scoring,
            )
