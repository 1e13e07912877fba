"""Artefacts of continuous EEG, told from the brain's own large waves by their spectrum and surroundings.

Size alone cannot tell them apart, as the slow waves of sleep and anaesthesia are larger than a blink. But the
brain's waves are smooth, bursts carry rhythms, and nobody blinks while the EEG around looks asleep.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from hypnoflow.dsp.filters import USABLE_SHARE_OF_RATE, butterworth

FRAME_S = 0.5
LOWEST_TOP_HZ = 40
"""A signal that ends below this lacks the fast band, by which muscle, cautery and waking are known."""
_HIGHPASS_HZ, _FILTER_ORDER = 0.5, 2
_RHYTHM_BAND_HZ = (8, 20)
_FAST_BANDS_HZ = ((30, 45), (65, 95))  # either side of the mains
_FAST_WIDTH_HZ, _NARROWEST_HZ = 15, 10
# A pop is over within this many samples, while a sharp wave of the brain has many steep ones.
_POP_SAMPLES, _POP_RATIO = 6, 4
_BACKGROUND_S, _FAST_BACKGROUND_S = 20, 60
# The fast band as a share of the rhythms' amplitude. It is about 0.15 in deep sleep, anaesthesia and bursts,
# 0.25 in light sleep and restful waking, 0.4 to 1 in alert waking, 1.1 in white noise, and more in muscle.
_RESTING_SHARE, _ALERT_SHARE, _BROADBAND_SHARE, _RISING_SHARE = 0.2, 0.4, 0.5, 1.5
# Within a second, a K-complex swings back by more than this share of its height, and a blink does not.
_REBOUND_SHARE, _REBOUND_S = 0.5, 2
_HARMLESS_SHARE = 0.5
_BURST_RATIO, _BURST_S = 3, 2
_SUPPRESSED_UV = 2.5
_AMPLITUDE_RATIO = 6
_SATURATED_SHARE, _SATURATED_RATIO = 0.25, 3


class Artefact(IntEnum):
    """The rule that a frame breaks. Of several, the last counts."""

    NONE = 0
    BLINK = 1
    AMPLITUDE = 2
    MUSCLE = 3
    CAUTERY = 4
    JUMP = 5


RULES = tuple(rule.name.lower() for rule in Artefact if rule)


class Frames(NamedTuple):
    """What the rules need to know of each half second, in µV."""

    highest: np.ndarray
    lowest: np.ndarray
    size: np.ndarray
    """The root mean square."""
    rhythms: np.ndarray
    """The root mean square from 8 to 20 Hz, where alpha waves and spindles lie."""
    fast: np.ndarray
    """That of 15 Hz of the spectrum's floor above 30 Hz, which mains and narrow rhythms hardly raise."""
    pop: np.ndarray
    """The largest step between two samples, or 0 if the samples around it are steep too."""
    held: np.ndarray
    """The share of the samples that equal the frame's highest or lowest, as on an amplifier's rails."""

    @property
    def peak(self) -> np.ndarray:
        return np.maximum(self.highest, -self.lowest)


def describe_frames(traces_uv: np.ndarray, sfreq_hz: float, length: int) -> Frames:
    """Measure consecutive frames of a signal.

    Parameters
    ----------
    traces_uv : ndarray, shape (..., n_samples)
        The signals in µV, without missing samples.
    sfreq_hz : float
        The sampling rate.
    length : int
        The samples in a frame, which should last about `FRAME_S`. The last frame may be shorter.

    Returns
    -------
    frames : Frames
        Each measure has the shape (..., n_frames).
    """
    n_samples, lead = traces_uv.shape[-1], length // 2
    padding = [(0, 0)] * (traces_uv.ndim - 1) + [(lead, length - lead + -n_samples % length)]

    def with_neighbours(values: np.ndarray) -> np.ndarray:
        return sliding_window_view(np.pad(values, padding, "reflect"), 2 * length, -1)[..., ::length, :]

    around_uv = with_neighbours(butterworth(traces_uv, sfreq_hz, _HIGHPASS_HZ, None, _FILTER_ORDER))
    own_uv = around_uv[..., lead : lead + length]
    hz, density = scipy.signal.periodogram(around_uv, sfreq_hz, "hann", detrend=False)
    rhythms = density[..., (hz >= _RHYTHM_BAND_HZ[0]) & (hz <= _RHYTHM_BAND_HZ[1])].sum(axis=-1) * hz[1]
    floor = np.zeros_like(rhythms)
    for low_hz, high_hz in _FAST_BANDS_HZ:
        if (top_hz := min(high_hz, USABLE_SHARE_OF_RATE * sfreq_hz)) >= low_hz + _NARROWEST_HZ:
            # The median of a noisy spectrum lies at ln 2 of its mean.
            floor = np.maximum(
                floor, np.median(density[..., (hz >= low_hz) & (hz <= top_hz)], -1) / np.log(2)
            )
    steps_uv = with_neighbours(np.abs(np.diff(traces_uv, prepend=traces_uv[..., :1])))
    step_uv = steps_uv[..., lead : lead + length].max(axis=-1)
    usual_uv = np.sort(steps_uv)[..., -min(_POP_SAMPLES + 1, 2 * length)]
    raw_uv = with_neighbours(traces_uv)[..., lead : lead + length]
    is_held = (raw_uv == raw_uv.max(axis=-1, keepdims=True)) | (raw_uv == raw_uv.min(axis=-1, keepdims=True))
    return Frames(
        highest=own_uv.max(axis=-1),
        lowest=own_uv.min(axis=-1),
        size=np.sqrt(np.mean(own_uv**2, axis=-1)),
        rhythms=np.sqrt(rhythms),
        fast=np.sqrt(floor * _FAST_WIDTH_HZ),
        pop=np.where(step_uv > _POP_RATIO * usual_uv, step_uv, 0),
        held=(is_held.sum(axis=-1) - 2) / length,
    )


