"""The SNR model: noise from the untagged frequencies, and the coherence that SNRs predict."""

from collections.abc import Iterable

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.windows import band_rows


def noise_floor_db(
    frequencies_hz: np.ndarray,
    power_db: np.ndarray,
    band_hz: tuple[float, float],
    avoided_hz: Iterable[float],
    margin_hz: float,
) -> np.ndarray:
    """Fit a power law to each spectrum, away from the tags.

    Parameters
    ----------
    frequencies_hz : ndarray, shape (n_frequencies,)
        The frequency axis.
    power_db : ndarray, shape (n_channels, n_frequencies)
        The spectra, in dB.
    band_hz : tuple of float
        Where the law is fitted.
    avoided_hz : iterable of float
        The tags and their harmonics.
    margin_hz : float
        How much is left out to each side of those.

    Returns
    -------
    noise_db : ndarray, shape (n_channels, n_frequencies)
        The fitted law at every frequency, in dB.

    References
    ----------
    Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import noise_floor_db
    >>> frequencies_hz = np.arange(1.0, 51)
    >>> power_db = -10 * np.log10([frequencies_hz]) + 30 * (frequencies_hz == 10)
    >>> float(noise_floor_db(frequencies_hz, power_db, (1, 50), [10], 1.4)[0, 9].round(6))
    -10.0
    """
    rows = band_rows(frequencies_hz, band_hz)
    for centre_hz in avoided_hz:
        rows = rows[np.abs(frequencies_hz[rows] - centre_hz) > margin_hz]
    if len(rows) < 5:
        raise UnavailableError("too few untagged frequencies are left to fit the noise to")
    logs = np.log10(np.maximum(frequencies_hz, 1e-9))
    slopes, levels = np.polyfit(logs[rows], power_db[:, rows].T, 1)
    return np.outer(slopes, logs) + levels[:, np.newaxis]


def predicted_coherence(first_snr_db: np.ndarray, second_snr_db: np.ndarray) -> np.ndarray:
    """Return the coherence of two copies of one signal, each with noise of its own.

    Parameters
    ----------
    first_snr_db, second_snr_db : ndarray
        The signal-to-noise ratio of each channel, in dB.

    Returns
    -------
    coherence : ndarray
        Its magnitude, from 0 to 1.

    References
    ----------
    Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import predicted_coherence
    >>> predicted_coherence(np.array([0.0]), np.array([0.0])).tolist()
    [0.5]
    """
    return ((1 + 10 ** (-first_snr_db / 10)) * (1 + 10 ** (-second_snr_db / 10))) ** -0.5
