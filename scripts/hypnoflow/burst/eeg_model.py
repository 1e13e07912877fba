"""Bursts in the EEG, and the BOLD signal that they predict."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from hypnoflow.dsp.windows import band_rows

STEPS_PER_VOLUME = 20
_RESPONSE_S = 32


class Lags(NamedTuple):
    lags_s: np.ndarray
    """Positive where BOLD is later than the model."""
    r: np.ndarray
    model: np.ndarray
    """Without a lag."""


def glover_response(times_s: np.ndarray) -> np.ndarray:
    """The two-gamma haemodynamic response of Glover 1999."""
    scaled = np.maximum(times_s, 0) / 0.9
    return (scaled / 6) ** 6 * np.exp(6 - scaled) - 0.35 * (scaled / 12) ** 12 * np.exp(12 - scaled)


def convolve_hrf(bursts: np.ndarray, step_s: float) -> np.ndarray:
    """The response to a trace that is 1 in bursts, and was before its start as it is there."""
    kernel = glover_response(np.arange(0, _RESPONSE_S, step_s))
    return np.convolve(
        np.pad(bursts.astype(float), (len(kernel) - 1, 0), mode="edge"), kernel / kernel.sum(), "valid"
    )


def volume_spectra(
    trace_uv: np.ndarray, sfreq_hz: float, starts_s: np.ndarray, tr_s: float
) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and the power density during each volume (volumes × frequencies)."""
    samples = np.floor(starts_s * sfreq_hz + 1e-6).astype(int)[:, np.newaxis] + np.arange(
        int(tr_s * sfreq_hz)
    )
    return signal.periodogram(trace_uv[samples], sfreq_hz, ("tukey", 0.25), detrend="linear")


def suppressed_volumes(
    frequencies_hz: np.ndarray,
    power: np.ndarray,
    bands_hz: list[tuple[float, float]],
    drop_db: float,
    quiet_uv: float,
) -> np.ndarray:
    """Where every band lies `drop_db` below its 90th percentile, or all together have under `quiet_uv` RMS.

    The second rule finds a run that is suppressed nearly throughout, and has no bursts to compare with.
    """
    densities = np.array([power[:, band_rows(frequencies_hz, band_hz)].mean(axis=1) for band_hz in bands_hz])
    dropped = densities < np.quantile(densities, 0.9, axis=1, keepdims=True) * 10 ** (-drop_db / 10)
    return dropped.all(axis=0) | (np.diff(bands_hz).ravel() @ densities < quiet_uv**2)


def cross_correlate(
    bursts: np.ndarray,
    component: np.ndarray,
    basis: np.ndarray,
    volumes: np.ndarray,
    tr_s: float,
    max_lag_s: float,
) -> Lags:
    """`bursts` has `STEPS_PER_VOLUME` values for each volume from volume 0; a volume stands for its middle.

    The model is shifted before it is sampled and filtered, so lags need not be whole volumes.
    """
    step_s = tr_s / STEPS_PER_VOLUME
    response, times_s = convolve_hrf(bursts, step_s), (np.arange(len(bursts)) + 0.5) * step_s
    lags_s = step_s * np.arange(-round(max_lag_s / step_s), round(max_lag_s / step_s) + 1)
    models = np.interp((volumes + 0.5) * tr_s - lags_s[:, np.newaxis], times_s, response) @ basis @ basis.T
    centred = component - component.mean()
    r = models @ centred / np.maximum(np.linalg.norm(models, axis=1) * np.linalg.norm(centred), 1e-30)
    return Lags(lags_s, r, models[len(lags_s) // 2])
