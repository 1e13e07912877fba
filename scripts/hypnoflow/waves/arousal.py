"""An index of drowsiness from a spatial template (Gu et al. 2020)."""

import numpy as np
from scipy.signal import hilbert


def drowsiness_index(series: np.ndarray, template: np.ndarray, is_clear: np.ndarray | None = None) -> float:
    """Return the mean envelope of each moment's spatial correlation with an arousal template.

    Parameters
    ----------
    series : ndarray, shape (n_positions, n_times)
        The z-scored signal.
    template : ndarray, shape (n_positions,)
        The pattern. Positions at NaN are left out.
    is_clear : ndarray of bool, shape (n_times,), optional
        The moments that are averaged; by default all.

    Returns
    -------
    index : float
        It is larger the more strongly the pattern comes and goes.

    References
    ----------
    Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.waves import drowsiness_index
    >>> rng = np.random.default_rng(0)
    >>> template, noise = rng.normal(size=100), rng.normal(size=(100, 200))
    >>> drowsy = noise + np.outer(template, np.sin(np.arange(200) / 5))
    >>> drowsiness_index(drowsy, template) > 3 * drowsiness_index(noise, template)
    True
    """
    used = np.isfinite(template)
    weights = np.where(used, template - template[used].mean(), 0).astype(np.float32)
    ones = used.astype(np.float32)
    spread = np.einsum("i,ij,ij->j", ones, series, series) - (ones @ series) ** 2 / used.sum()
    r = weights @ series / np.sqrt(spread * (weights @ weights))
    return float(np.abs(hilbert(r))[slice(None) if is_clear is None else is_clear].mean())
