"""Reduce a recording's cleaning to its row of a table, and to what its pictures show."""

from dataclasses import replace

import numpy as np

from hypnoflow.clean.head import head_radius_mm
from hypnoflow.clean.ica import Removal
from hypnoflow.clean.record import Record
from hypnoflow.clean.recording import Cleaning
from hypnoflow.clean.sample import Sample
from hypnoflow.clean.span_summary import shown_spans, time_taken
from hypnoflow.io.signal import BRAIN_TYPES

_SHOWN_SEGMENTS = 8


def summarise(cleaning: Cleaning) -> Record:
    """Return what is reported of a cleaning."""
    recorded, mixing, removal = cleaning.recorded, cleaning.mixing, cleaning.removal
    before, after = recorded.of_types(BRAIN_TYPES), mixing.good(mixing.of_types(BRAIN_TYPES))
    rows = removal.rows if removal else []
    removed = [row for row in rows if row["remove"]]
    summary = {
        "n_channels": len(after),
        "bad_channels": ", ".join(cleaning.faults),
        "interpolated": ", ".join(cleaning.interpolated),
        "head_radius_mm": head_radius_mm(recorded),
        "dropouts_s": sum(one.duration_s for one in cleaning.dropouts) if cleaning.sample else None,
        "n_components": len(rows) if removal else None,
        "n_removed": len(removed) if removal else None,
        "removed_variance_share": np.sum([row["variance_share"] for row in removed]) if removal else None,
        **time_taken(cleaning.marking),
    }
    arrays = {"points_mm": 1000 * recorded.points_m[recorded.rows(before)]}
    if cleaning.sample and len(cleaning.sample.volts) and after:
        volts = _example(cleaning.sample, recorded.rows(recorded.good(before)))
        arrays["times_s"] = np.arange(volts.shape[1]) / cleaning.sample.sfreq_hz
        arrays["before_uv"] = 1e6 * volts[recorded.rows(before)]
        arrays["after_uv"] = 1e6 * mixing.weights[mixing.rows(after)] @ volts
        if removal:
            arrays |= _of_components(removal, before, cleaning.sample.sfreq_hz)
    unit = "µV" if mixing.is_potential else "µV/cm²"
    record = Record(summary, rows, before, after, cleaning.faults, cleaning.interpolated, unit, arrays)
    if not cleaning.marking:
        return record
    spans, (examples, shown) = cleaning.marking.spans, shown_spans(cleaning.marking)
    return replace(record, arrays=arrays | shown, spans=[one._asdict() for one in spans], examples=examples)


def _around_peak(sizes: np.ndarray) -> slice:
    """Return the few consecutive segments around the largest."""
    first = int(np.clip(sizes.argmax() - _SHOWN_SEGMENTS // 2, 0, max(len(sizes) - _SHOWN_SEGMENTS, 0)))
    return slice(first, first + _SHOWN_SEGMENTS)


def _example(sample: Sample, rows: list[int]) -> np.ndarray:
    """Return all channels around the largest deflection of the good ones."""
    sizes = np.array([np.ptp(np.nan_to_num(segment[rows]), axis=-1).max() for segment in sample.volts])
    return np.hstack(list(np.nan_to_num(sample.volts[_around_peak(sizes)])))


def _of_components(removal: Removal, channels: list[str], sfreq_hz: float) -> dict[str, np.ndarray]:
    maps_uv = np.full((len(channels), len(removal.rows)), np.nan)
    maps_uv[[channels.index(name) for name in removal.channels]] = 1e6 * removal.found.maps
    length = removal.sources.shape[-1]
    power = np.mean(np.abs(np.fft.rfft(removal.sources * np.hanning(length))) ** 2, axis=1)
    return {
        "maps_uv": maps_uv,
        "examples": np.array([one[_around_peak(np.ptp(one, axis=-1))].ravel() for one in removal.sources]),
        "frequencies_hz": np.fft.rfftfreq(length, 1 / sfreq_hz)[1:],
        "power_db": 10 * np.log10(power[:, 1:]),
    }
