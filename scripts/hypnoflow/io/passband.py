"""The band that a recording's filters have left, as its header and its BIDS sidecars state it."""

import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hypnoflow.core.errors import InputError, listing
from hypnoflow.core.notices import span
from hypnoflow.io.labels import find_channel
from hypnoflow.io.signal import Signal
from hypnoflow.io.sources import bids_sidecars
from hypnoflow.io.text import parse_number, read_rows
from hypnoflow.io.timing import read_sidecars

Band = tuple[float, float]
UNFILTERED: Band = (0.0, math.inf)
_NUMBER = r"\d*[.,]?\d+(?:e[+-]?\d+)?"
_CUTOFF = rf"[\s:=]*({_NUMBER})\s*(khz|s(?:ec)?(?![a-z]))?"
# Clinics name the high-pass after the low frequencies that it removes: LFF, or low cut.
_HIGH_PASS, _LOW_PASS = r"hpf?|high[ _-]?pass|lff|low[ _-]?cut", r"lpf?|low[ _-]?pass|hff|high[ _-]?cut"


def stated_passband(path: Path, signal: Signal, stored_names: list[str]) -> Band:
    """Return the band that all good brain channels hold, by the header, `channels.tsv` and the JSON sidecar.

    `stored_names` are the signal's channels as the file names them. Where the channels' filters differ, a
    notice names the narrowest.
    """
    info, listed = signal.data.info, _listed_bands(path, stored_names)
    of_all = _sidecar_band(path, signal.notices)
    if signal.prefilters:  # MNE gives the narrowest of all channels, which may be that of the breathing
        in_header = [parse_prefilter(text) for text in signal.prefilters]
    else:
        in_header = [signal.passband_hz] * len(stored_names)
    wanted, whole = set(signal.brain_channels) - set(info["bads"]), (0.0, signal.sfreq_hz / 2)
    bands = {
        name: _overlap([whole, band, listed.get(stored, UNFILTERED), of_all])
        for name, stored, band in zip(signal.channels, stored_names, in_header, strict=True)
        if name in wanted
    }
    shared = _overlap([whole, *bands.values()])
    if len(set(bands.values())) > 1:
        low_hz, high_hz = min(low for low, _ in bands.values()), max(high for _, high in bands.values())
        narrow = [
            name
            for name, (low, high) in bands.items()
            if low == shared[0] > low_hz or high == shared[1] < high_hz
        ]
        signal.notices.append(
            f"the channels' filters differ, and those of {listing(narrow, 8)} leave {span(shared, 'Hz')}; "
            "read.passband overrides this"
        )
    return shared


def parse_prefilter(text: str) -> Band:
    """Return the band of an EDF header's words, such as `HP:0.1Hz LP:75Hz N:50Hz`.

    A high-pass in seconds is a time constant. A side that is not stated is open.
    """

    def cutoffs_hz(names: str) -> list[float]:
        found = re.findall(rf"(?<![a-z])(?:{names}){_CUTOFF}", text.casefold())
        return [
            1000 * value if unit == "khz" else 1 / (2 * math.pi * value) if unit else value
            for number, unit in found
            if (value := float(number.replace(",", ".")))
        ]

    return max(cutoffs_hz(_HIGH_PASS), default=0.0), min(cutoffs_hz(_LOW_PASS), default=math.inf)


def _overlap(bands: Iterable[Band]) -> Band:
    """Return what all bands share. One that would leave nothing is a mistake of its file, and is skipped."""
    low_hz, high_hz = UNFILTERED
    for low, high in bands:
        if max(low, low_hz) < min(high, high_hz):
            low_hz, high_hz = float(max(low, low_hz)), float(min(high, high_hz))
    return low_hz, high_hz


def _listed_bands(path: Path, channels: list[str]) -> dict[str, Band]:
    """Return each channel's band by the columns `low_cutoff` and `high_cutoff` of BIDS's `channels.tsv`."""
    bands = {}
    for file in bids_sidecars(path, "channels.tsv")[-1:]:
        for row in read_rows(file, required=("name",))[1]:
            low, high = (parse_number(row.cells.get(f"{side}_cutoff", "")) for side in ("low", "high"))
            if low and high and low > high:  # older versions of BIDS defined them the other way round
                low, high = high, low
            if name := find_channel(row.required("name"), channels):
                bands[name] = (low or 0.0, high or math.inf)
    return bands


def _sidecar_band(path: Path, notices: list[str]) -> Band:
    """Return the band of BIDS's `HardwareFilters` and `SoftwareFilters`, whose keys are free text."""
    try:
        facts = read_sidecars(path)
    except InputError as error:
        notices.append(f"its filters are not read from {error}")
        return UNFILTERED
    groups = [facts.get(key) for key in ("HardwareFilters", "SoftwareFilters")]
    filters = [entry for group in groups if isinstance(group, dict) for entry in group.items()]
    return _overlap(_band_of_filter(name.casefold(), _cutoffs_hz(details)) for name, details in filters)


def _band_of_filter(name: str, cutoffs_hz: list[float]) -> Band:
    if len(cutoffs_hz) == 2 and re.search(r"band[ _-]?pass", name):
        return min(cutoffs_hz), max(cutoffs_hz)
    if cutoffs_hz and re.search(rf"(?<![a-z])({_HIGH_PASS})", name):
        return cutoffs_hz[0], math.inf
    if cutoffs_hz and re.search(rf"(?<![a-z])({_LOW_PASS})|anti[ _-]?alias", name):
        return 0.0, cutoffs_hz[0]
    return UNFILTERED


def _cutoffs_hz(details: Any) -> list[float]:
    """Return the frequencies among a filter's details, without its order, roll-off and transition band."""
    if isinstance(details, dict):
        return [
            hz
            for key, value in details.items()
            if re.search("cut|freq|hz", key.casefold())
            and not re.search("roll|trans|width|sampl", key.casefold())
            for hz in _cutoffs_hz(value)
        ]
    if isinstance(details, list):
        return [hz for value in details for hz in _cutoffs_hz(value)]
    hz = parse_number(str(details).casefold().removesuffix("hz").strip())
    return [] if hz is None else [hz]
