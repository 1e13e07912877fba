"""One run's global segments along each direction, and its sums around the propagations."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

from hypnoflow.core.errors import UnavailableError
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.event_average import clear_windows
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.record import Fit
from hypnoflow.waves.measures.signals import Signals
from hypnoflow.waves.measures.travel import SegmentScorer, fitted_directions
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import DirectionSettings, PropagationSettings
from hypnoflow.waves.surrogates import Propagations, find_propagations, surrogate_profiles

_MOST_POSITIONS = 400


def scored_segments(
    table: pd.DataFrame, scorer: SegmentScorer, directions: dict[str, np.ndarray], fit: Fit, step_s: float
) -> pd.DataFrame:
    """Return the segments with their r along each direction, and their delays along the held-out profile."""
    table = table.assign(**{f"r_{name}": scorer.along(along).r for name, along in directions.items()})
    halves = fitted_directions(fit.held_out)
    held_out, crossing_s = scorer.along_each(halves), scorer.crossing_samples(halves) * step_s
    return table.assign(r=held_out.r, axes_per_s=held_out.axes_per_sample / step_s, crossing_s=crossing_s)


def judged_as_paper(
    table: pd.DataFrame, scorer: SegmentScorer, directions: dict[str, np.ndarray], limit: float, step_s: float
) -> pd.DataFrame:
    """Return the segments with their r along each direction, and as waves where it exceeds the limit."""
    travels = {name: scorer.along(along) for name, along in directions.items()}
    r, axes_per_sample = travels["profile"]
    return table.assign(**{f"r_{name}": one.r for name, one in travels.items()}).assign(
        r=r if np.isfinite(limit) else np.nan,
        axes_per_s=axes_per_sample / step_s,
        sign=np.where(np.abs(r) > limit, np.sign(r), 0),
        threshold_r=limit,
    )


def judge_travel(
    scorer: SegmentScorer,
    of_folds: list[np.ndarray | None],
    shifts: np.ndarray,
    step_s: float,
    settings: PropagationSettings,
) -> Propagations:
    """Return which segments travel along the map of their half, and how many do in each surrogate."""
    scores = scorer.surrogate_scores(of_folds, shifts, settings.min_span / step_s)
    return find_propagations(scores, 2 * special.ndtr(-settings.threshold_sd))


def reference_controls(
    signals: Signals,
    band: str,
    scorer: SegmentScorer,
    layout: Layout,
    shifts: np.ndarray,
    settings: PropagationSettings,
    *,
    with_profile: bool,
) -> dict[str, np.ndarray]:
    """Return the measures against the reference map under each shift, if there is such a map."""
    if layout.hierarchy is None or not len(scorer.segments):
        return {}
    along = judge_travel(scorer, [layout.hierarchy] * 2, shifts, signals.step_s, settings)
    found = {"reference_wave_share": along.shares}
    if with_profile:
        rows = np.flatnonzero(signals.valid)
        rows = rows[:: math.ceil(len(rows) / _MOST_POSITIONS)]
        series, share = signals.bands[band][rows], settings.min_peak_share
        profiles = surrogate_profiles(
            series, scorer.global_mean, scorer.segments, shifts, share, signals.for_surrogates
        )
        found["run_reference_r"] = np.abs([correlation(one, layout.hierarchy[rows]) for one in profiles])
    return found


def fixed_directions(
    layout: Layout, subject: str | None, settings: DirectionSettings
) -> dict[str, np.ndarray]:
    """Return the maps that do not depend on the data: the reference, and the control directions."""
    directions = {} if layout.hierarchy is None else {"reference": layout.hierarchy}
    if settings.second_gradient:
        directions["second_gradient"] = layout.read_map(
            settings.second_gradient, subject, settings.map_in_file.get("second_gradient")
        )
    if layout.points_mm is not None and layout.positions.kind != "electrodes":
        for name, axis in (("front_back", 1), ("top_bottom", 2)):
            if np.ptp(layout.points_mm[:, axis]):
                directions[name] = layout.points_mm[:, axis]
    return directions


def all_directions(
    fixed: dict[str, np.ndarray], profile: np.ndarray, turn: np.ndarray, *, is_power: bool
) -> dict[str, np.ndarray]:
    """Return all directions: the profile, the fixed ones, and the reference or the profile after a turn."""
    rotated = profile if is_power else fixed.get("reference", profile)
    return {"profile": profile} | fixed | {"rotated": rotated[turn]}


def own_reference_r(file: Path, layout: Layout, rng: np.random.Generator) -> float:
    """Return how well this run's own first profile matches the reference, whatever its sign."""
    if layout.reference is None:
        return np.nan
    profiles = np.load(file)
    try:
        first = principal_profiles(lambda: [profiles], len(layout.cortex), 1, rng).profiles[0]
        return abs(correlation(first, layout.reference))
    except UnavailableError:
        return np.nan


def propagation_sums(
    signals: Signals, band: str, scorer: SegmentScorer, profile: np.ndarray, table: pd.DataFrame, reach: int
) -> dict[str, np.ndarray]:
    """Return the signal's sums around the propagations whose windows lie clear of edges and bad spans."""
    parts = {"cortex": signals.bands[band], "deep": signals.deep, "graph": scorer.graph(profile)}
    arrays = {"lags_s": signals.step_s * np.arange(-reach, reach + 1)}
    arrays["deep_valid"] = np.asarray(signals.deep.any(axis=1))
    parts["global"], global_mean = scorer.global_mean[np.newaxis], scorer.global_mean
    arrays["deep_slopes"] = signals.deep @ global_mean / (global_mean @ global_mean)
    for sign, name in record.DIRECTIONS.items():
        windows = clear_windows(table.loc[table["sign"] == sign, "peak"], reach, signals.is_clear)
        arrays[f"{name}_n"] = np.array(len(windows))
        for part, values in parts.items():
            nothing = np.zeros((len(values), 2 * reach + 1), dtype=np.float32)
            arrays[f"{name}_{part}"] = sum((values[:, one] for one in windows), nothing).astype(np.float16)
    return arrays
