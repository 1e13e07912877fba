"""What the figures show of one run: its time–position graphs, and its clearest wave in each direction."""

import numpy as np
import pandas as pd

from hypnoflow.waves.measures.record import CONTROLS, DIRECTIONS
from hypnoflow.waves.measures.signals import Signals
from hypnoflow.waves.measures.travel import SegmentScorer

# Five snapshots span the wave. A film has a further frame before, between and after them.
_FRAME_SHARES = np.linspace(-1 / 8, 9 / 8, 11)


def example_arrays(
    signals: Signals,
    band: str,
    scorer: SegmentScorer,
    directions: dict[str, np.ndarray],
    table: pd.DataFrame,
    judged_along: list[np.ndarray | None] | None = None,
) -> dict[str, np.ndarray]:
    """Return the run's graphs and its clearest wave in each direction.

    `judged_along` has the map by which each half of the data was judged, if that is not the profile.
    """
    control = next(name for name in CONTROLS if name in directions)
    of_folds = [
        scorer.graph(directions["profile"] if one is None else one) for one in judged_along or [None, None]
    ]
    folds, n_times = table["fold"].to_numpy(dtype=int), len(signals.times_s)
    # Only a lone run lies in both halves, and it is split in time.
    is_second = np.arange(n_times) >= scorer.segments[folds == 1, 0].min(initial=n_times)
    graphs = {"graph": np.where(is_second | folds.all(), of_folds[1], of_folds[0])}
    graphs["control_graph"] = scorer.graph(directions[control])
    if "reference" in directions:
        graphs["reference_graph"] = scorer.graph(directions["reference"])
    arrays = {name: graph.astype(np.float16) for name, graph in graphs.items()}
    arrays |= {"times_s": signals.times_s, "control": np.array(control)}
    arrays["rotated"] = directions["rotated"].astype(np.float32)
    for sign, name in DIRECTIONS.items():
        if (table["sign"] == sign).any():
            index = int(np.nanargmax(np.where(table["sign"] == sign, sign * table["r"], np.nan)))
            peaks = scorer.peaks(of_folds[folds[index]], index)
            control_peaks = scorer.peaks(graphs["control_graph"], index)
            wave = {"segment": scorer.segments[index], "r": table["r"].iloc[index]}
            wave |= {"peaks": peaks, "line": _line_through(peaks)}
            wave |= {"control_peaks": control_peaks, "control_line": _line_through(control_peaks)}
            wave["control_r"] = table[f"r_{control}"].iloc[index]
            wave |= _snapshots(signals.bands[band], peaks)
            arrays |= {f"{name}_{part}": values for part, values in wave.items()}
    return arrays


def _line_through(peaks: np.ndarray) -> np.ndarray:
    """Regress the samples of the peaks on their bins, and return the line at the first and the last bin."""
    (bins,) = np.nonzero(np.isfinite(peaks))
    if len(bins) < 2:
        return np.full(2, np.nan)
    return np.asarray(np.polyval(np.polyfit(bins, peaks[bins], 1), [0, len(peaks) - 1]))


def _snapshots(series: np.ndarray, peaks: np.ndarray) -> dict[str, np.ndarray]:
    """Return the signal at moments from the wave's earliest peaks to its latest."""
    earliest, latest = np.nanquantile(peaks, [0.02, 0.98])
    moments = np.rint(earliest + (latest - earliest) * _FRAME_SHARES).astype(int).clip(0, series.shape[1] - 1)
    frames = series[:, moments].T.astype(np.float16)
    return {"frame_moments": moments, "frames": frames, "moments": moments[1::2], "maps": frames[1::2]}
