"""The perturbational complexity index from state transitions, PCIst (Comolatti et al. 2019)."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist, pdist

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import rms, sample_window

_DISTANCES_IN_CACHE = 16_000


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
    evoked, times = np.asarray(evoked, dtype=float), np.asarray(times, dtype=float)
    if evoked.ndim != 2 or times.shape != evoked.shape[1:] or len(times) < 2:
        raise ValueError(f"evoked must be channels × times, got {evoked.shape} for {times.size} times")
    if not np.isfinite(evoked).all():
        raise ValueError("evoked holds NaN or infinite values")
    step = (times[-1] - times[0]) / (len(times) - 1)
    if step <= 0 or not np.allclose(np.diff(times), step, rtol=0.05, atol=0):
        raise ValueError("times must rise in even steps")
    for name, (start, stop) in (("baseline", baseline), ("response", response)):
        if not times[0] - step < start < stop < times[-1] + 1.5 * step:
            raise ValueError(f"{name} {start:g} to {stop:g} is not within {times[0]:g} to {times[-1]:g}")
    before, after = sample_window(times, baseline), sample_window(times, response)

    components = _leading_directions(evoked[:, after], max_var) @ evoked
    with np.errstate(divide="ignore"):
        snr = rms(components[:, after]) / rms(components[:, before])
    kept = snr > min_snr
    scores = [_excess_transitions(trace[before], trace[after], k, n_steps) for trace in components[kept]]
    return Complexity(components[kept], snr[kept], np.array(scores))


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
    score = partial(pcist, k=k, min_snr=0, max_var=max_var, n_steps=n_steps)
    silencing_snr = []
    for first in rng.choice(firsts, n_surrogates):
        second = rng.choice(starts[np.abs(starts - first) >= length])
        joined = np.hstack([evoked[:, first : first + length], evoked[:, second : second + length]])
        result = score(joined, np.arange(-length, length), baseline=(-length, 0), response=(0, length))
        silencing_snr.append(result.snr[result.transitions > 0].max(initial=0))
    # The median is 0 once more than half of the surrogates are.
    return float(np.sort(silencing_snr)[n_surrogates // 2])


def sliding_windows(span_s: tuple[float, float], width_s: float, step_s: float) -> list[tuple[float, float]]:
    """Return the start and stop of every window of that width which fits into the span."""
    n_windows = math.floor((span_s[1] - span_s[0] - width_s) / step_s + 1e-6) + 1
    starts_s = np.round(span_s[0] + step_s * np.arange(n_windows), 9)
    return [(start_s, round(start_s + width_s, 9)) for start_s in starts_s]


def _leading_directions(response: np.ndarray, max_var: float) -> np.ndarray:
    directions, singular_values, _ = np.linalg.svd(response, full_matrices=False)
    # An average reference leaves a direction of pure rounding error, whose SNR means nothing.
    variance = singular_values[singular_values > 1e-6 * singular_values[0]] ** 2
    if not variance.size:
        return directions.T[:0]
    n_kept = np.searchsorted(100 * np.cumsum(variance) / variance.sum(), max_var) + 1
    return directions.T[: min(n_kept, len(variance))]


def _excess_transitions(baseline: np.ndarray, response: np.ndarray, k: float, n_steps: int) -> float:
    low, high = sorted((_median_distance(baseline), np.ptp(response)))
    before, after = (_transition_density(trace, low, high, n_steps) for trace in (baseline, response))
    return max(0.0, len(response) * float((after - k * before).max()))


def _median_distance(trace: np.ndarray) -> float:
    """Return the median of the distance matrix, which sorted is its zeros and then each pair twice."""
    pairs, size = pdist(trace[:, np.newaxis], "cityblock"), len(trace)
    ranks = [(middle - size) // 2 for middle in ((size**2 - 1) // 2, size**2 // 2)]
    pairs.sort()
    return float(sum(pairs[rank] for rank in ranks if rank >= 0) / 2)


def _transition_density(trace: np.ndarray, low: float, high: float, n_steps: int) -> np.ndarray:
    """Return the transitions over T² for even thresholds from `low` to `high`, in one pass.

    Two neighbouring distances disagree for just the thresholds from the smaller up to, but not including, the
    larger. So it is enough to count where these intervals open and close.
    """
    changes = np.zeros(n_steps + 1, dtype=int)
    for part in np.array_split(trace, len(trace) ** 2 // _DISTANCES_IN_CACHE + 1):
        steps = cdist(trace[:, np.newaxis], part[:, np.newaxis], "cityblock")
        steps -= low
        steps /= (high - low) or 1e-300  # exactly 0 and 1 at the two ends
        steps *= n_steps - 1
        first_within = (
            np.ceil(steps, out=steps).clip(0, n_steps, out=steps).astype(np.min_scalar_type(n_steps))
        )
        earlier, later = first_within[:-1], first_within[1:]
        changes += np.bincount(np.minimum(earlier, later).ravel(), minlength=n_steps + 1)
        changes -= np.bincount(np.maximum(earlier, later).ravel(), minlength=n_steps + 1)
    return np.cumsum(changes)[:-1] / len(trace) ** 2