def judge_frames(
    frames: Frames,
    *,
    amplitude_uv: float | None,
    jump_uv: float | None,
    muscle_ratio: float | None,
    cautery_ratio: float | None,
    blink_ratio: float | None,
) -> np.ndarray:
    """Return the `Artefact` in each frame of one channel. A limit of None switches its rule off.

    Parameters
    ----------
    frames : Frames
        The channel's frames in their order, without those in which it is flat or missing.
    amplitude_uv : float or None
        The largest deflection. One must also be six times the channel's usual size to count. This rule
        also takes what saturates the amplifier for over a quarter of a frame.
    jump_uv : float or None
        The largest step between two samples that have no steep neighbours.
    muscle_ratio : float or None
        How many times broadband fast activity may exceed that of the minute around it.
    cautery_ratio : float or None
        How many times it may exceed the usual size of the whole signal, however long it lasts. That is
        cautery, or muscle if its spectrum rises with frequency.
    blink_ratio : float or None
        How many times a deflection may exceed the size of the waking EEG around it.

    Returns
    -------
    artefacts : ndarray of int, shape (n_frames,)
    """
    found = np.zeros(len(frames.size), dtype=np.int8)
    if not len(found):
        return found
    usual_uv = np.median(frames.size)
    is_broadband = frames.fast > _BROADBAND_SHARE * frames.rhythms
    if blink_ratio:
        found[_blinks(frames, blink_ratio)] = Artefact.BLINK
    if amplitude_uv:
        is_saturated = (frames.held > _SATURATED_SHARE) & (frames.peak > _SATURATED_RATIO * usual_uv)
        is_huge = frames.peak > max(amplitude_uv, _AMPLITUDE_RATIO * usual_uv)
        found[is_huge | is_saturated] = Artefact.AMPLITUDE
    if muscle_ratio:
        # Steady muscle tone is part of waking, and leaving it out would leave no waking to compare.
        limit_uv = muscle_ratio * _running(frames.fast, _FAST_BACKGROUND_S, 25)
        found[is_broadband & (frames.fast > np.maximum(limit_uv, _HARMLESS_SHARE * usual_uv))] = (
            Artefact.MUSCLE
        )
    if cautery_ratio:
        is_violent = is_broadband & (frames.fast > cautery_ratio * usual_uv)
        is_rising = frames.fast[is_violent] > _RISING_SHARE * frames.rhythms[is_violent]
        found[is_violent] = np.where(is_rising, Artefact.MUSCLE, Artefact.CAUTERY)
    if jump_uv:
        is_jump = frames.pop > jump_uv  # it spills into the spectra of the frames beside it
        found[is_jump | (scipy.ndimage.binary_dilation(is_jump) & (found > 0))] = Artefact.JUMP
    return found


def _blinks(frames: Frames, ratio: float) -> np.ndarray:
    size, rhythms, fast = (
        _running(one, _BACKGROUND_S, 50) for one in (frames.size, frames.rhythms, frames.fast)
    )
    up, down = (_running(one, _REBOUND_S, 100) for one in (frames.highest, -frames.lowest))
    is_one_sided = np.minimum(up, down) < _REBOUND_SHARE * np.maximum(up, down)
    is_waking = fast > np.where(is_one_sided, _RESTING_SHARE, _ALERT_SHARE) * rhythms
    is_waking &= size > _SUPPRESSED_UV
    is_burst = _running(frames.rhythms, _BURST_S, 50) > _BURST_RATIO * rhythms
    return is_waking & ~scipy.ndimage.binary_dilation(is_burst) & (frames.peak > ratio * size)


def _running(values: np.ndarray, length_s: float, percentile: float) -> np.ndarray:
    n_frames = min(round(length_s / FRAME_S), len(values) - 1) | 1
    # As a row of a matrix, for the reason that `running_median` gives.
    return np.asarray(scipy.ndimage.percentile_filter(values[None], percentile, (1, n_frames))[0])
