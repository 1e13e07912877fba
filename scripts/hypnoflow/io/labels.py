"""What a channel's label says: its type, its electrode and its reference.

`EEG FP1-REF`, `Fp1.` and `RAW_Fp1` are all the electrode Fp1. Whether `C3` lies on the scalp or on a shaft
named C depends on the other labels of its file, so those questions take all of them.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from hypnoflow.io.label_types import type_by_name
from hypnoflow.io.text import find_name, same_name

_ROWS_OF_THE_SCALP = {
    "Fp O OI I N": ("z", 1, 2),
    "AFp AF AFF F P PPO PO POO": ("z", *range(1, 11)),
    "FFC FC FCC C CCP CP CPP": ("z", *range(1, 7)),
    "FFT FT FTT T TTP TP TPP": range(7, 11),
    "O": (9, 10),
    "T A M Cb Pg Sp": (1, 2),  # temple, ear, mastoid, cerebellar, pharyngeal and sphenoidal electrodes
}
_SCALP = {
    name.casefold(): name
    for rows, columns in _ROWS_OF_THE_SCALP.items()
    for row in rows.split()
    for column in columns
    for name in (f"{row}{column}", f"{row}{column}h")
} | {"t3": "T7", "t4": "T8", "t5": "P7", "t6": "P8"}

_PREFIX = re.compile(r"(eeg|ieeg|seeg|ecog|dbs|lfp|eog|ecg|ekg|emg|pol|raw)([ _:.-]*)(.+)", re.IGNORECASE)
_TYPE_OF_PREFIX = {"eeg": "eeg", "seeg": "seeg", "ecog": "ecog", "dbs": "dbs"}
_DASH = re.compile("[\u2010-\u2015\u2212]")
_BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_UNNAMED_REFERENCE = re.compile(r"ref(erence)? ?\d*|org|g2|gnd|cms|com|eeg", re.IGNORECASE)
_EARS = r"[am][12]"
_COMMON_REFERENCE = re.compile(
    rf"av[eg]?\d*|average|c?ar|le|lm|rm|aa|cle|[am]12|\(?{_EARS}([+,/]?{_EARS})?\)?(/2)?", re.IGNORECASE
)
_JOINED_TO_AN_EAR = re.compile(rf"(.+?)({_EARS})", re.IGNORECASE)
_INPUT = re.compile(r"(eeg|ch|chan|channel)? ?[0-9]+", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*?)[ _-]?([0-9]{1,6})")

# These number the inputs of an amplifier, so neighbouring numbers need not be neighbouring electrodes.
_NUMBERS_ALONE = ("", "eeg", "eeg channel", "exg channel")
_SPARE_INPUTS = ("x", "dc", "bp", "ch", "chan", "channel")
_SHORTEST_SHAFT, _LONGEST_SHAFT = 4, 20


@dataclass(frozen=True)
class Label:
    """The parts of a channel's label."""

    type: str | None
    """The MNE channel type that the label names, if it names one."""
    electrode: str
    """The electrode as the label spells it, without prefix, padding or reference."""
    reference: str | None
    """The reference, if the label says more of it than `Ref`."""

    @property
    def is_bipolar(self) -> bool:
        """Whether the reference is an electrode over the brain, and no ear, mastoid or average."""
        reference = self.reference or ""
        is_electrode = reference.casefold() in _SCALP or reference[-1:].isdigit()
        return is_electrode and not _COMMON_REFERENCE.fullmatch(reference)


@lru_cache(maxsize=8192)
def read_label(text: str) -> Label:
    """Split any text into the parts of a label. What has no known shape is an electrode of that name."""
    plain = " ".join(unicodedata.normalize("NFKC", text).replace("\0", " ").split()).strip(". ")
    prefix, rest = _without_prefix(_without_brackets(_DASH.sub("-", plain)))
    electrode, reference = _split(rest)
    kind = type_by_name(plain, electrode) or _TYPE_OF_PREFIX.get(prefix)
    return Label(kind or ("eeg" if electrode.casefold() in _SCALP else None), electrode or text, reference)


def _without_brackets(text: str) -> str:
    """Drop a unit, as in `Fp1 (uV)`, and prefer an electrode to a sensor's own name, as in `L1(Fp1)`."""
    if found := _BRACKETED.fullmatch(text):
        if found[2].casefold() in _SCALP and _without_prefix(found[1])[1].casefold() not in _SCALP:
            return found[2]
        if found[2].casefold() in ("v", "mv", "uv", "μv"):
            return found[1]
    return text


def _without_prefix(text: str) -> tuple[str, str]:
    found = _PREFIX.fullmatch(text)
    if found and found[3][0].isalpha() and (found[2] or _split(found[3])[0].casefold() in _SCALP):
        return found[1].casefold(), found[3]
    return "", text


