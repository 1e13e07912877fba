"""Inter-site phase clustering (ISPC) and the degree of each channel."""

from collections.abc import Iterable

import numpy as np
from scipy import special

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.blocks import slices_of
from hypnoflow.stats.surrogates import drawn_moments, outside_surrogates

_ROUNDING = 1e-5
_VALUES_IN_CACHE = 128_000


def phase_coupling(phasors: np.ndarray) -> np.ndarray:
    """Compute the mean over trials of e^(i(φx − φy)) for every pair of channels.

    Parameters
    ----------
    phasors : ndarray of complex, shape (..., n_trials, n_channels)
        Wavelet coefficients scaled to length 1.

    Returns
    -------
    coupling : ndarray of complex, shape (..., n_channels, n_channels)
        Its magnitude is the ISPC, from 0 to 1, and its angle the mean phase difference in radians.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import phase_coupling
    >>> phases = np.random.default_rng(0).uniform(0, 6, (50, 1)) + [0, 0.5]
    >>> coupling = phase_coupling(np.exp(1j * phases))[1, 0]
    >>> float(np.abs(coupling).round(6)), float(np.angle(coupling).round(6))
    (1.0, 0.5)
    """
    mixed = _mixed_products(np.stack([phasors.real, phasors.imag], axis=-2))
    return _unmixed(mixed, np.swapaxes(mixed, -1, -2), phasors.shape[-2])


def _mixed_products(parts: np.ndarray) -> np.ndarray:
    """Return the real plus the imaginary part of the summed couplings, from (..., trials, 2 parts, channels).

    The one is symmetric and the other antisymmetric, so this holds both for half of the work.
    """
    # This is (real − imaginary, imaginary + real) in long passes; short rows of channels would be slow.
    turned = parts.take([1, 0], axis=-2)
    signs = np.ones(parts.shape[-3:], parts.dtype)
    signs[:, 0] = -1
    turned *= signs
    turned += parts
    shape = (*parts.shape[:-3], -1, parts.shape[-1])
    return np.swapaxes(parts.reshape(shape), -1, -2) @ turned.reshape(shape)


def _unmixed(forth: np.ndarray, back: np.ndarray, n_trials: int) -> np.ndarray:
    coupling = np.empty(forth.shape, np.result_type(forth, np.complex64))
    coupling.real, coupling.imag = (forth + back) * (0.5 / n_trials), (forth - back) * (0.5 / n_trials)
    return coupling


def volume_conducted(coupling: np.ndarray, n_trials: int, alpha: float) -> np.ndarray:
    """Flag the couplings whose phase differences cluster at 0 or π, by the Gaussian v-test."""
    angle = np.abs(np.angle(coupling))
    offset = np.minimum(angle, np.pi - angle)
    u = n_trials * np.abs(coupling) * np.exp(-(offset**2) / (4 * np.pi / n_trials)) * np.sqrt(2 / n_trials)
    return u > special.ndtri(1 - alpha)


