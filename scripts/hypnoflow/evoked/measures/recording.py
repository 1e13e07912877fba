"""All measures of one recording."""

from hypnoflow.core.notes import Adapter
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.trial_arrays import by_channels
from hypnoflow.evoked.measures import waveform
from hypnoflow.evoked.measures.amplitudes import measure_amplitudes
from hypnoflow.evoked.measures.complexity import count_recording, score_pcist
from hypnoflow.evoked.measures.field import measure_field
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.scan import Streams
from hypnoflow.evoked.measures.shams import measure_shams
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.measures.wavelet import measure_wavelets
from hypnoflow.evoked.measures.whisker import measure_whisker
from hypnoflow.evoked.plan.result_names import SINGLE_TRIALS, WAVELETS
from hypnoflow.evoked.plan.settings import FeatureSettings, MeasureSettings
from hypnoflow.evoked.plan.windows import adapt_windows
from hypnoflow.study.procedure import Procedure

_EXAMPLE_TRIALS = 5


def measure_recording(
    trials: Trials,
    settings: FeatureSettings,
    adapter: Adapter,
    streams: Streams,
    procedure: Procedure = "calibrated",
    scatter: Scatter = map,
) -> Measures:
    """Return all measures that the trials can give, and note why any other is n/a."""
    counted = count_recording(trials, settings.pcist, adapter, streams, procedure)
    measures = measure_all_but_pcist(trials, settings, adapter, streams, procedure, scatter)
    score_pcist(counted, settings.pcist, measures, adapter.notes, streams("calibration"))
    return measures


def measure_all_but_pcist(
    trials: Trials,
    settings: MeasureSettings,
    adapter: Adapter,
    streams: Streams,
    procedure: Procedure = "calibrated",
    scatter: Scatter = map,
) -> Measures:
    """Return the other measures."""
    facts, notes = trials.facts, adapter.notes
    has_whisker = trials.whisker is not None
    settings = adapt_windows(
        settings, facts.limits, adapter, is_average=facts.is_average, has_whisker=has_whisker, has_pcist=False
    )
    measures = Measures(trials.channels, positions_m=facts.positions_m)
    measures.of_recording |= {
        "n_channels": len(trials.channels),
        "bad_channels": ",".join(facts.bad_channels),
        "sfreq_hz": round(trials.sfreq_hz, 6),
    }
    measures.arrays |= {"times_s": trials.times_s, "evoked_uv": trials.evoked_uv}
    slow = measure_amplitudes(trials, settings.amplitude, measures, notes, procedure, scatter)
    measure_field(trials, settings, measures, notes, streams("field"), procedure)
    if facts.is_average:
        notes.unavailable[SINGLE_TRIALS] = "single trials are needed, and the recording is an average"
        return measures

    measures.of_recording |= {"n_trials": len(trials.eeg_uv), "n_rejected": facts.n_rejected}
    measures.arrays["first_trials_uv"] = by_channels(lambda block: block[:_EXAMPLE_TRIALS], trials.eeg_uv)
    if procedure == "paper":
        notes.unavailable["sham responses and other controls"] = "the paper's procedure has none"
    else:
        measure_shams(trials, settings, measures, notes, streams("shams"), slow)
    with notes.attempt("spectrum"):
        waveform.measure_spectrum(trials, settings.spectrum, measures, adapter)
    with notes.attempt("similarity of halves"):
        waveform.measure_halves(trials, settings.amplitude, measures)
    with notes.attempt(WAVELETS):
        measure_wavelets(trials, settings, measures, notes, streams, procedure, scatter)
    with notes.attempt("whisker control"):
        measure_whisker(trials, settings, measures, streams("whisker"), procedure)
    return measures
