"""One block's harmonics and intermodulation terms, and where its channels lie."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from hypnoflow.core.notes import Notes
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.channels import flatten_cap
from hypnoflow.dsp.trial_arrays import channel_blocks
from hypnoflow.io.electrodes import measured_points_m
from hypnoflow.io.signal import Signal
from hypnoflow.ssvep.detection import rayleigh_p, tag_phasors
from hypnoflow.ssvep.measures.preprocessing import Block
from hypnoflow.ssvep.plan.blocks import BlockPlan
from hypnoflow.ssvep.plan.settings import FeatureSettings, NeighbourSettings, TermSettings
from hypnoflow.ssvep.terms import (
    HARMONIC,
    INTERMODULATION,
    Term,
    isolated_lines,
    phase_locking,
    response_terms,
    term_amplitude,
)


def term_rows(
    block: Block,
    plan: BlockPlan,
    settings: FeatureSettings,
    wanted: TermSettings,
    notes: Notes,
    scatter: Scatter = map,
) -> Iterator[dict[str, Any]]:
    """Yield a row of terms.tsv for each stimulus, term below the Nyquist limit, and channel."""
    mains_hz = wanted.mains_hz or settings.line_hz
    hum_hz: list[float] = np.arange(mains_hz, block.sfreq_hz / 2, mains_hz).tolist() if mains_hz else []
    removed_hz = settings.line.time_bandwidth / settings.line.window  # to each side of `line_hz`
    for label, trials in block.trials.items():
        tags_hz = sorted(set(settings.stimuli[label].tags_hz.values()))
        every = response_terms(tags_hz, wanted.harmonics, wanted.intermodulation)
        terms = [one for one in every if one.frequency_hz < plan.top_hz]
        lines_hz, bin_hz = [*(one.frequency_hz for one in terms), *hum_hz], block.sfreq_hz / trials.shape[-1]
        measure = partial(_measure_each, block.sfreq_hz, len(terms), lines_hz, settings.neighbours)
        of_blocks = list(scatter(measure, channel_blocks(trials)))
        for term, *parts in zip(terms, *of_blocks, strict=True):
            hz, cells = (
                term.frequency_hz,
                {name: np.concatenate([one[name] for one in parts]) for name in parts[0]},
            )
            is_removed = plan.line_hz and abs(hz - plan.line_hz) < removed_hz
            if not plan.passband_hz[0] <= hz <= plan.passband_hz[1]:
                left_out = "it lies beyond the recording's filters"
                cells = {name: np.full_like(values, np.nan) for name, values in cells.items()}
                notes.notice("terms beyond the recording's filters are n/a, and left out of the sums")
            elif is_removed or any(abs(hz - one) < bin_hz for one in hum_hz):
                left_out = "it lies on the mains"
            elif rival := _rival(term, terms, bin_hz):
                left_out = f"it cannot be told from {_name(rival, tags_hz)}"
            else:
                left_out = "it has no room for neighbours" if np.isnan(cells["noise_uv"]).all() else ""
            if left_out and term.order == 1:
                notes.notice(f"the tag {hz:g} Hz is left out of the summed harmonics: {left_out}")
            of_term = _key(term, tags_hz) | {
                "stimulus": label,
                "n_trials": len(trials),
                "left_out": left_out or None,
            }
            for index, channel in enumerate(block.channels):
                yield of_term | {"channel": channel} | {name: values[index] for name, values in cells.items()}


def channel_places(signal: Signal, channels: list[str]) -> dict[str, dict[str, Any]]:
    """Return the place of each channel that has one, as seen from above, and whether it is on a scalp."""
    points_mm = dict(zip(signal.channels, 1000 * measured_points_m(signal, signal.channels), strict=True))
    # Bad channels stay in, so that they do not change how a cap is unrolled.
    placed = [name for name in signal.brain_channels if np.isfinite(points_mm[name]).all()]
    if not placed:
        return {}
    in_space_mm = np.array([points_mm[name] for name in placed])
    flat_mm = flatten_cap(in_space_mm)
    on_scalp = set(placed) <= set(signal.of_types(("eeg",))) and not np.array_equal(
        flat_mm, in_space_mm[:, :2]
    )
    return {
        name: {"x_mm": x_mm, "y_mm": y_mm, "on_scalp": on_scalp}
        for name, (x_mm, y_mm) in zip(placed, flat_mm, strict=True)
        if name in channels
    }


def _key(term: Term, tags_hz: list[float]) -> dict[str, Any]:
    return {
        "kind": HARMONIC if term.is_harmonic else INTERMODULATION,
        "term": _name(term, tags_hz),
        "tag_hz": tags_hz[np.argmax(term.multiples)] if term.is_harmonic else None,
        "order": term.order,
        "frequency_hz": term.frequency_hz,
    }


def _measure_each(
    sfreq_hz: float, n_terms: int, lines_hz: list[float], noise: NeighbourSettings, trials: np.ndarray
) -> list[dict[str, np.ndarray]]:
    """Measure the terms, which are the first of the lines."""
    lines = zip(lines_hz[:n_terms], isolated_lines(trials, sfreq_hz, lines_hz), strict=False)
    return [_measure(isolated, sfreq_hz, hz, lines_hz, noise) for hz, isolated in lines]


def _measure(
    trials: np.ndarray, sfreq_hz: float, frequency_hz: float, lines_hz: list[float], noise: NeighbourSettings
) -> dict[str, np.ndarray]:
    bins = noise.each_side, noise.skipped, [one for one in lines_hz if one != frequency_hz]
    mean, each = (term_amplitude(one, sfreq_hz, frequency_hz, *bins) for one in (trials.mean(axis=0), trials))
    phasors = tag_phasors(trials, sfreq_hz, frequency_hz)
    locking = phase_locking(phasors)
    return {
        "amplitude_uv": mean.at_term,
        "noise_uv": mean.noise,
        "response_uv": mean.at_term - mean.noise,
        "trial_response_uv": np.mean(each.at_term - each.noise, axis=0),
        "itc": locking.itc,
        "itc_chance": np.full_like(locking.itc, locking.chance),
        "ppc": locking.ppc,
        "p_response": rayleigh_p(phasors),
    }


def _rival(term: Term, terms: list[Term], bin_hz: float) -> Term | None:
    """Return a term within a bin of this one, to which that frequency could as well belong.

    A tag keeps its frequency, and any harmonic keeps its own against intermodulation. Of intermodulation
    terms that coincide, the first counts for all.
    """
    near = [one for one in terms if one != term and abs(one.frequency_hz - term.frequency_hz) < bin_hz - 1e-9]
    if term.is_harmonic:
        return next((one for one in near if one.is_harmonic and (term.order > 1 or one.order == 1)), None)
    return next((one for one in near if terms.index(one) < terms.index(term)), None)


def _name(term: Term, tags_hz: list[float]) -> str:
    """Return a term as it is written, such as `2×13.4 − 7`."""
    parts = sorted(
        ((times, hz) for times, hz in zip(term.multiples, tags_hz, strict=True) if times),
        key=lambda one: one[0] < 0,
    )
    words = (
        f"{'−' if times < 0 else '+'} {f'{abs(times)}×' * (abs(times) > 1)}{hz:g}" for times, hz in parts
    )
    return " ".join(words).removeprefix("+ ")
