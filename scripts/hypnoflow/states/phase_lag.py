"""Connectivity that volume conduction cannot give: how steadily one channel's phase leads another's."""

import numpy as np
from scipy import fft, signal, sparse


def segment_coefficients(trace: np.ndarray, sfreq_hz: float, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the frequencies, and the Fourier coefficients of abutting segments as segments × frequencies.

    Segments lose their mean and get a Hann taper. They do not overlap, as `wpli` takes them as independent.
    """
    segments = trace[: len(trace) // length * length].reshape(-1, length)
    tapered = (segments - segments.mean(axis=1, keepdims=True)) * signal.windows.hann(length, sym=False)
    return fft.rfftfreq(length, 1 / sfreq_hz), fft.rfft(tapered)


def wpli(coefficients: np.ndarray, members: np.ndarray | None = None) -> np.ndarray:
    """Compute each channel's mean weighted phase lag index with all the others.

    This is the debiased estimate of the squared index. The plain index of unrelated signals is far above 0
    if there are few segments. This one scatters around 0, and so can be negative.

    Parameters
    ----------
    coefficients : ndarray of complex, shape (n_channels, n_segments, n_frequencies)
        The Fourier coefficients of at least two channels.
    members : ndarray of bool, shape (n_windows, n_segments), optional
        The segments of each window. By default all of them make one window.

    Returns
    -------
    index : ndarray, shape (n_channels, n_windows, n_frequencies)
        1 where one channel always leads, and 0 where there is no lag at all.

    References
    ----------
    Vinck et al. 2011, NeuroImage 55:1548.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.states import wpli
    >>> first = np.exp(1j * np.arange(20.0))[:, np.newaxis]
    >>> wpli(np.array([first, 1j * first])).round(2).ravel().tolist()
    [1.0, 1.0]
    """
    n_channels, n_segments, n_frequencies = coefficients.shape
    # Running totals would be quicker, but one artefact's squares would swamp all later windows.
    in_window = sparse.csr_array(np.ones((1, n_segments)) if members is None else members, dtype=float)
    real, imaginary = (np.moveaxis(part, 0, 1).copy() for part in (coefficients.real, coefficients.imag))
    totals = np.zeros((in_window.shape[0], n_channels, n_frequencies))
    for first in range(n_channels - 1):
        own, later = np.s_[:, first : first + 1], np.s_[:, first + 1 :]
        lags = (imaginary[own] * real[later] - real[own] * imaginary[later]).reshape(n_segments, -1)
        signed, sizes, squares = (in_window @ values for values in (lags, np.abs(lags), lags**2))
        products = sizes**2 - squares
        index = np.divide(signed**2 - squares, products, np.zeros_like(products), where=products > 0)
        index = index.reshape(len(totals), -1, n_frequencies)
        totals[later] += index
        totals[:, first] += index.sum(axis=1)
    return np.moveaxis(totals, 1, 0) / (n_channels - 1)
