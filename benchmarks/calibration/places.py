"""The tests that are corrected over channels, frequencies or times, on twelve people's EEG.

A study counts as a finding if any of its places is significant.
"""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Literal

import mne
import numpy as np
import pandas as pd
from scipy import signal

from benchmarks.calibration import eeg
from benchmarks.calibration.design import DATA, Line, Outcomes, Study
from hypnoflow.dsp.filters import butterworth
from hypnoflow.group.places import Family, contrasts_at_places
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.contrasts import Contrast, PermutationSettings

Effect = Literal["none", "planted", "real"]
Cells = dict[tuple[int, str], np.ndarray]
"""The values at all places, by subject and level."""
_N_PEOPLE, _SFREQ_HZ, _SEGMENT_S = 12, 125, 2
_FREQUENCIES_HZ = np.arange(1, 91) / _SEGMENT_S
_IS_ALPHA = (_FREQUENCIES_HZ >= 8) & (_FREQUENCIES_HZ < 13)
# Unequal amounts of data make one level noisier than the others.
_N_SEGMENTS, _N_TRIALS = {"a": 30, "b": 10, "c": 10}, {"a": 40, "b": 10}
_MISSING_SHARE = 0.1
_PLANTED_DB = {True: 2, False: 8}
_SETTINGS = PermutationSettings(n_permutations=499)


@cache
def _traces_uv(person: int, is_resting: bool) -> np.ndarray:
    file = sorted(DATA.glob(f"arithmetic-eeg/*_{1 if is_resting else 2}.edf"))[person]
    raw = mne.io.read_raw_edf(file, preload=True, verbose="ERROR")
    # Each file ends in two flat seconds.
    return np.asarray(1e6 * raw.resample(_SFREQ_HZ, verbose="ERROR").get_data()[:, : -2 * _SFREQ_HZ])


@cache
def _power(person: int, is_resting: bool) -> np.ndarray:
    """Return segments × channels × frequencies."""
    traces_uv, length = _traces_uv(person, is_resting), _SEGMENT_S * _SFREQ_HZ
    power = signal.spectrogram(traces_uv, _SFREQ_HZ, "hann", length, noverlap=0)[2]
    return np.asarray(power[:, 1 : len(_FREQUENCIES_HZ) + 1].transpose(2, 0, 1))


def _any_place(cells: Cells, family: Family, rng: np.random.Generator) -> float:
    recordings = pd.DataFrame(list(cells), columns=["subject", "condition"])
    contrasts = {"levels": Contrast(levels=tuple(sorted(set(recordings["condition"]))))}
    values, seed = pd.DataFrame([own.ravel() for own in cells.values()]), int(rng.integers(2**31))
    (found,) = contrasts_at_places(recordings, values, contrasts, family, settings=_SETTINGS, seed=seed)
    return float((found.tests.p < ALPHA).any())


def _with_gaps(cells: Cells, rng: np.random.Generator) -> Cells:
    """Drop random channels, which are the first axis."""
    return {
        key: np.where(rng.random(len(own)) < _MISSING_SHARE, np.nan, own.T).T for key, own in cells.items()
    }


