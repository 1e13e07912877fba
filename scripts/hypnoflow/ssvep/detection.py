"""Is there a response at a tag? Its power over that of its neighbours, and its phase over trials."""

from collections.abc import Sequence

import numpy as np

from hypnoflow.dsp.wavelets import unit_phasors

FEWEST_TRIALS = 3
_FINE = 64


def neighbour_powers(
    trials: np.ndarray,
    sfreq_hz: float,
    tag_hz: float,
    n_each_side: int = 3,
    n_skipped: int = 1,
    avoided_hz: Sequence[float] = (),
) -> np.ndarray:
    """Compute each trial's power at a tag, and in the bins on either side of it.

    The bins are 1 / duration apart and centred on the tag itself, so it need not fit the trial a whole number
    of times. No taper is used. A neighbour is left out with its mirror image, so that a sloping spectrum
    gives no ratio; and if none would be left, the next ones are taken.

    Parameters
    ----------
    trials : ndarray, shape (..., n_times)
        The signal without its mean, in any unit.
    sfreq_hz, tag_hz : float
        The sampling rate, and the frequency of the tag.
    n_each_side, n_skipped : int
        How many neighbours are taken on each side, and how many bins lie between them and the tag.
    avoided_hz : sequence of float
        Other lines, such as further tags. Neighbours within a bin of one are left out.

    Returns
    -------
    powers : ndarray, shape (..., 1 + n_neighbours)
        Squared amplitudes, that of the tag first. A spectrum without room for neighbours gives none.

    References
    ----------
    Meigen and Bach 1999, doi 10.1023/A:1002097208337; Norcia et al. 2015, Journal of Vision 15(6):4.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import neighbour_powers
    >>> neighbour_powers(3 * np.sin(2 * np.pi * 16 * np.arange(512) / 256), 256, 16, 1).round(6).tolist()
    [9.0, 0.0, 0.0]
    """
    frequencies_hz = tag_and_neighbours(
        trials.shape[-1], sfreq_hz, tag_hz, n_each_side, n_skipped, avoided_hz
    )
    return np.abs(amplitudes(trials, sfreq_hz, frequencies_hz)) ** 2


def tag_and_neighbours(
    n_times: int,
    sfreq_hz: float,
    tag_hz: float,
    n_each_side: int,
    n_skipped: int,
    avoided_hz: Sequence[float],
) -> np.ndarray:
    """Return the frequencies of `neighbour_powers`, the tag first."""
    bin_hz = sfreq_hz / n_times
    steps = np.arange(1 + n_skipped, 1 + n_skipped + 3 * n_each_side)
    pairs_hz = tag_hz + bin_hz * np.outer(steps, [-1, 1])
    lines_hz = np.array([0, sfreq_hz / 2, *avoided_hz])
    is_clear = (np.abs(pairs_hz[..., np.newaxis] - lines_hz) >= bin_hz).all(axis=(1, 2))
    is_clear &= (pairs_hz[:, 0] > 0) & (pairs_hz[:, 1] < sfreq_hz / 2)
    n_taken = is_clear[:n_each_side].sum() or n_each_side
    return np.r_[tag_hz, pairs_hz[is_clear][:n_taken].ravel()]


def tag_phasors(trials: np.ndarray, sfreq_hz: float, tag_hz: float) -> np.ndarray:
    """Return each trial's phase at a tag, as a complex number of length 1.

    A Hann taper keeps out other tags and the response to the onset, which are locked to the stimulus too.

    Parameters
    ----------
    trials : ndarray, shape (..., n_times)
        The signal, in any unit.
    sfreq_hz, tag_hz : float
        The sampling rate, and the frequency of the tag.

    Returns
    -------
    phasors : ndarray of complex, shape (...)
        Their angle is that of a cosine at the first sample.

    References
    ----------
    Norcia et al. 2015, Journal of Vision 15(6):4.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import tag_phasors
    >>> float(np.angle(tag_phasors(np.cos(2 * np.pi * 16 * np.arange(512) / 256 + 1), 256, 16)).round(4))
    1.0
    """
    tapered = trials * np.hanning(trials.shape[-1] + 1)[:-1]
    return unit_phasors(amplitudes(tapered, sfreq_hz, np.array([tag_hz]))[..., 0])


def rayleigh_p(phasors: np.ndarray) -> np.ndarray:
    """Return the chance that random phases agree as well as these, by Rayleigh's test.

    Parameters
    ----------
    phasors : ndarray of complex, shape (n_trials, ...)
        Numbers of length 1.

    Returns
    -------
    p : ndarray, shape (...)
        NaN with fewer than three trials.

    References
    ----------
    This is Zar's approximation, which `pingouin.circ_rayleigh` uses too.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import rayleigh_p
    >>> float(rayleigh_p(np.array([1, 1j, -1, -1j]))), bool(rayleigh_p(np.ones(8)) < 0.001)
    (1.0, True)
    """
    n_trials, resultant = len(phasors), np.abs(phasors.sum(axis=0))
    p = np.exp(np.sqrt(1 + 4 * n_trials + 4 * (n_trials**2 - resultant**2)) - 1 - 2 * n_trials)
    return np.where(n_trials >= FEWEST_TRIALS, p, np.nan)


def amplitudes(trials: np.ndarray, sfreq_hz: float, frequencies_hz: np.ndarray) -> np.ndarray:
    """Return the complex amplitude of each frequency, in place of the last axis."""
    n_times, turns = trials.shape[-1], -2j * np.pi * np.asarray(frequencies_hz) / sfreq_hz
    # Each wave is a product of coarse and fine steps, since exponentials are slow.
    coarse, fine = (np.exp(np.outer(one, turns)) for one in (np.arange(0, n_times, _FINE), np.arange(_FINE)))
    waves = (coarse[:, np.newaxis] * fine * (2 / n_times)).reshape(-1, len(turns))[:n_times]
    # A complex product would first copy the trials as complex numbers.
    return (trials @ waves.view(float)).view(complex)