def coupling_changes(
    phasors: np.ndarray,
    baseline: slice,
    windows: list[slice],
    *,
    alpha: float,
    conduction_alpha: float,
    n_draws: int,
    rng: np.random.Generator,
    scatter: Scatter = map,
) -> np.ndarray:
    """Compute the change of ISPC from its baseline at one frequency, averaged in each window.

    A change counts as 0 where it is not significant, or where volume conduction explains it.

    Parameters
    ----------
    phasors : ndarray of complex, shape (n_trials, n_channels, n_times)
        Wavelet coefficients scaled to length 1.
    baseline : slice
        The samples of the baseline.
    windows : list of slice
        The samples of each window.
    alpha, conduction_alpha : float
        The levels of the test against the baseline, and of that for volume conduction.
    n_draws : int
        How many surrogates are drawn from the baseline.
    rng : numpy.random.Generator
        The source of random numbers.
    scatter : callable
        `map`, or one that shares the work among threads.

    Returns
    -------
    changes : ndarray, shape (n_windows, n_channels, n_channels)
        Differences of ISPC, from −1 to 1.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import coupling_changes
    >>> rng = np.random.default_rng(0)
    >>> phasors = np.exp(2j * np.pi * rng.random((60, 2, 40)))
    >>> phasors[:, 1, 20:] = 1j * phasors[:, 0, 20:]
    >>> test = {"alpha": 0.05, "conduction_alpha": 0.05, "n_draws": 200, "rng": rng}
    >>> float(coupling_changes(phasors, slice(20), [slice(20, 40)], **test)[0, 0, 1].round(1))
    0.9
    """
    n_trials, n_channels, _ = phasors.shape
    x, y = np.triu_indices(n_channels, 1)

    def parts_of(window: slice) -> np.ndarray:
        """Return trials × (real parts, imaginary parts) × times, with the channels adjacent in memory."""
        own = phasors[..., window].swapaxes(1, 2)
        parts = np.empty((n_trials, own.shape[1], 2 * n_channels), own.real.dtype)
        return np.concatenate([own.real, own.imag], axis=-1, out=parts).swapaxes(1, 2)

    def couplings(moments: np.ndarray, sets: np.ndarray) -> Iterable[np.ndarray]:
        """Yield sets × pairs, some sets at a time. Each set names a row of `moments` for each trial."""

        def of_some(some: slice) -> np.ndarray:
            parts = moments.take(sets[some], axis=0).reshape(-1, n_trials, 2, n_channels)
            mixed = _mixed_products(parts).reshape(len(parts), -1)
            return _unmixed(
                mixed.take(x * n_channels + y, axis=1), mixed.take(y * n_channels + x, axis=1), n_trials
            )

        return scatter(of_some, slices_of(len(sets), _VALUES_IN_CACHE // (n_trials * n_channels)))

    def over_time(parts: np.ndarray) -> Iterable[np.ndarray]:
        moments = parts.swapaxes(1, 2).reshape(-1, 2 * n_channels)
        return couplings(moments, np.arange(len(moments)).reshape(n_trials, -1).T)

    quiet = parts_of(baseline)
    level = sum(np.abs(one).sum(axis=0, dtype=float) for one in over_time(quiet)) / quiet.shape[-1]
    null = np.concatenate([np.abs(one) for one in couplings(*drawn_moments(quiet, n_draws, rng))])
    # Repeated trials cluster with themselves, which lifts every surrogate: keep only their spread.
    null -= null.mean(axis=0, dtype=float).astype(null.dtype)
    coupling = np.concatenate([one for window in windows for one in over_time(parts_of(window))]).T
    edges = np.cumsum([phasors[..., window].shape[-1] for window in windows])

    def masked_means(some: slice) -> list[np.ndarray]:
        change = np.abs(coupling[some]) - level[some, np.newaxis].astype(null.dtype)
        kept = outside_surrogates(change, null[:, some], alpha)
        kept[kept] = ~volume_conducted(coupling[some][kept], n_trials, conduction_alpha)
        return [one.mean(axis=-1) for one in np.split(change * kept, edges[:-1], axis=-1)]

    changes = np.zeros((len(windows), n_channels, n_channels))
    means = scatter(masked_means, slices_of(len(x), _VALUES_IN_CACHE // n_draws))
    changes[:, x, y] = changes[:, y, x] = np.hstack([np.empty((len(windows), 0)), *means])
    return changes


def lagged_changes(
    response: np.ndarray, baseline: np.ndarray, swaps: np.ndarray, scatter: Scatter = map
) -> np.ndarray:
    """Compute how the lagged part of each pair's ISPC changes, with response and baseline swapped at will.

    The lagged part is the size of the imaginary part of the coupling. A source that reaches two channels at
    once adds nothing to it. Without a response, swapping a trial's two windows changes nothing but chance,
    however much the channels share.

    Parameters
    ----------
    response, baseline : ndarray of complex, shape (n_trials, n_channels, n_times)
        Wavelet coefficients scaled to length 1, at as many moments of the one window as of the other.
    swaps : ndarray of bool, shape (n_draws, n_trials)
        The trials whose windows each draw exchanges. A draw that exchanges none is the real change.
    scatter : callable
        `map`, or one that shares the pairs among threads.

    Returns
    -------
    changes : ndarray, shape (n_draws, n_pairs)
        Means over time, from −1 to 1. Pairs are in the order of `numpy.triu_indices`.

    References
    ----------
    Nolte et al. 2004, Clinical Neurophysiology 115:2292; Maris and Oostenveld 2007, Journal of Neuroscience
    Methods 164:177.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import lagged_changes
    >>> together = np.ones((4, 2, 3), complex)
    >>> lagged = together * np.array([[1], [1j]])
    >>> lagged_changes(lagged, together, np.array([[0, 0, 0, 0], [1, 1, 0, 0]], bool)).tolist()
    [[1.0], [0.0]]
    """
    n_trials, n_channels, n_times = response.shape
    x, y = np.triu_indices(n_channels, 1)
    signs = np.where(swaps, -1, 1).astype(np.float32)
    # With the trials last, a pair's values are two whole rows.
    parts = [np.array([one.real.T, one.imag.T], order="C") for one in (response, baseline)]
    changes = np.zeros((len(x), len(swaps)), np.float32)

    def add_up(some: slice) -> None:
        first, second = x[some], y[some]
        for moment in range(n_times):
            after, before = (
                imag[moment, first] * real[moment, second] - real[moment, first] * imag[moment, second]
                for real, imag in parts
            )
            both = (after + before).sum(axis=1, keepdims=True)
            # After the swaps, the two windows' sums are (both ± difference) / 2. Their sizes differ by the
            # difference, turned by the sign of `both` and limited to its size.
            difference, size = (np.sign(both) * (after - before)) @ signs.T, np.abs(both)
            changes[some] += np.maximum(np.minimum(difference, size, out=difference), -size, out=difference)
        changes[some] /= n_trials * n_times

    list(scatter(add_up, slices_of(len(x), _VALUES_IN_CACHE // len(swaps))))
    return changes.T


def connected_pairs(changes: np.ndarray, alpha: float) -> np.ndarray:
    """Flag, in each draw of `lagged_changes`, the pairs that are among the top `alpha` / 2 of all draws."""
    n_allowed = max(1, int(alpha / 2 * len(changes)))
    return changes > np.sort(changes, axis=0)[-n_allowed - 1] + _ROUNDING


def degree(connections: np.ndarray) -> np.ndarray:
    """Return each channel's share of partners with which its connection is above 0.

    Parameters
    ----------
    connections : ndarray, shape (..., n_channels, n_channels)
        Changes of ISPC, with 0 on the diagonal.

    Returns
    -------
    degree : ndarray, shape (..., n_channels)
        From 0 to 1.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import degree
    >>> degree(np.array([[0, 0.3, 0.2], [0.3, 0, 0], [0.2, 0, 0]])).tolist()
    [1.0, 0.5, 0.5]
    """
    return (connections > 0).sum(axis=-1) / (connections.shape[-1] - 1)
