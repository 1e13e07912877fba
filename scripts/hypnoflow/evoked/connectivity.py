"""Inter-site phase clustering (ISPC) and the degree of each channel."""

import numpy as np
from scipy import special

from hypnoflow.stats.surrogates import baseline_surrogates, outside_surrogates


def phase_coupling(phasors: np.ndarray) -> np.ndarray:
    """The mean over trials of e^(i(φx − φy)), from … × trials × channels to … × channels × channels.

    Its magnitude is the ISPC and its angle the mean phase difference.
    """
    phasors = np.ascontiguousarray(phasors)
    return np.swapaxes(phasors, -1, -2) @ phasors.conj() / phasors.shape[-2]


def volume_conducted(coupling: np.ndarray, n_trials: int, alpha: float) -> np.ndarray:
    """Where the Gaussian v-test finds phase differences clustered at 0 or π."""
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
) -> np.ndarray:
    """ISPC less its baseline at one frequency, averaged in each window: windows × channels × channels.

    `phasors` is trials × channels × times. What is not significant, or is explained by volume
    conduction, counts as 0.
    """
    n_trials, n_channels, _ = phasors.shape
    x, y = np.triu_indices(n_channels, 1)

    def pairs_by_time(window: slice) -> np.ndarray:
        return phase_coupling(phasors[..., window].transpose(2, 0, 1))[:, x, y].T

    level = np.abs(pairs_by_time(baseline)).mean(axis=-1, keepdims=True)
    null = np.abs(phase_coupling(baseline_surrogates(phasors[..., baseline], n_draws, rng))[:, x, y])
    # Repeated trials cluster with themselves, which lifts every surrogate: keep only their spread.
    null -= null.mean(axis=0)
    changes = np.zeros((len(windows), n_channels, n_channels))
    for matrix, window in zip(changes, windows, strict=True):
        coupling = pairs_by_time(window)
        change = np.abs(coupling) - level
        kept = outside_surrogates(change, null, alpha) & ~volume_conducted(
            coupling, n_trials, conduction_alpha
        )
        matrix[x, y] = matrix[y, x] = (change * kept).mean(axis=-1)
    return changes


def degree(connections: np.ndarray) -> np.ndarray:
    """Each channel's share of partners with a value above 0."""
    return (connections > 0).sum(axis=-1) / (connections.shape[-1] - 1)
