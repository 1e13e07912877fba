"""Sham responses: averages of the real trials that hold their noise and no response."""

import numpy as np

from hypnoflow.core.errors import UnavailableError

# With fewer, the shams share too much of one sample of noise, and lie too close together.
FEWEST_TRIALS = 10


def sham_responses(trials: np.ndarray, n_shams: int, rng: np.random.Generator) -> np.ndarray:
    """Average the trials less their mean, each with a random sign.

    A sham has the spectrum, covariance and artefacts of the noise in the real average. The mean is removed
    first, since random signs alone would leave a part of a strong response in every sham.

    Parameters
    ----------
    trials : ndarray, shape (n_trials, n_channels, n_times)
        Single trials, in any unit; at least 10.
    n_shams : int
        How many shams are drawn.
    rng : numpy.random.Generator
        The source of the signs.

    Returns
    -------
    shams : ndarray, shape (n_shams, n_channels, n_times)
        In the unit of the trials.

    References
    ----------
    Schimmel 1967, Science 157:92, the (±) reference.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import sham_responses
    >>> rng = np.random.default_rng(0)
    >>> shams = sham_responses(50 + rng.normal(size=(100, 2, 300)), 20, rng)
    >>> float(shams.std().round(2))
    0.1
    """
    return signed_means(trials, sham_signs(len(trials), n_shams, rng))


def signed_means(trials: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """Return the shams that these `sham_signs` give."""
    n_trials = len(trials)
    return np.tensordot(signs / np.sqrt(n_trials * (n_trials - 1)), trials - trials.mean(axis=0), 1)


def sham_signs(n_trials: int, n_shams: int, rng: np.random.Generator) -> np.ndarray:
    """Draw the sign of each trial in each sham, shape (n_shams, n_trials)."""
    if n_trials < FEWEST_TRIALS:
        raise UnavailableError(f"shams need {FEWEST_TRIALS} trials, and there are {n_trials}")
    return rng.choice([-1.0, 1.0], size=(n_shams, n_trials))