def _stretches(
    person: int, levels: str, effect: Effect, gain_db: float, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    """Return the power in separate stretches of a person's rest. Level `b` has the effect."""
    sizes = rng.permutation([(index, _N_SEGMENTS[level]) for index, level in enumerate(levels)])
    rest, found = _power(person, True), {}
    starts = np.sort(rng.integers(len(rest) - sizes[:, 1].sum() + 1, size=len(sizes)))
    for (index, size), stop in zip(sizes, starts + np.cumsum(sizes[:, 1]), strict=True):
        found[levels[index]] = rest[stop - size : stop].copy()
    if effect == "planted" and "b" in found:
        found["b"][:, -3:, _IS_ALPHA] *= 10 ** (gain_db / 10)
    elif effect == "real" and "b" in found:
        found["b"] = _power(person, False)
    return found


def _spectral_study(
    designs: dict[str, list[str]], effect: Effect, rng: np.random.Generator, _: Path, spread: float = 1
) -> Outcomes:
    """`designs` has each person's levels. `spread` multiplies how far those of `b` lie from the mean."""
    outcomes = {}
    for name, levels in designs.items():
        gain_db, power = _PLANTED_DB[len(levels[0]) > 1], {}
        for person, own in zip(rng.permutation(_N_PEOPLE).tolist(), levels, strict=False):
            power |= {
                (person, level): one for level, one in _stretches(person, own, effect, gain_db, rng).items()
            }
        for family, in_db in _MEASURE_OF.items():
            centre = _mean_at_rest(family)
            cells = {
                (person, level): (in_db(own) - centre) * (spread if level == "b" else 1)
                for (person, level), own in power.items()
            }
            cells = _with_gaps(cells, rng) if family == "channels" else cells
            outcomes[f"over {family}, {name}"] = _any_place(cells, family, rng)
    return outcomes


def _alpha_db(power: np.ndarray) -> np.ndarray:
    return np.asarray(10 * np.log10(power[..., _IS_ALPHA].sum(axis=-1)).mean(axis=0))


def _spectrum_db(power: np.ndarray) -> np.ndarray:
    return np.asarray(10 * np.log10(power.mean(axis=1)).mean(axis=0))


_MEASURE_OF: dict[Family, Callable[[np.ndarray], np.ndarray]] = {
    "channels": _alpha_db,
    "frequencies": _spectrum_db,
}


@cache
def _mean_at_rest(family: Family) -> np.ndarray:
    return np.asarray(np.mean([_MEASURE_OF[family](_power(one, True)) for one in range(_N_PEOPLE)], axis=0))


def _mean_response(traces_uv: np.ndarray, onsets: np.ndarray, sfreq_hz: int) -> np.ndarray:
    """Return the mean from 0 to 0.6 s, less that of the 0.2 s before, against the average reference."""
    n_before = round(0.2 * sfreq_hz)
    mean_uv = traces_uv[:, onsets[:, np.newaxis] + np.arange(-n_before, round(0.6 * sfreq_hz))].mean(axis=1)
    mean_uv = mean_uv[:, n_before:] - mean_uv[:, :n_before].mean(axis=1, keepdims=True)
    return np.asarray(mean_uv - mean_uv.mean(axis=0))


def _response_study(effect: Effect, rng: np.random.Generator, _: Path) -> Outcomes:
    cells = _seen_squares(rng) if effect == "real" else _random_events(effect, rng)
    cells = _with_gaps(cells, rng)
    of_groups = {key: own for key, own in cells.items() if (key[0] % 3 == 0) == (key[1] == "b")}
    return {
        f"over channels and times, {name}": _any_place(own, "channels and times", rng)
        for name, own in (("paired", cells), ("groups", of_groups))
    }


def _random_events(effect: Effect, rng: np.random.Generator) -> Cells:
    cells = {}
    for subject, person in enumerate(rng.permutation(_N_PEOPLE).tolist()):
        traces_uv = _traces_uv(person, True)
        seconds = rng.permutation(np.arange(1, traces_uv.shape[1] // _SFREQ_HZ - 1))
        for level, own in zip("ab", np.split(seconds, np.cumsum(list(_N_TRIALS.values()))), strict=False):
            cells[subject, level] = response_uv = _mean_response(traces_uv, _SFREQ_HZ * own, _SFREQ_HZ)
            if effect == "planted" and level == "b":
                times_s = np.arange(response_uv.shape[1]) / _SFREQ_HZ
                response_uv[:3] += 5 * np.exp(-(((times_s - 0.3) / 0.05) ** 2))
    return cells


def _seen_squares(rng: np.random.Generator) -> Cells:
    """Deal one person's responses to twelve subjects, and give each as many random events."""
    traces_uv, cells = butterworth(eeg.some_channels(rng, 30), eeg.SFREQ_HZ, 0.5, 40, 3), {}
    onsets = {
        "a": eeg.random_onsets(rng, traces_uv.shape[1], 6 * _N_PEOPLE, 1),
        "b": eeg.real_onsets(rng, 6 * _N_PEOPLE, 1),
    }
    for level, own in onsets.items():
        for subject, dealt in enumerate(np.split(rng.permutation(own), _N_PEOPLE)):
            cells[subject, level] = _mean_response(traces_uv, dealt, eeg.SFREQ_HZ)
    return cells


_GROUPS = {"groups of 8 and 4": list("aaaaaaaabbbb")}
_DESIGNS = {
    "paired": ["ab"] * 10,
    "three paired levels": ["abc"] * 10,
    "three groups": list("abc") * 4,
} | _GROUPS
_AT_REST = Study("people at rest", partial(_spectral_study, _DESIGNS, "none"), 400)
_UNLIKE = Study(
    "people at rest, the 4 spread thrice as far", partial(_spectral_study, _GROUPS, "none", spread=3), 400
)
_ALPHA = Study("more alpha in 3 channels", partial(_spectral_study, _DESIGNS, "planted"), 100)
_SUMS = Study("people doing sums", partial(_spectral_study, _DESIGNS, "real"), 100)
_RANDOM = Study("people at rest, random events", partial(_response_study, "none"), 400)
_WAVE = Study("a wave of 5 µV", partial(_response_study, "planted"), 100)
_SQUARES = Study("seen squares", partial(_response_study, "real"), 50)

OF_STATES = [
    Line(f"over {family}, {design}", null, _ALPHA, real=_SUMS)
    for family in ("channels", "frequencies")
    for null, designs in ((_AT_REST, _DESIGNS), (_UNLIKE, _GROUPS))
    for design in designs
]
OF_EVOKED = [
    Line(f"over channels and times, {design}", _RANDOM, _WAVE, real=_SQUARES)
    for design in ("paired", "groups")
]
