"""The clearest abrupt change of each kind in a recording, which a figure shows as an example."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

Kind = Literal["suppression", "gamma", "theta"]
_BANDS_HZ = {"delta": (0.5, 4), "theta": (4.5, 10), "fast": (13, 80), "gamma": (30, 80), "all": (0.5, 80)}
_SIDE = 10  # blocks
_QUIET_DB, _LEAST_QUIET_SHARE, _STEADY_DB = 7, 0.25, 4
_LEAST_RISE_DB, _LEAST_RISE_SDS, _SD_PER_MAD = 2, 4, 1.4826


class Change(NamedTuple):
    """A change between the ten blocks before `block` and the ten from it on."""

    kind: Kind
    block: int
    size: float
    """The change in the share of suppressed blocks, or the rise in dB of gamma, or of theta over delta."""


def band_powers(blocks: np.ndarray, sfreq_hz: float) -> np.ndarray:
    """Return the power in the bands that `abrupt_changes` takes, along the last axis in place of samples.

    `blocks` are stretches of about a second.
    """
    hz = np.fft.rfftfreq(blocks.shape[-1], 1 / sfreq_hz)
    tapered = (blocks - blocks.mean(axis=-1, keepdims=True)) * np.hanning(blocks.shape[-1])
    is_in_band = np.array([(low <= hz) & (hz <= high) for low, high in _BANDS_HZ.values()])
    return np.asarray(np.abs(np.fft.rfft(tapered)) ** 2 @ is_in_band.T.astype(float))


def abrupt_changes(powers: np.ndarray, is_clean: np.ndarray) -> list[Change]:
    """Find the largest change in suppression, rise of gamma, and switch from delta to theta.

    `powers` is blocks × channels × bands, from `band_powers`. A change must show in the median channel, and
    no two overlap. A kind that does not stand out from the recording's usual fluctuations is left out.
    """
    if len(powers) < 2 * _SIDE or not is_clean.any():
        return []
    bands = dict(zip(_BANDS_HZ, np.moveaxis(np.maximum(powers, 1e-30), -1, 0), strict=True))
    is_free = np.array(sliding_window_view(is_clean, 2 * _SIDE).all(axis=-1))

    def rise_db(band: str) -> np.ndarray:
        before, after = _sides(bands[band])
        return np.asarray(10 * np.log10(after / before))

    # Low-voltage waking keeps its fast activity, and suppression does not.
    is_quiet = _is_quiet(bands["all"], is_clean) & _is_quiet(bands["fast"], is_clean)
    quiet_before, quiet_after = _sides(is_quiet)
    # A burst or a twitch on either side would pass for a change of rhythm.
    fast_db = sliding_window_view(10 * np.log10(bands["fast"]).mean(axis=1), _SIDE)
    is_level = np.ptp(fast_db, axis=-1) < _STEADY_DB
    is_steady = is_level[:-_SIDE] & is_level[_SIDE:]
    delta_leads, delta_still_leads = (
        np.median(delta / theta, axis=1) > 1
        for delta, theta in zip(_sides(bands["delta"]), _sides(bands["theta"]), strict=True)
    )
    gamma_db, all_db = (np.median(rise_db(band), axis=1) for band in ("gamma", "all"))
    theta_db = np.median(rise_db("theta") - rise_db("delta"), axis=1)
    quieter = quiet_after - quiet_before
    candidates: dict[Kind, tuple[np.ndarray, np.ndarray]] = {
        "suppression": (quieter, np.abs(quieter) >= _LEAST_QUIET_SHARE),
        "gamma": (gamma_db, _stands_out(gamma_db, is_steady) & (gamma_db > 2 * all_db)),
        "theta": (theta_db, _stands_out(theta_db, is_steady) & delta_leads & ~delta_still_leads),
    }
    changes = []
    for kind, (sizes, is_possible) in candidates.items():
        if (places := np.flatnonzero(is_possible & is_free)).size:
            place = int(places[np.abs(sizes[places]).argmax()])
            changes.append(Change(kind, place + _SIDE, float(sizes[place])))
            is_free[max(place - 2 * _SIDE + 1, 0) : place + 2 * _SIDE] = False
    return changes


def _sides(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the means before and after each border between blocks that has room on both sides."""
    means = sliding_window_view(values, _SIDE, axis=0).mean(axis=-1)
    return means[:-_SIDE], means[_SIDE:]


def _is_quiet(power: np.ndarray, is_clean: np.ndarray) -> np.ndarray:
    """Flag the blocks in which the median channel lies far below its upper quartile."""
    relative = power / np.quantile(power[is_clean], 0.75, axis=0)
    return np.asarray(np.median(relative, axis=1) < 10 ** (-_QUIET_DB / 10))


def _stands_out(rises_db: np.ndarray, is_steady: np.ndarray) -> np.ndarray:
    """Flag the steady places whose rise is large, and far beyond that of most such places."""
    usual_db = _SD_PER_MAD * np.median(np.abs(rises_db[is_steady])) if is_steady.any() else 0
    return np.asarray(is_steady & (rises_db > max(_LEAST_RISE_DB, _LEAST_RISE_SDS * usual_db)))
