"""Reduce a recording's bad spans to its cells of a table, and to what their picture shows."""

from typing import Any

import numpy as np

from hypnoflow.clean.bad_spans import Marking
from hypnoflow.dsp.artefacts import RULES
from hypnoflow.dsp.thinning import extremes

KEPT = "kept"
_N_BINS, _EXAMPLE_S = 1000, 8


def time_taken(marking: Marking | None) -> dict[str, Any]:
    """Return the share of the time that is marked, and the seconds by rule. They are n/a without a search."""
    if marking is None:
        return dict.fromkeys(["marked_share", *(f"{rule}_s" for rule in RULES)])
    seconds = {
        f"{rule}_s": sum(one.duration_s for one in marking.spans if one.rule == rule) for rule in RULES
    }
    return {"marked_share": sum(seconds.values()) / np.ptp(marking.search.edges_s)} | seconds


def shown_spans(marking: Marking) -> tuple[dict[str, str], dict[str, np.ndarray]]:
    """Return the channel of each example by its name, and the arrays of the overview and the examples.

    Each rule shows its span of median length. `KEPT` shows the largest deflection that is in no span.
    """
    search, rows = marking.search, [marking.search.channels.index(name) for name in marking.channels]
    starts_s, frames = search.edges_s[:-1], search.frames
    bounds_uv = np.array([frames.lowest[rows].min(axis=0), frames.highest[rows].max(axis=0)])
    times_s, bounds_uv = extremes(starts_s, bounds_uv, _N_BINS)
    arrays = {"overview": np.vstack([times_s, bounds_uv])}
    places, peaks_uv = {}, frames.peak[rows]
    for rule in RULES:
        if spans := sorted(
            (one for one in marking.spans if one.rule == rule), key=lambda one: one.duration_s
        ):
            span = spans[len(spans) // 2]
            places[rule] = span.longest_in, span.onset_s + min(span.duration_s, _EXAMPLE_S / 2) / 2
    for span in marking.spans:
        peaks_uv[:, slice(*np.searchsorted(starts_s, [span.onset_s, span.onset_s + span.duration_s]))] = 0
    if peaks_uv.any():
        row, frame = np.unravel_index(peaks_uv.argmax(), peaks_uv.shape)
        places[KEPT] = marking.channels[row], starts_s[frame]
    for name, (channel, middle_s) in places.items():
        bounds_s = np.clip(middle_s + np.array([-0.5, 0.5]) * _EXAMPLE_S, *search.edges_s[[0, -1]])
        first, last = np.rint(bounds_s * marking.signal.sfreq_hz).astype(int).tolist()
        trace_uv = 1e6 * marking.signal.data.get_data([channel], first, last)
        example = extremes(np.arange(last - first) / marking.signal.sfreq_hz, trace_uv, _N_BINS)
        arrays[f"example_{name}"], arrays[f"start_{name}"] = np.vstack(example), bounds_s[:1]
    return {name: channel for name, (channel, _) in places.items()}, arrays
