"""CSV and TSV files with a row for each sample and a column for each channel, read in pieces."""

from collections import Counter
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.io.readers.arrays import CLOCK, MARKER_NAME, TIME_NAME, to_signal
from hypnoflow.io.readers.columns import Codes, Numbers, Times, pieces, unnamed_value
from hypnoflow.io.readers.preamble import Preamble, read_preamble
from hypnoflow.io.readers.spool import Spool
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import BRAIN_TYPES, Signal, channel_types
from hypnoflow.io.text import encoding_of, find_name

_NO_CHANNELS = ("", "index", "sample", "samples", "not used", "unnamed: 0")
_HEAD_BYTES, _HEAD_LINES = 1_000_000, 400


def read(path: Path, settings: ReadSettings) -> Signal:
    """A column that is mostly empty is no brain channel. It is kept as it is, with NaN in its gaps."""
    if settings.axes not in (None, ("time", "channel"), ("time", "trial")):
        raise InputError(
            "a text file needs a row for each sample, so read.axes can only be "
            "[time, channel] or [time, trial]",
            place=path,
        )
    notices: list[str] = []
    with open_text(path) as file:
        preamble = read_preamble(path, list(islice(file, _HEAD_LINES)))
        names = _column_names(path, preamble, settings, notices)
        marker = _marker_column(path, names, settings)
        used = [at for at, name in enumerate(names) if at != marker and name.casefold() not in _NO_CHANNELS]
        clocks = {place: Times() for place in used if TIME_NAME.fullmatch(names[place])}
        channels = {place: Numbers() for place in used if place not in clocks}
        codes = {place: Codes() for place in (marker, len(names)) if place is not None}
        spool = Spool(len(channels))
        for table in pieces(path, file, preamble, len(names), notices):
            spool.append(np.transpose([column.parse(table[place]) for place, column in channels.items()]))
            for place, kept in (clocks | codes).items():
                kept.add(table[place])
    if (unnamed := codes[len(names)]).n_filled:
        if marker is not None or not unnamed.looks_like_markers:
            raise unnamed_value(path, unnamed.first_line, len(names))
        marker = len(names)
        notices.append(f"column {marker + 1} has no name and is mostly 0, so it is taken as event codes")
    elif marker is not None and not settings.marker_column:
        notices.append(f"column '{names[marker]}' is taken as event codes, by its name (read.marker_column)")
    numeric = _numeric(
        path, names, {at: one for at, one in clocks.items() if not one.is_clock} | channels, notices
    )
    spool.shown = [index for index, place in enumerate(channels) if place in numeric]
    if not (shown := [place for place in channels if place in numeric]):
        raise InputError(f"has no channels, only: {listing(names)}", place=path)
    units = dict(enumerate(preamble.units))
    times = _time_axis(names, units, clocks)
    if settings.axes == ("time", "trial"):
        name = (settings.channel_names or ())[:1] if len(settings.channel_names or ()) == 1 else ("ch1",)
        trials = spool[:, :][:, np.newaxis]
        signal = to_signal(
            path,
            trials,
            list(name),
            settings,
            times=times,
            markers=None,
            stated_hz=preamble.sfreq_hz,
            units=[units.get(shown[0], "")],
        )
        return replace(signal, notices=signal.notices + notices)
    if sparse := [names[place] for place in shown if channels[place].is_sparse]:
        notices.append(f"columns that are mostly empty do not count as brain channels: {listing(sparse)}")
    signal = to_signal(
        path,
        spool,
        [names[place] for place in shown],
        settings,
        times=times,
        markers=None if marker is None else codes[marker].values,
        stated_hz=preamble.sfreq_hz,
        units=[units.get(place, "") for place in shown],
        types=["misc" if channels[place].is_sparse else "eeg" for place in shown],
    )
    of_code = {} if marker is None else {str(code): label for label, code in codes[marker].numbers.items()}
    events = [event._replace(label=of_code.get(event.label, event.label)) for event in signal.events]
    return replace(signal, events=events, notices=signal.notices + notices)


def open_text(path: Path) -> TextIO:
    """Open a file of any size in the encoding that its first bytes show."""
    with path.open("rb") as file:
        encoding = encoding_of(path, file.read(_HEAD_BYTES), may_garble=True, is_whole=False)
    return path.open(encoding=encoding, errors="replace")


