"""Discrete states or a slow drift? Modes in a time course, against surrogates that are as slow."""

import numpy as np
from diptest import dipstat
from scipy import ndimage

from hypnoflow.stats.surrogates import phase_randomised


def dip_with_surrogates(
    scores: np.ndarray, n_draws: int, rng: np.random.Generator, n_smoothed: int = 3
) -> np.ndarray:
    """Compute the largest dip over all components, in a time course and in surrogates of it.

    The usual dip test takes its points to be independent. A slow drift lingers wherever it turns, and so has
    modes by that test. These surrogates keep every spectrum and cross-spectrum, and linger just as much.
    Only the running median gets random phases. The rest is added back as it is, since artefacts that were
    spread over the whole course would blur the surrogates' modes.

    Parameters
    ----------
    scores : ndarray, shape (n_windows, n_components)
        Evenly spaced in time, with NaN in the windows that are left out.
    n_draws : int
        How many surrogates are drawn.
    rng : numpy.random.Generator
        The source of random numbers.
    n_smoothed : int
        The odd number of windows in the running median.

    Returns
    -------
    dips : ndarray, shape (1 + n_draws,)
        From 0 to 0.25. The first is that of the time course itself.

    References
    ----------
    Hartigan and Hartigan 1985, Annals of Statistics 13:70; Prichard and Theiler 1994, Physical Review Letters
    73:951.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import dip_with_surrogates
    >>> rng = np.random.default_rng(0)
    >>> levels = np.repeat([0, 9, 0, 9, 0], [30, 10, 20, 45, 15])
    >>> dips = dip_with_surrogates(levels[:, np.newaxis] + rng.normal(size=(120, 1)), 99, rng)
    >>> int(dips.argmax())
    0
    """
    known = np.flatnonzero(np.isfinite(scores).all(axis=1))
    bridged = np.array([np.interp(np.arange(known[0], known[-1] + 1), known, one[known]) for one in scores.T])
    slow = ndimage.median_filter(bridged, (1, n_smoothed), mode="mirror")
    # Its mirror image closes the course into a loop; the jump from its end to its start would be fast.
    surrogates = phase_randomised(np.hstack([slow, slow[:, ::-1]]), n_draws, rng)[..., : slow.shape[1]]
    courses = np.sort(np.array([bridged, *(surrogates + bridged - slow)])[..., known - known[0]])
    return np.array([max(dipstat(one, sort_x=False) for one in course) for course in courses])
