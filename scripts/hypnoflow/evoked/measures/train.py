"""A recording whose stimuli are trains of pulses, which is the positive control for the whisker."""

from hypnoflow.core.notes import Adapter
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.scan import Streams
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.measures.whisker import measure_whisker
from hypnoflow.evoked.plan.settings import MeasureSettings
from hypnoflow.evoked.plan.windows import adapt_windows
from hypnoflow.study.procedure import Procedure


def measure_train(
    trials: Trials,
    settings: MeasureSettings,
    adapter: Adapter,
    streams: Streams,
    procedure: Procedure = "calibrated",
) -> Measures:
    """Return the whisker's measures alone, since the EEG holds the artefacts of all pulses but the first."""
    facts, has_whisker = trials.facts, trials.whisker is not None
    settings = adapt_windows(
        settings, facts.limits, adapter, is_average=facts.is_average, has_whisker=has_whisker, has_pcist=False
    )
    measures = Measures(trials.channels, positions_m=facts.positions_m)
    measures.of_recording |= {
        "n_trials": len(trials.eeg_uv),
        "n_rejected": facts.n_rejected,
        "n_channels": len(trials.channels),
        "bad_channels": ",".join(facts.bad_channels),
        "sfreq_hz": round(trials.sfreq_hz, 6),
    }
    measures.arrays |= {"times_s": trials.times_s, "evoked_uv": trials.evoked_uv}
    adapter.notes.unavailable["measures of the EEG"] = "its stimuli are trains of pulses (evoked.trains)"
    with adapter.notes.attempt("whisker control"):
        measure_whisker(trials, settings, measures, streams("whisker"), procedure)
    return measures
