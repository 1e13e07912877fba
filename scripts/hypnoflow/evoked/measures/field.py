"""Mean field power and the named peaks of the mean response, each beside its values in shams."""

from contextlib import suppress

import numpy as np

from hypnoflow.core.errors import UnavailableError, listing
from hypnoflow.core.notes import Notes, span
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked.amplitude import Polarity, absolute_peak, peak_in_window, peak_size
from hypnoflow.evoked.field import mean_field_power
from hypnoflow.evoked.measures.record import SHAM_CONTROL, Measures
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.settings import MeasureSettings, PeakSettings
from hypnoflow.evoked.shams import FEWEST_TRIALS, sham_signs
from hypnoflow.group.controls import control_row
from hypnoflow.io.labels import find_channel
from hypnoflow.study.procedure import Procedure


def measure_field(
    trials: Trials,
    settings: MeasureSettings,
    measures: Measures,
    notes: Notes,
    rng: np.random.Generator,
    procedure: Procedure = "calibrated",
) -> None:
    """Add the global and the local mean field power, and the peaks, to the measures."""
    local = _local_channels(trials, settings.field.local or (), notes)
    evoked_uv = trials.evoked_uv
    if len(trials.channels) < 2:
        notes.unavailable["mean field power"] = "it needs two channels, and there is one"
    measures.arrays |= {f"{name}_uv": trace for name, trace in _traces(evoked_uv, local).items()}

    # Row 0 of each trace is the real response, and the other rows are shams.
    used = _used_samples(trials.times_s, settings)
    parts, times_s = [_traces(evoked_uv[np.newaxis, :, used], local)], trials.times_s[used]
    if procedure == "calibrated" and len(trials.eeg_uv) >= FEWEST_TRIALS:
        signs = sham_signs(len(trials.eeg_uv), settings.pcist.n_shams, rng)
        parts += [_traces(shams, local) for shams in trials.shams(signs, used)]
    traces = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    with notes.attempt("mean field power"):
        window = sample_window(times_s, settings.field.window)
        for stem in ("gmfp", "lmfp"):
            if stem in traces:
                _measure_power(stem, traces[stem][:, window], times_s[window], measures)
    for name, peak in settings.peaks.items():
        with notes.attempt(f"peak {name}"):
            amplitude_uv, latency_s = peak_in_window(
                evoked_uv, trials.times_s, peak.window, peak.polarity, peak.flank
            )
            measures.of_channels |= {f"peak_{name}_uv": amplitude_uv, f"peak_{name}_latency_s": latency_s}
            _measure_peak(name, peak, traces, times_s, measures, notes)


def _measure_power(stem: str, power_uv: np.ndarray, times_s: np.ndarray, measures: Measures) -> None:
    """Add the mean of one field power over its window, and the size and time of its largest value."""
    means_uv, (peak_uv, latency_s) = power_uv.mean(axis=-1), absolute_peak(power_uv[0], times_s)
    found = {f"{stem}_uv": means_uv[0], f"{stem}_peak_uv": peak_uv, f"{stem}_latency_s": latency_s}
    measures.of_recording |= {column: float(value) for column, value in found.items()}
    _add_control(stem, means_uv, measures)


def _measure_peak(
    name: str,
    peak: PeakSettings,
    traces: dict[str, np.ndarray],
    times_s: np.ndarray,
    measures: Measures,
    notes: Notes,
) -> None:
    """Add one peak of the global mean field power, and of the mean of the local channels."""
    sought: dict[str, tuple[str, str, Polarity]] = {
        "gmfp": (f"peak_{name}_gmfp", "the global mean field power", "positive"),
        "local": (f"peak_{name}", "the mean of the local channels", peak.polarity),
    }
    for trace, (stem, noun, polarity) in sought.items():
        if trace not in traces:
            continue
        amplitudes_uv, latencies_s = peak_in_window(traces[trace], times_s, peak.window, polarity, peak.flank)
        if np.isnan(amplitudes_uv[0]):
            notes.unavailable[f"peak {name} of {noun}"] = f"it has none from {span(peak.window, 's')}"
            continue
        measures.of_recording |= {f"{stem}_uv": amplitudes_uv[0], f"{stem}_latency_s": latencies_s[0]}
        # Only the shams that have a peak count, since the response was tested only because it has one.
        _add_control(stem, peak_size(amplitudes_uv, polarity), measures)


def _add_control(stem: str, sizes_uv: np.ndarray, measures: Measures) -> None:
    """Test the first of the sizes against the others, which are those of the shams, if there are any."""
    if np.isfinite(sizes_uv[1:]).any():
        row = control_row(SHAM_CONTROL, f"{stem}_uv", float(sizes_uv[0]), sizes_uv[1:])
        measures.controls.append(row)
        measures.of_recording[f"{stem}_p"] = row["p"]


def _traces(responses: np.ndarray, local: list[int]) -> dict[str, np.ndarray]:
    """Return those of the global and local mean field power and the local mean that the channels can give."""
    traces = {"local": responses[..., local, :].mean(axis=-2)} if local else {}
    if responses.shape[-2] > 1:
        traces["gmfp"] = mean_field_power(responses)
        traces |= {"lmfp": mean_field_power(responses, local)} if local else {}
    return traces


def _used_samples(times_s: np.ndarray, settings: MeasureSettings) -> slice:
    """Return the samples that cover all windows, and the flanks beyond them by which a peak is told."""
    edges_s = list(settings.field.window)
    for peak in settings.peaks.values():
        edges_s += [peak.window[0] - peak.flank, peak.window[1] + peak.flank]
    with suppress(UnavailableError):  # each measure then gives its own reason
        covered = sample_window(times_s, (min(edges_s), max(edges_s)))
        return slice(max(covered.start - 1, 0), covered.stop + 1)
    return slice(2)


def _local_channels(trials: Trials, names: tuple[str, ...], notes: Notes) -> list[int]:
    """Return the places of the local channels that are good, and tell the user about the others."""
    found = {name: find_channel(name, trials.channels) for name in names}
    places = sorted({trials.channels.index(name) for name in found.values() if name})
    lacking = [name for name in names if not found[name]]
    if lacking and places:
        notes.notice(f"evoked.field.local: the good channels lack {listing(lacking)}; using the others")
    elif lacking:
        notes.unavailable["local mean field power and peaks"] = f"the good channels lack {listing(lacking)}"
    return places
