"""One run's global segments along each direction, its sums around the propagations, and its examples."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.maps import read_map
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.delay import fine_peak_samples
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.event_average import clear_windows
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.record import Fit
from hypnoflow.waves.measures.signals import Signals
from hypnoflow.waves.measures.travel import SegmentScorer, fitted_directions
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import PropagationSettings

_SNAPSHOTS = 5


def scored_segments(
    table: pd.DataFrame, scorer: SegmentScorer, directions: dict[str, np.ndarray], fit: Fit, step_s: float
) -> pd.DataFrame:
    """Return the segments with their r along each direction, and the sign of those that are propagations."""
    table = table.assign(**{f"r_{name}": scorer.along(along).r for name, along in directions.items()})
    held_out = scorer.along_each(fitted_directions(fit.held_out))
    sign = np.where(np.abs(held_out.r) > fit.threshold, np.sign(held_out.r), 0)
    return table.assign(r=held_out.r, axes_per_s=held_out.axes_per_sample / step_s, sign=sign)


def fixed_directions(
    layout: Layout, subject: str | None, settings: PropagationSettings
) -> dict[str, np.ndarray]:
    """Return the maps that do not depend on the data: the reference, and the control directions."""
    directions = {} if layout.hierarchy is None else {"reference": layout.hierarchy}
    if settings.second_gradient:
        directions["second_gradient"] = read_map(settings.second_gradient, layout.positions, subject)[
            layout.cortex
        ]
    if layout.points_mm is not None and layout.positions.kind != "electrodes":
        for name, axis in (("front_back", 1), ("top_bottom", 2)):
            if np.ptp(layout.points_mm[:, axis]):
                directions[name] = layout.points_mm[:, axis]
    return directions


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
    for sign, name in record.DIRECTIONS.items():
        windows = clear_windows(table.loc[table["sign"] == sign, "peak"], reach, signals.is_clear)
        arrays[f"{name}_n"] = np.array(len(windows))
        for part, values in parts.items():
            nothing = np.zeros((len(values), 2 * reach + 1), dtype=np.float32)
            arrays[f"{name}_{part}"] = sum((values[:, one] for one in windows), nothing).astype(np.float16)
    return arrays


def example_arrays(
    signals: Signals, band: str, scorer: SegmentScorer, directions: dict[str, np.ndarray], table: pd.DataFrame
) -> dict[str, np.ndarray]:
    """Return the run's graphs and its clearest event in each direction, for figures."""
    control = next(name for name in record.CONTROLS if name in directions)
    graph = scorer.graph(directions["profile"])
    arrays = {"times_s": signals.times_s, "graph": graph.astype(np.float16), "control": np.array(control)}
    arrays["control_graph"] = scorer.graph(directions[control]).astype(np.float16)
    for sign, name in record.DIRECTIONS.items():
        if (table["sign"] == sign).any():
            index = int(np.nanargmax(np.where(table["sign"] == sign, sign * table["r"], np.nan)))
            first, _, last = scorer.segments[index]
            peaks = fine_peak_samples(graph[:, first : last + 1])
            earliest, latest = np.nanquantile(np.r_[peaks, (last - first) / 2], [0.02, 0.98])
            moments = first + np.rint(np.linspace(earliest, latest, _SNAPSHOTS)).astype(int)
            arrays |= {f"{name}_segment": scorer.segments[index], f"{name}_peaks": first + peaks}
            arrays |= {f"{name}_r": table["r"].iloc[index], f"{name}_moments": moments}
            arrays[f"{name}_maps"] = signals.bands[band][:, moments].T.astype(np.float16)
    return arrays
