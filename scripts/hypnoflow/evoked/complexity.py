"""The perturbational complexity index from state transitions, PCIst (Comolatti et al. 2019)."""

import math
from dataclasses import dataclass

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import rms, sample_window

_DISTANCES_IN_CACHE = 12_000
_MEDIAN_HALVINGS = 8


@dataclass(frozen=True)
class Complexity:
    """The result of `pcist`. Its `value` is the index itself."""

    components: np.ndarray
    """The kept principal components over the whole time axis: components × times."""
    snr: np.ndarray
    """Each component's response RMS over its baseline RMS."""
    transitions: np.ndarray
    """Each component's state transitions beyond those of its baseline."""

    @property
    def value(self) -> float:
        return float(self.transitions.sum())

    @property
    def n_components(self) -> int:
        return len(self.transitions)


@dataclass(frozen=True)
class Transitions:
    """The state transitions of one response's kept components. They are all that PCIst needs beside `k`."""

    counts: np.ndarray
    """Components × (baseline, response) × thresholds."""
    n_samples: tuple[int, int]
    """The length of the baseline and of the response."""

    def excess(self, k: float) -> np.ndarray:
        """Return the most by which each component's transitions exceed `k` times its baseline's."""
        if not len(self.counts):  # as with most shams
            return np.empty(0)
        before, after = (self.counts[:, part] / size**2 for part, size in enumerate(self.n_samples))
        return self.n_samples[1] * (after - k * before).max(axis=-1, initial=0)


def pcist(
    evoked: np.ndarray,
    times: np.ndarray,
    *,
    baseline: tuple[float, float] = (-0.5, -0.005),
    response: tuple[float, float] = (0.08, 0.6),
    k: float = 1.2,
    min_snr: float = 1.8,
    max_var: float = 99.0,
    n_steps: int = 100,
) -> Complexity:
    """Compute the perturbational complexity index from state transitions, PCIst.

    The response is split into principal components, and those that stand out from their baseline are kept.
    Each scores the most by which its state transitions exceed `k` times the baseline's.

    Parameters
    ----------
    evoked : ndarray, shape (n_channels, n_times)
        The mean response, in any unit.
    times : ndarray, shape (n_times,)
        An even time axis, in seconds from the stimulus.
    baseline, response : tuple of float
        The start and stop of each window, in seconds. The stop is not included.
    k : float
        The weight of the baseline's transitions.
    min_snr : float
        A component is kept if its response RMS over its baseline RMS exceeds this.
    max_var : float
        The percent of the response's variance that the leading components must reach.
    n_steps : int
        How many thresholds are tried for each component.

    Returns
    -------
    result : Complexity
        `result.value` is PCIst, and `result.n_components` counts the kept components.

    References
    ----------
    Comolatti et al. 2019, Brain Stimulation 12:1280.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import pcist
    >>> times = np.arange(-250, 300) / 500
    >>> evoked = np.random.default_rng(0).normal(size=(8, 550))
    >>> pcist(evoked, times).value
    0.0
    >>> evoked[0] += 20 * np.sin(2 * np.pi * 12 * times) * (times > 0)
    >>> pcist(evoked, times).n_components
    1
    """
    components, snr, transitions = count_transitions(
        evoked, times, baseline=baseline, response=response, min_snr=min_snr, max_var=max_var, n_steps=n_steps
    )
    return Complexity(components, snr, transitions.excess(k))


def count_transitions(
    evoked: np.ndarray,
    times: np.ndarray,
    *,
    baseline: tuple[float, float],
    response: tuple[float, float],
    min_snr: float,
    max_var: float,
    n_steps: int,
) -> tuple[np.ndarray, np.ndarray, Transitions]:
    """Return the components that `pcist` keeps, the SNR of each, and their transitions."""
    evoked = np.asarray(evoked, dtype=float)
    before, after = _checked_windows(evoked, times, baseline, response)
    components, snr = _components(evoked, before, after, max_var)
    kept = snr > min_snr
    return components[kept], snr[kept], _transitions(components[kept], before, after, n_steps)


def transitions_of_each(
    stack: np.ndarray,
    times: np.ndarray,
    *,
    baseline: tuple[float, float],
    response: tuple[float, float],
    min_snr: float,
    max_var: float,
    n_steps: int,
) -> list[Transitions]:
    """Count transitions as `pcist` does in many responses, shape (n_responses, n_channels, n_times)."""
    stack = np.asarray(stack, dtype=float)
    if not len(stack):
        return []
    before, after = _checked_windows(stack[0], times, baseline, response)
    _require_finite(stack)
    found = (_components(evoked, before, after, max_var) for evoked in stack)
    return [_transitions(components[snr > min_snr], before, after, n_steps) for components, snr in found]