def _column_names(path: Path, preamble: Preamble, settings: ReadSettings, notices: list[str]) -> list[str]:
    """Return a name for each column: from `read.channel_names` if they fit, or else from the header."""
    given, names, n_columns = list(settings.channel_names or ()), preamble.names, preamble.n_columns
    if settings.axes == ("time", "trial") and len(given) < 2:
        return names or [f"trial {number + 1}" for number in range(n_columns)]
    if names is None:
        if len(given) != n_columns and (given or n_columns > 1):
            raise InputError(
                f"no line names its {n_columns} columns; give read.channel_names a name for each, "
                "with 'time' for a column of times",
                place=path,
            )
        return _numbered_repeats(path, given or ["ch1"], settings)
    named = [place for place, name in enumerate(names) if name.casefold() not in _NO_CHANNELS]
    marker = find_name(settings.marker_column or "", names)
    of_channels = [
        place
        for place in named
        if not (
            TIME_NAME.fullmatch(names[place]) or MARKER_NAME.fullmatch(names[place]) or names[place] == marker
        )
    ]
    if places := next((one for one in (of_channels, named) if len(one) == len(given)), None):
        names = [dict(zip(places, given, strict=True)).get(place, name) for place, name in enumerate(names)]
    elif given:
        notices.append(f"read.channel_names is not applied, as the header names {len(of_channels)} channels")
    if blank := [place + 1 for place in range(1, min(len(names), n_columns)) if not names[place]]:
        notices.append(f"columns left out as they have no name: {listing(blank)}")
    return _numbered_repeats(path, names, settings)


def _numbered_repeats(path: Path, names: list[str], settings: ReadSettings) -> list[str]:
    """Number the repeats of a name such as `Other`. Two brain channels of one name cannot be told apart."""
    seen, unique = Counter[str](), []
    for name in names:
        seen[name] += name.casefold() not in _NO_CHANNELS
        if seen[name] > 1 and channel_types([name], ["eeg"], settings, [])[0] in BRAIN_TYPES:
            raise InputError(
                f"two columns have the same name, '{name}'; read.channel_names can name them all", place=path
            )
        unique.append(f"{name} ({seen[name]})" if seen[name] > 1 else name)
    return unique


def _marker_column(path: Path, names: list[str], settings: ReadSettings) -> int | None:
    if settings.marker_column is None:
        likely = [
            name for name in names if MARKER_NAME.fullmatch(name) and not find_name(name, settings.types)
        ]
        if len(likely) > 1:
            raise InputError(f"set read.marker_column to one of: {listing(likely)}", place=path)
        return names.index(likely[0]) if likely else None
    found = find_name(settings.marker_column, names)
    if found is None:
        hint = suggestion(settings.marker_column, names)
        raise InputError(f"has no column '{settings.marker_column}' (read.marker_column); {hint}", place=path)
    return names.index(found)


def _numeric(path: Path, names: list[str], columns: dict[int, Numbers], notices: list[str]) -> set[int]:
    """Return the places of the columns of numbers, and refuse one that has a word among them."""
    for place, column in columns.items():
        if column.n_words and not column.is_text:
            line, word = column.first_word
            raise InputError(
                f"{names[place]} '{word}' is not a number; write it like -1234.5",
                place=f"{path}, line {line}",
            )
    if text := [names[place] for place, column in columns.items() if column.is_text]:
        notices.append(f"columns left out as they hold no numbers: {listing(text)}")
    return {place for place, column in columns.items() if not column.is_text}


def _time_axis(
    names: list[str], units: dict[int, str], clocks: dict[int, Times]
) -> tuple[str, np.ndarray] | None:
    """Return the first time column of numbers, or else of a clock, with any unit added to its name."""
    for place, column in clocks.items():
        if not column.is_text:
            with_unit = f"{names[place]} ({units.get(place, '')})"
            return with_unit if TIME_NAME.fullmatch(with_unit) else names[place], column.values
    for column in clocks.values():
        if column.is_clock and (values := column.values)[-1] > 0:
            return CLOCK, values
    return None
