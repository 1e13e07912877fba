"""Runs of parcels with the noise of the real HCP run, in which only what is planted travels."""

from functools import cache
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd
from scipy import ndimage, stats

from benchmarks.calibration.design import DATA

RUN, GRADIENT = DATA / "hcp-parcels/rest.ptseries.nii", DATA / "hcp-parcels/principal_gradient.tsv"
TR_S, N_CORTICAL, CROSSING_S, NUCLEUS = 0.72, 400, 6.0, "BRAIN_STEM"
_EVERY_S, _WIDTH_S = 21, 3


@cache
def real_run() -> tuple[np.ndarray, nibabel.cifti2.ParcelsAxis]:
    """Return the real run as z-scored times × parcels, and its parcels."""
    image = nibabel.Cifti2Image.from_filename(RUN)
    return stats.zscore(image.get_fdata()), image.header.get_axis(1)


@cache
def gradient() -> np.ndarray:
    return pd.read_csv(GRADIENT, sep="\t", index_col="position")["value"][
        real_run()[1].name[:N_CORTICAL]
    ].to_numpy()


@cache
def _mixing() -> np.ndarray:
    variances, directions = np.linalg.eigh(np.corrcoef(real_run()[0].T))
    return (directions * np.sqrt(variances.clip(0))).T


def lag_free(rng: np.random.Generator, n_times: int, *, with_artefacts: bool = False) -> np.ndarray:
    """Return times × parcels with the real run's covariance and mean spectrum, and no lag.

    The artefacts are a drift, spikes of motion, and an amplitude that waxes and wanes as the real run's does.
    """
    real = real_run()[0]
    amplitude = np.sqrt(np.mean(np.abs(np.fft.rfft(real, axis=0)) ** 2, axis=1, keepdims=True))
    sources = np.fft.irfft(amplitude * np.fft.rfft(rng.normal(size=real.shape), axis=0), len(real), axis=0)
    series = (stats.zscore(sources) @ _mixing())[:n_times]
    if with_artefacts:
        envelope = np.sqrt(ndimage.gaussian_filter1d(real.mean(axis=1) ** 2, 15))
        series *= np.roll(envelope / envelope.mean(), rng.integers(len(real)))[:n_times, np.newaxis]
        series += np.outer(np.linspace(-1, 1, n_times), rng.normal(1, 1, real.shape[1]))
        series[rng.integers(n_times, size=3)] += rng.normal(-3, 2, (3, real.shape[1]))
    return series


def events(
    rng: np.random.Generator, n_times: int, axis: np.ndarray, forward_share: float, dip: float = 0
) -> np.ndarray:
    """Return times × parcels with a wave of height 1 along the axis every 21 s.

    Subcortical parcels peak with the middle of the cortex. Before a forward wave the nucleus falls by `dip`.
    """
    names, times_s = real_run()[1].name, TR_S * np.arange(n_times)[:, np.newaxis]
    places = np.r_[stats.rankdata(axis) / len(axis) - 0.5, np.zeros(len(names) - len(axis))]
    series = np.zeros((n_times, len(names)))
    for onset_s in np.arange(12, times_s[-1, 0], _EVERY_S):
        sign, lags_s = 1 if rng.random() < forward_share else -1, times_s - onset_s - rng.uniform(-2, 2)
        series += np.exp(-0.5 * ((lags_s - sign * CROSSING_S * places) / _WIDTH_S) ** 2)
        series[:, names == NUCLEUS] -= dip * (sign > 0) * np.exp(-0.5 * ((lags_s + 6) / 2) ** 2)
    return series


def save(series: np.ndarray, file: Path) -> Path:
    """Save a run as CIFTI. The header is by far the slowest part, so its bytes are made only once."""
    file.write_bytes(_header(len(series)) + (100 + series).astype("<f4").tobytes(order="F"))
    return file


@cache
def _header(n_times: int) -> bytes:
    empty = np.zeros((n_times, len(real_run()[1])), "<f4")
    axes = (nibabel.cifti2.SeriesAxis(0, TR_S, n_times), real_run()[1])
    return nibabel.Cifti2Image(empty, axes).to_bytes()[: -empty.nbytes]
