"""How alike two mean responses are."""

import numpy as np


def response_similarity(first: np.ndarray, second: np.ndarray) -> float:
    """Return Pearson's r over time between two mean responses, averaged over channels.

    Parameters
    ----------
    first, second : ndarray, shape (n_channels, n_times)
        The responses, in any unit.

    Returns
    -------
    r : float
        From −1 to 1.

    References
    ----------
    Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.evoked import response_similarity
    >>> response = np.random.default_rng(0).normal(size=(4, 100))
    >>> round(response_similarity(response, 3 * response + 1), 6)
    1.0
    """
    first, second = (response - response.mean(axis=-1, keepdims=True) for response in (first, second))
    scale = np.linalg.norm(first, axis=-1) * np.linalg.norm(second, axis=-1)
    return float(np.mean((first * second).sum(axis=-1) / scale))
