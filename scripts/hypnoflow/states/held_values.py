"""Values that hold for a time, such as a monitor's readings, as means over windows."""

import numpy as np

# Times are often rounded, so a stage may miss the edge of its window by this much.
_SLACK_S = 0.02
_OVERDUE = 1.5
_CODE_DECIMALS = 2  # a file of 16 bits or single precision blurs the rest


def held_means(
    times_s: np.ndarray, stops_s: np.ndarray, values: np.ndarray, starts_s: np.ndarray, length_s: float
) -> np.ndarray:
    """Return the mean in each window of values that hold from their times until their stops.

    A window in which the value is NaN or absent for over half of the time gets NaN.
    """
    is_known = np.isfinite(values)
    if not is_known.any():
        return np.full(len(starts_s), np.nan)
    edges_s, durations_s = np.column_stack([times_s, stops_s]).ravel(), (stops_s - times_s) * is_known

    def integral(areas: np.ndarray) -> np.ndarray:
        totals = np.repeat(np.r_[0, np.cumsum(areas)], 2)[1:-1]
        return np.interp(starts_s + length_s, edges_s, totals) - np.interp(starts_s, edges_s, totals)

    known_s = integral(durations_s)
    means = integral(np.where(is_known, values, 0) * durations_s) / np.maximum(known_s, length_s / 4)
    # Rounding errors would give a value that holds still a rank order.
    digits = 6 - int(np.floor(np.log10(np.abs(values[is_known]).max() or 1)))
    return np.where(known_s >= length_s / 2 - 1e-9, means.round(digits), np.nan)


def held_codes(
    times_s: np.ndarray, stops_s: np.ndarray, codes: np.ndarray, starts_s: np.ndarray, length_s: float
) -> np.ndarray:
    """Return the code that holds throughout each window, or NaN. The mean of two stages is no stage."""
    codes = codes.round(_CODE_DECIMALS)
    is_new = np.r_[True, (codes[1:] != codes[:-1]) | (times_s[1:] > stops_s[:-1] + _SLACK_S)]
    firsts = np.flatnonzero(is_new)
    ends_s = stops_s[np.r_[firsts[1:], len(codes)] - 1]
    runs = np.searchsorted(times_s[firsts], starts_s + _SLACK_S, "right") - 1
    is_held = (runs >= 0) & (starts_s + length_s <= ends_s[runs] + _SLACK_S)
    return np.where(is_held, codes[firsts][runs], np.nan)


def usual_stops_s(times_s: np.ndarray, longest_s: float | None = None) -> np.ndarray:
    """Return when each reading of a sparse series ends.

    That is at the next reading, but after `longest_s` at the latest. Without that, a reading whose successor
    is overdue lasts for the usual time between readings.
    """
    nexts_s = np.r_[times_s[1:], np.inf]
    if longest_s is not None:
        return np.minimum(nexts_s, times_s + longest_s)
    # Lost readings lengthen many of the gaps, so a short one tells the rhythm better than the median.
    usual_s = float(np.quantile(np.diff(times_s), 0.25, method="lower")) if len(times_s) > 1 else np.inf
    return np.where(nexts_s - times_s <= _OVERDUE * usual_s, nexts_s, times_s + usual_s)
