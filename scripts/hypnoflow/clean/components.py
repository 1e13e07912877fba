"""Independent components of a recording, and how much each looks like the eyes or the heart."""

import warnings
from dataclasses import dataclass

import mne
import numpy as np

from hypnoflow.dsp import filters
from hypnoflow.dsp.blocks import slices_of

EYE_BAND_HZ, HEART_BAND_HZ = (1.0, 10.0), (8.0, 16.0)
_WILD_FACTOR = 20
_RANK_TOLERANCE = 1e-4
_MOST_ITERATIONS = 1000
_SAMPLES_AT_ONCE = 4096


@dataclass(frozen=True)
class Components:
    """A decomposition, in order of falling variance."""

    maps: np.ndarray
    """Shape (n_channels, n_components): the volts that one SD of a component puts on each channel."""
    filters: np.ndarray
    """Shape (n_components, n_channels): the weights that give each component from the channels."""
    has_converged: bool

    def without(self, removed: np.ndarray) -> np.ndarray:
        """Return the weights (channels × channels) that subtract these components and keep all else."""
        return np.asarray(np.eye(len(self.maps)) - self.maps[:, removed] @ self.filters[removed])


def calm_segments(volts: np.ndarray) -> np.ndarray:
    """Flag the segments (of segments × channels × times) that are whole, and far less wild than a movement.

    The limit is wide enough for blinks, which ICA must see in order to remove them.
    """
    ranges = np.ptp(volts, axis=-1)
    is_whole = (ranges > 0).all(axis=1)
    if not is_whole.any():
        return is_whole
    return np.asarray(is_whole & (ranges <= _WILD_FACTOR * np.median(ranges[is_whole], axis=0)).all(axis=1))


def rank_of(volts: np.ndarray) -> int:
    """Count the independent directions in channels × times. An average reference takes one away."""
    sizes = np.sqrt(np.abs(np.linalg.eigvalsh(_covariance(volts))))
    return int(np.sum(sizes > _RANK_TOLERANCE * sizes.max()))


def _covariance(volts: np.ndarray) -> np.ndarray:
    mean, parts = volts.mean(axis=1, keepdims=True), slices_of(volts.shape[1], _SAMPLES_AT_ONCE)
    centred = (volts[:, part] - mean for part in parts)
    return np.asarray(sum(one @ one.T for one in centred)) / (volts.shape[1] - 1)


def fit_components(volts: np.ndarray, n_components: int, rng: np.random.Generator) -> Components:
    """Decompose channels × times with FastICA (Hyvärinen and Oja 2000), as MNE runs it."""
    # MNE keeps only the leading principal components, and would copy all channels several times to find them.
    leading = np.linalg.eigh(_covariance(volts))[1][:, ::-1][:, : n_components + 1]
    with mne.use_log_level("ERROR"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ica = mne.preprocessing.ICA(n_components, random_state=rng.integers(2**31), max_iter=_MOST_ITERATIONS)
        ica.fit(mne.io.RawArray(leading.T @ volts, mne.create_info(leading.shape[1], 1, "eeg")))
    maps = leading @ (ica.get_components() * ica.pre_whitener_)
    weights = ica.unmixing_matrix_ @ ica.pca_components_[:n_components] / ica.pre_whitener_.T @ leading.T
    # A component's size and sign are arbitrary, so give it an SD of 1 and a positive peak.
    scale = (weights @ volts).std(axis=1) * np.sign(maps[np.abs(maps).argmax(axis=0), range(n_components)])
    return Components(maps * scale, weights / scale[:, np.newaxis], ica.n_iter_ < _MOST_ITERATIONS)


def likeness(
    sources: np.ndarray, witnesses: np.ndarray, sfreq_hz: float, band_hz: tuple[float, float]
) -> tuple[np.ndarray, np.ndarray]:
    """Compare components with the channels that witness an artefact, within its band.

    Parameters
    ----------
    sources : ndarray, shape (n_components, n_times)
        The components, each with an SD of 1.
    witnesses : ndarray, shape (n_witnesses, n_times)
        The EOG or ECG channels, in volts.
    sfreq_hz : float
        The sampling rate.
    band_hz : (float, float)
        The band in which they are compared.

    Returns
    -------
    r : ndarray, shape (n_components,)
        Each component's multiple correlation with the witnesses. Two electrodes on either side of an eye thus
        count as their difference would.
    size_volts : ndarray, shape (n_components,)
        The most that one SD of each component puts on any witness.
    """
    high_hz = band_hz[1] if band_hz[1] < sfreq_hz / 2 else None
    own, theirs = (filters.butterworth(one, sfreq_hz, band_hz[0], high_hz, 2) for one in (sources, witnesses))
    fitted = theirs.T @ np.linalg.lstsq(theirs.T, own.T, rcond=1e-6)[0]
    energy = (own**2).sum(axis=1)
    return np.sqrt((fitted**2).sum(axis=0) / energy), np.abs(theirs @ own.T).max(axis=0) / energy


def excess_kurtosis(sources: np.ndarray) -> np.ndarray:
    """Return how peaked each component is. It is 0 for Gaussian noise, and tens for blinks."""
    centred = sources - sources.mean(axis=1, keepdims=True)
    return np.asarray((centred**4).mean(axis=1) / centred.var(axis=1) ** 2 - 3)
