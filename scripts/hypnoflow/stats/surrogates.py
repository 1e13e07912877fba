"""Null distributions for averages over trials. Trials are the first axis and time the last."""

import numpy as np


def baseline_draws(baseline: np.ndarray, n_draws: int, rng: np.random.Generator) -> np.ndarray:
    """Bootstrap sets of trials, each at one random moment of its baseline: draws × trials × channels."""
    n_trials, _, n_times = baseline.shape
    size = (n_draws, n_trials)
    return baseline[rng.integers(n_trials, size=size), :, rng.integers(n_times, size=size)]


def outside(values: np.ndarray, null: np.ndarray, alpha: float) -> np.ndarray:
    """Where values (… × times) lie in either tail of a null distribution (draws × …)."""
    low, high = np.quantile(null, [alpha / 2, 1 - alpha / 2], axis=0, method="weibull")[..., np.newaxis]
    return (values < low) | (values > high)


def upper_threshold(null: np.ndarray, alpha: float) -> np.ndarray:
    """What a new draw exceeds with probability alpha, from draws along the first axis."""
    return np.quantile(null, 1 - alpha, axis=0, method="weibull")


def familywise_signs(changes: np.ndarray, alpha: float, n_draws: int, rng: np.random.Generator) -> np.ndarray:
    """+1 or −1 where the mean over trials differs from 0, else 0: channels × times.

    Trials' signs are flipped at random, and each channel is held to its surrogates' extreme over all
    times, so a channel without a change has any nonzero entry with probability alpha.
    """
    flips = rng.choice([-1.0, 1.0], size=(n_draws, len(changes)))
    signs = np.zeros(changes.shape[1:], dtype=np.int8)
    for channel, values in enumerate(changes.transpose(1, 0, 2)):
        # Flips leave the sum of squares alone, so this ranks the draws just as Student's t does.
        scaled = values / np.maximum(np.linalg.norm(values, axis=0), np.finfo(np.float32).tiny)
        observed = scaled.sum(axis=0)
        threshold = upper_threshold(np.abs(flips @ scaled).max(axis=1), alpha)
        signs[channel] = np.sign(observed) * (np.abs(observed) > threshold * (1 + 1e-6))
    return signs