def _split(text: str) -> tuple[str, str | None]:
    """Return the electrode and the reference of a label that has lost its prefix."""
    if (joined := _JOINED_TO_AN_EAR.fullmatch(text)) and joined[1].casefold() in _SCALP:
        return joined[1], joined[2]
    for separator in re.finditer(r" ?[-:/_] ?| ", text):
        first, second = text[: separator.start()], text[separator.end() :]
        is_scalp = first.casefold() in _SCALP
        if _INPUT.fullmatch(first) and second.split("-")[0].casefold() in _SCALP:  # as in `Ch1_Fp1`
            return _split(second)
        if not (is_scalp or first[-1:].isdigit()):
            continue
        # A channel that was derived from `LA1-Ref` and `LA2-Ref` may repeat their prefixes and suffixes.
        others = [_without_prefix(part)[1] for part in second.split("-")]
        others = [part for part in others if not _is_unnamed_reference(part, is_scalp)]
        if not others or (is_scalp and list(map(_key, others)) == [_key(first)]):  # as in `T7/T3`
            return first, None
        if len(others) == 2 and others[1].isdigit():  # MNE numbers a repeated label, as in `T8-P8-0`
            others.pop()
        own, bare = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(others[0])
        if (
            "-" in separator[0]
            and own
            and bare
            and own[1]
            and not bare[1]
            and int(bare[2]) - int(own[2]) == 1
        ):
            return first, first[: own.start(2)] + bare[2]  # `LA1-2` is short for `LA1-LA2`
        is_electrode = others[0].casefold() in _SCALP or ("-" in separator[0] and others[0][:1].isalpha())
        if len(others) == 1 and (is_electrode or _COMMON_REFERENCE.fullmatch(others[0])):
            return first, others[0]
    return text, None


def _is_unnamed_reference(text: str, after_scalp: bool) -> bool:
    """`G2` names the amplifier's reference after a scalp electrode, and a grid's contact after `G1`."""
    return bool(_UNNAMED_REFERENCE.fullmatch(text)) and (after_scalp or text.casefold().startswith("ref"))


def scalp_electrode(text: str) -> str | None:
    """Return the 10–05 name of the one electrode that a label names, such as `T7` for `EEG T3-Ref`.

    Where the other labels of the file are known, `scalp_electrodes` is surer.
    """
    return scalp_electrodes([text]).get(text)


def scalp_electrodes(channels: Iterable[str]) -> dict[str, str]:
    """Return the 10–05 name of each channel of a file that is one electrode on the scalp.

    Contacts of a shaft that happen to have such a name are left out, and so are bipolar channels.
    """
    return dict(_survey(tuple(channels)).scalp)


def shaft_contacts(channels: Iterable[str]) -> dict[str, tuple[str, int]]:
    """Return the shaft and number of each channel of a file that its label shows to be inside the skull.

    A cap's numbered electrodes, such as EGI's `E1` or BioSemi's `A1`, are no contacts.
    """
    return dict(_survey(tuple(channels)).contacts)


def contact_number(text: str) -> tuple[str, int] | None:
    """Return the shaft and number in a label, such as `("la", 1)` for `POL LA01-Ref`."""
    found = _NUMBERED.fullmatch(read_label(text).electrode.casefold())
    return (found[1], int(found[2])) if found else None


@dataclass(frozen=True)
class _Survey:
    single: tuple[str, ...]
    """The channels that are one electrode against a common reference."""
    scalp: dict[str, str]
    contacts: dict[str, tuple[str, int]]


@lru_cache(maxsize=64)
def _survey(channels: tuple[str, ...]) -> _Survey:
    labels = {name: read_label(name) for name in channels}
    brain = {name: one for name, one in labels.items() if one.type in (None, *_TYPE_OF_PREFIX.values())}
    references = [one.reference.casefold() for one in brain.values() if one.reference and one.is_bipolar]
    is_shared = len(references) > 1 and len(set(references)) == 1  # as when all are recorded against Cz
    single = tuple(name for name, one in labels.items() if is_shared or not one.is_bipolar)
    brain = {name: brain[name] for name in single if name in brain}
    named = {
        name: _SCALP[key]
        for name, one in brain.items()
        if one.type == "eeg" and (key := one.electrode.casefold()) in _SCALP
    }
    numbered = {name: found for name in brain if (found := contact_number(name))}
    stems: dict[str, set[int]] = {}
    for stem, number in numbered.values():
        stems.setdefault(stem, set()).add(number)
    series = {
        stem
        for name, (stem, _) in numbered.items()
        if name not in named and _longest_run(stems[stem]) >= _SHORTEST_SHAFT
    }
    has_shafts = bool(series - {*_NUMBERS_ALONE, *_SPARE_INPUTS})
    # Beside shafts, F1 to F8 are one more, unless a dense cap's midline shows them to be its own.
    if has_shafts and sum(electrode.endswith("z") for electrode in named.values()) <= 3:
        series |= {stem for stem, own in stems.items() if own >= set(range(1, _SHORTEST_SHAFT + 1))}
    scalp = {
        name: one for name, one in named.items() if name not in numbered or numbered[name][0] not in series
    }
    is_numbered_cap = any(len(stems.get(stem, ())) > _LONGEST_SHAFT for stem in ("a", "e"))
    if is_numbered_cap or (scalp and not has_shafts):
        return _Survey(single, scalp, {})
    contacts = {
        name: one for name, one in numbered.items() if name not in scalp and one[0] not in _NUMBERS_ALONE
    }
    return _Survey(single, scalp, contacts)


