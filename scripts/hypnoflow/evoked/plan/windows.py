"""The features' windows and bands, cut to what a recording's trials hold."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, TypeVar

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.evoked.plan.pcist_settings import CountingSettings
from hypnoflow.evoked.plan.settings import MeasureSettings

Measured = TypeVar("Measured", bound=MeasureSettings)
Counting = TypeVar("Counting", bound=CountingSettings)

_SHAM_WINDOWS = ("pcist.baseline", "pcist.response")
_PCIST_WINDOWS = (*_SHAM_WINDOWS, "pcist.full_response", "pcist.sliding.span")
_AVERAGE_WINDOWS = ("amplitude.early_window", "amplitude.slow_peak_window", "field.window")
_TRIAL_WINDOWS = (
    *("spectrum.window", "amplitude.slow_window", "amplitude.slow_baseline", "amplitude.similarity_window"),
    *("wavelets.baseline", "wavelets.low_peak_window"),
    *("power.band_window", "power.hf_window", "power.off_window", "power.late_window"),
    *("itpc.drop_window", "ispc.early_window", "ispc.late_window"),
)
_WAVELET_BANDS = ("wavelets.low_band", "power.hf_band", "itpc.band", "ispc.band")
_WHISKER_WINDOWS = ("whisker.offset_window", "whisker.rms_baseline", "whisker.power_baseline")
# A filter bends the spectrum well before its cutoff.
_UNBENT_SHARE_OF_CUTOFF = 0.7
_HAIR = 1e-5


@dataclass(frozen=True)
class Limits:
    """What a recording's trials can support."""

    epoch_s: tuple[float, float]
    top_hz: float
    """The highest frequency that the EEG holds."""
    unfiltered_top_hz: float
    """The same for the whisker's angle, which is not band-passed."""
    passband_hz: tuple[float, float] = (0.0, math.inf)
    """What the recording's own filters have left. It is open above if there was no low-pass."""


def adapt_windows(
    settings: Measured,
    limits: Limits,
    adapter: Adapter,
    *,
    is_average: bool,
    has_whisker: bool,
    has_pcist: bool = True,
) -> Measured:
    """Return the settings with each window and band cut to what the trials hold.

    A default that lies wholly outside the data is left as it is, and what needs it will be n/a.
    Without `has_pcist`, the windows that concern PCIst alone are left too.
    """
    values = settings.model_dump()
    clip = partial(_clip, values, adapter)
    clip(_PCIST_WINDOWS if has_pcist else _SHAM_WINDOWS, limits.epoch_s, "s", "the epoch")
    peaks = tuple(f"peaks.{name}.window" for name in settings.peaks)
    clip(_AVERAGE_WINDOWS + peaks, limits.epoch_s, "s", "the epoch")
    if not is_average:
        clip(_TRIAL_WINDOWS, limits.epoch_s, "s", "the epoch")
        clip(("spectrum.fit_band", "wavelets.frequencies"), (0, limits.top_hz), "Hz", "the filtered signal")
        bands = tuple(f"wavelets.bands.{name}" for name in settings.wavelets.bands)
        clip(_WAVELET_BANDS + bands, values["wavelets"]["frequencies"], "Hz", "the wavelets")
        _cut_to_filters(values, adapter, _WAVELET_BANDS + bands, limits.passband_hz)
        with suppress(UnavailableError):
            values["spectrum"]["fit_band"] = slope_band(values["spectrum"]["fit_band"], limits, adapter)
    if has_whisker:
        clip(_WHISKER_WINDOWS, limits.epoch_s, "s", "the epoch")
        clip(("whisker.band",), (0, limits.unfiltered_top_hz), "Hz", "the sampled signal")
    return type(settings).model_validate(values)


def adapt_pcist_windows(settings: Counting, limits: Limits, adapter: Adapter) -> Counting:
    """Return PCIst's settings with each window cut to what the trials hold, as `adapt_windows` does."""
    values = settings.model_dump()
    _clip({"pcist": values}, adapter, _PCIST_WINDOWS, limits.epoch_s, "s", "the epoch")
    return type(settings).model_validate(values)


def slope_band(wanted_hz: tuple[float, float], limits: Limits, adapter: Adapter) -> tuple[float, float]:
    """Return the part of the spectral exponent's band that the recording's filters have not bent."""
    low_hz, high_hz = limits.passband_hz
    unbent_hz = (low_hz / _UNBENT_SHARE_OF_CUTOFF, high_hz * _UNBENT_SHARE_OF_CUTOFF)
    return adapter.within_filters("spectrum.fit_band", wanted_hz, unbent_hz, least_share=0.5)


def _cut_to_filters(
    values: dict[str, Any], adapter: Adapter, bands: tuple[str, ...], passband_hz: tuple[float, float]
) -> None:
    """Cut the wavelets to the passband, and tell of each band that loses some of them."""
    wavelets = values["wavelets"]
    (first_hz, _), step_hz = wavelets["frequencies"], wavelets["step_hz"]
    # The wavelets that stay keep their frequencies, so that recordings can be compared.
    lowest_hz = first_hz + step_hz * max(0, math.ceil((passband_hz[0] - first_hz) / step_hz - 1e-6))
    with suppress(UnavailableError):
        wanted_hz, left_hz = wavelets["frequencies"], (lowest_hz, passband_hz[1])
        wavelets["frequencies"] = adapter.within_filters("wavelets.frequencies", wanted_hz, left_hz)
    for key in bands:
        block, name = _setting_at(values, key)
        if block is None:
            continue
        try:
            block[name] = adapter.within_filters(key, block[name], passband_hz)
        except UnavailableError:  # a wavelet on the very cutoff must not stand for the whole band
            block[name] = (block[name][0] * (1 + _HAIR), block[name][1] * (1 - _HAIR))


def _setting_at(values: dict[str, Any], key: str) -> tuple[dict[str, Any] | None, str]:
    """Return the block that holds a dotted key, or None if it is switched off, and the key's last part."""
    *parents, name = key.split(".")
    return reduce(lambda outer, inner: outer[inner], parents, values), name


def _clip(
    values: dict[str, Any],
    adapter: Adapter,
    keys: tuple[str, ...],
    available: tuple[float, float],
    unit: str,
    limit: str,
) -> None:
    for key in keys:
        block, name = _setting_at(values, key)
        if block is not None:
            with suppress(UnavailableError):
                block[name] = adapter.clip(key, block[name], available, unit, limit)