def calibrate_min_snr(
    evoked: np.ndarray,
    times: np.ndarray,
    *,
    quiet_after_s: float,
    segment_s: float,
    n_surrogates: int,
    rng: np.random.Generator,
    k: float = 1.2,
    max_var: float = 99.0,
    n_steps: int = 100,
) -> float:
    """Find the smallest `min_snr` at which the median PCIst of stimulus-free surrogates is 0.

    A surrogate takes two separate segments, from before the stimulus or after `quiet_after_s`, as its
    baseline and its response.

    Parameters
    ----------
    evoked, times : ndarray
        As for `pcist`.
    quiet_after_s : float
        The time from which the response is taken to be over, in seconds.
    segment_s : float
        The length of a surrogate's baseline and of its response, in seconds.
    n_surrogates : int
        How many surrogates are drawn.
    rng : numpy.random.Generator
        The source of random numbers.
    k, max_var, n_steps : float
        As for `pcist`.

    Returns
    -------
    min_snr : float
        A ratio of RMS amplitudes.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import calibrate_min_snr
    >>> rng = np.random.default_rng(0)
    >>> evoked, times = rng.normal(size=(4, 400)), np.arange(-200, 200) / 100
    >>> calibrate_min_snr(evoked, times, quiet_after_s=1, segment_s=0.5, n_surrogates=8, rng=rng) < 1.8
    True
    """
    step = times[1] - times[0]
    length = round(segment_s / step)
    starts = np.arange(len(times) - length + 1)
    starts = starts[(times[starts + length - 1] < -step / 2) | (times[starts] > quiet_after_s)]
    firsts = (
        starts[(starts - starts[0] >= length) | (starts[-1] - starts >= length)] if starts.size else starts
    )
    if not firsts.size:
        raise UnavailableError(f"the epoch does not hold two stimulus-free segments of {segment_s:g} s")
    _require_finite(evoked)
    before, after = slice(length), slice(length, None)
    silencing_snr = []
    for first in rng.choice(firsts, n_surrogates):
        second = rng.choice(starts[np.abs(starts - first) >= length])
        joined = np.hstack([evoked[:, first : first + length], evoked[:, second : second + length]])
        components, snr = _components(joined.astype(float), before, after, max_var)
        # Only the highest SNR among the components that score matters, so those below it are never scored.
        scoring_snr = (
            snr[one]
            for one in np.argsort(-snr)
            if snr[one] > 0 and _transitions(components[[one]], before, after, n_steps).excess(k).any()
        )
        silencing_snr.append(next(scoring_snr, 0))
    # The median is 0 once more than half of the surrogates are.
    return float(np.sort(silencing_snr)[n_surrogates // 2])


def sliding_windows(span_s: tuple[float, float], width_s: float, step_s: float) -> list[tuple[float, float]]:
    """Return the start and stop of every window of that width which fits into the span."""
    n_windows = math.floor((span_s[1] - span_s[0] - width_s) / step_s + 1e-6) + 1
    starts_s = np.round(span_s[0] + step_s * np.arange(n_windows), 9)
    return [(start_s, round(start_s + width_s, 9)) for start_s in starts_s]


def _require_finite(evoked: np.ndarray) -> None:
    if not np.isfinite(evoked).all():
        raise ValueError("evoked holds NaN or infinite values")


def _checked_windows(
    evoked: np.ndarray, times: np.ndarray, baseline: tuple[float, float], response: tuple[float, float]
) -> tuple[slice, slice]:
    """Return the samples of the baseline and the response, or raise ValueError for unusable arguments."""
    times = np.asarray(times, dtype=float)
    if evoked.ndim != 2 or times.shape != evoked.shape[1:] or len(times) < 2:
        raise ValueError(f"evoked must be channels × times, got {evoked.shape} for {times.size} times")
    _require_finite(evoked)
    step = (times[-1] - times[0]) / (len(times) - 1)
    if step <= 0 or not (np.abs(np.diff(times) - step) <= 0.05 * step).all():
        raise ValueError("times must rise in even steps")
    for name, (start, stop) in (("baseline", baseline), ("response", response)):
        if not times[0] - step < start < stop < times[-1] + 1.5 * step:
            raise ValueError(f"{name} {start:g} to {stop:g} is not within {times[0]:g} to {times[-1]:g}")
    return sample_window(times, baseline), sample_window(times, response)


def _components(
    evoked: np.ndarray, before: slice, after: slice, max_var: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the response's leading principal components over all times, and the SNR of each."""
    components = _leading_directions(evoked[:, after], max_var) @ evoked
    with np.errstate(divide="ignore"):
        return components, rms(components[:, after]) / rms(components[:, before])


def _leading_directions(response: np.ndarray, max_var: float) -> np.ndarray:
    if response.shape[1] >= 2 * len(response):
        # The triangular factor has the same directions, and spares the SVD their long time courses.
        response = np.transpose(np.linalg.qr(response.T, mode="r"))
    directions, singular_values, _ = np.linalg.svd(response, full_matrices=False)
    return directions.T[: _n_leading(singular_values, max_var)]


def _n_leading(singular_values: np.ndarray, max_var: float) -> int:
    # An average reference leaves a direction of pure rounding error, whose SNR means nothing.
    variance = singular_values[singular_values > 1e-6 * singular_values[0]] ** 2
    if not variance.size:
        return 0
    return min(int(np.searchsorted(100 * np.cumsum(variance) / variance.sum(), max_var)) + 1, len(variance))


def _transitions(components: np.ndarray, before: slice, after: slice, n_steps: int) -> Transitions:
    baselines, responses = components[:, before], components[:, after]
    counts = np.empty((len(components), 2, n_steps), dtype=np.int64)
    for own, baseline, response in zip(counts, baselines, responses, strict=True):
        low, high = sorted((_median_distance(baseline), np.ptp(response)))
        own[:] = [_transition_counts(trace, low, high, n_steps) for trace in (baseline, response)]
    return Transitions(counts, (baselines.shape[1], responses.shape[1]))


def _median_distance(trace: np.ndarray) -> float:
    """Return the median of the distance matrix, computing only the few distances that lie near it."""
    ordered, size = np.sort(trace), len(trace)
    # Sorted, the matrix is the zeros of its diagonal and then each pair twice.
    ranks = [(middle - size) // 2 for middle in ((size**2 - 1) // 2, size**2 // 2) if middle >= size]
    if not ranks:
        return 0.0
    rows, n_unpaired = np.arange(size), size * (size + 1) // 2
    low, high = 0.0, ordered[-1] - ordered[0]
    for _ in range(_MEDIAN_HALVINGS):
        middle = (low + high) / 2
        n_within = ordered.searchsorted(ordered + middle, "right").sum() - n_unpaired
        if ranks[0] < n_within <= ranks[-1]:
            break
        low, high = (middle, high) if n_within <= ranks[0] else (low, middle)
    # A sum and a difference round differently; the margin keeps the distances on which they may disagree.
    margin = 16 * np.spacing(max(-ordered[0], ordered[-1]))
    firsts = np.maximum(ordered.searchsorted(ordered + (low - margin)), rows + 1)
    partners, lengths = _joined_slices(
        ordered, firsts, ordered.searchsorted(ordered + (high + margin), "right")
    )
    near, n_below = np.sort(partners - ordered.repeat(lengths)), firsts.sum() - n_unpaired
    return float(sum(near[rank - n_below] for rank in ranks) / 2)


def _transition_counts(trace: np.ndarray, low: float, high: float, n_steps: int) -> np.ndarray:
    """Return the transitions for even thresholds from `low` to `high`, without a distance matrix.

    A row of the recurrence matrix changes where the trace crosses an edge of the band, one threshold to each
    side of that row's sample. An edge is crossed twice for each peak beyond it, less twice for each trough
    beyond it; the trace's ends count half. Two samples that turn alike cancel in each other's rows, so only
    unlike pairs are counted. A step that leaps a whole band crosses both of its edges and yet changes
    nothing, so it is taken off.
    """

    def by_thresholds_exceeded(distances: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
        distances -= low
        distances /= (high - low) or 1e-300  # exactly 0 and 1 at the two ends
        distances *= n_steps - 1
        n_exceeded = np.ceil(distances, out=distances).clip(0, n_steps, out=distances).astype(np.intp)
        return np.bincount(n_exceeded.ravel(), weights, n_steps + 1)

    steps = trace[1:] - trace[:-1]
    slopes = np.concatenate([[0], np.sign(steps), [0]])
    turns = slopes[:-1] - slopes[1:]  # 2 at a peak, −2 at a trough, and 0 on a slope
    counts = np.zeros(n_steps + 1)
    for turn in range(-1, 3):
        own, is_unlike = trace[turns == turn], turns < turn
        others, contrasts = trace[is_unlike], turn - turns[is_unlike]
        at_once = 1 + _DISTANCES_IN_CACHE // (1 + len(others))
        for first in range(0, len(own), at_once):
            above = own[first : first + at_once, np.newaxis] - others
            weights = np.copysign(contrasts, above).ravel()
            counts += by_thresholds_exceeded(np.abs(above, out=above), weights)

    steep, ordered = np.flatnonzero(np.abs(steps) >= 2 * low), np.sort(trace)
    bottoms, tops = np.minimum(trace[steep], trace[steep + 1]), np.maximum(trace[steep], trace[steep + 1])
    leapt, lengths = _joined_slices(ordered, ordered.searchsorted(bottoms), ordered.searchsorted(tops))
    clearances = np.minimum(leapt - bottoms.repeat(lengths), tops.repeat(lengths) - leapt)
    counts -= 2 * by_thresholds_exceeded(clearances)
    return counts[:0:-1].cumsum()[::-1]


def _joined_slices(
    values: np.ndarray, starts: np.ndarray, stops: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return all `values[start:stop]` end to end, and the length of each."""
    lengths = stops - starts
    return values[np.arange(lengths.sum()) + (stops - lengths.cumsum()).repeat(lengths)], lengths