def _longest_run(numbers: set[int]) -> int:
    lengths: dict[int, int] = {}
    for number in sorted(numbers):
        lengths[number] = lengths.get(number - 1, 0) + 1
    return max(lengths.values())


def find_channel(name: str, channels: Iterable[str]) -> str | None:
    """Return the channel of that name as the recording spells it, or None if it has none.

    Case is ignored. If no label is that name, the one channel with that electrode is returned: `T7` finds
    `EEG T3-Ref`, and `C3` finds `C3-M2` but not the bipolar `C3-P3`.
    """
    channels = tuple(channels)
    if (found := find_name(name, channels)) is not None:
        return found
    fitting = _with_electrode(name, channels)
    return fitting[0] if len(fitting) == 1 else None


def match_channels(channels: Iterable[str], names: Iterable[str]) -> dict[str, str]:
    """Return the name under which a list, such as a montage or a region, has each channel of a recording."""
    channels, names = tuple(channels), list(names)
    exact = {channel: found for channel in channels if (found := find_name(channel, names)) is not None}
    alike: dict[str, str] = {}
    if len(exact) < len(channels):
        for name in (one for one in names if one not in exact.values()):
            for channel in _with_electrode(name, channels):
                alike.setdefault(channel, name)
    return {channel: found for channel in channels if (found := exact.get(channel) or alike.get(channel))}


def channel_keys(channels: Iterable[str]) -> list[str]:
    """Return for each channel of a file a key that is the same in files which label it otherwise.

    `Fp1` and `EEG FP1-REF` get one key. `C3-M1` and `C3-M2` do not, and nor do any two of one file.
    """
    channels, keys = tuple(channels), []
    for name, label in zip(channels, map(read_label, channels), strict=True):
        spelt = _key if _is_on_scalp(name, channels) else str.casefold
        keys.append("-".join(spelt(part) for part in (label.electrode, label.reference) if part))
    counts = Counter(keys)
    return [key if counts[key] == 1 else same_name(name) for name, key in zip(channels, keys, strict=True)]


def channels_alike(recordings: Iterable[str], channels: Iterable[str]) -> list[str]:
    """Respell a table's channels as each first appears, so that `Cz` and `EEG CZ-REF` fall in one group."""
    rows = list(zip(recordings, channels, strict=True))
    files: dict[str, list[str]] = {}
    for recording, channel in dict.fromkeys(rows):
        files.setdefault(recording, []).append(channel)
    first: dict[str, str] = {}
    spelling = {
        (recording, channel): first.setdefault(key, channel)
        for recording, own in files.items()
        for channel, key in zip(own, channel_keys(own), strict=True)
    }
    return [spelling[row] for row in rows]


def _with_electrode(name: str, channels: tuple[str, ...]) -> list[str]:
    wanted, survey = read_label(name), _survey(channels)
    labels = {channel: read_label(channel) for channel in (channels if wanted.reference else survey.single)}
    fitting = {
        channel: label
        for channel, label in labels.items()
        if (not wanted.reference or _key(wanted.reference) == _key(label.reference or ""))
        and len({one.type for one in (wanted, label)} - {None, *_TYPE_OF_PREFIX.values()}) < 2
    }
    electrode = wanted.electrode.casefold()
    return [channel for channel, label in fitting.items() if label.electrode.casefold() == electrode] or [
        channel
        for channel, label in fitting.items()
        if _key(label.electrode) == _key(electrode) and _is_on_scalp(channel, channels)
    ]


def _is_on_scalp(channel: str, channels: tuple[str, ...]) -> bool:
    """Tell whether a channel is a scalp electrode, or a pair that is not two neighbours on a shaft."""
    if not (label := read_label(channel)).is_bipolar:
        return channel in _survey(channels).scalp
    first, second = contact_number(label.electrode), contact_number(label.reference or "")
    return not (first and second and first[0] == second[0] and abs(first[1] - second[1]) == 1)


def _key(electrode: str) -> str:
    """Return what the older and the newer name of an electrode have in common."""
    return _SCALP.get(electrode.casefold(), electrode).casefold()
