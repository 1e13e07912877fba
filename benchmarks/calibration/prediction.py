"""The test between two measures' prediction probabilities, on the spectral edge and BIS of real surgeries."""

from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from pymatreader import read_mat
from scipy import signal

from benchmarks.calibration.design import DATA, Line, Outcomes, Study, outcomes_of
from hypnoflow.states import prediction_probability, spectral_edge
from hypnoflow.states.findings.prediction import compare_pk

_TEST = "one measure has the better Pk"
_SFREQ_HZ, _WINDOW_S, _BIS_STEP_S, _N_SUBJECTS = 125, 30, 5, 8


@cache
def _surgeries() -> list[pd.DataFrame]:
    """Return each patient's BIS, spectral edge and alpha power in each window that has them."""
    tables = []
    for case in map(read_mat, sorted(DATA.glob("surgery-cohort/*.mat"))):
        per_window = {"EEG": _WINDOW_S * _SFREQ_HZ, "bis": _WINDOW_S // _BIS_STEP_S}
        n_windows = min(len(case[name]) // length for name, length in per_window.items())
        eeg, bis = (case[name][: n_windows * n].reshape(-1, n) for name, n in per_window.items())
        is_kept = (bis > 0).all(axis=1) & (eeg.std(axis=1) > 0)
        frequencies_hz, power = signal.welch(eeg[is_kept].astype(float), _SFREQ_HZ, nperseg=4 * _SFREQ_HZ)
        columns = {
            "bis": bis[is_kept].mean(axis=1),
            "edge": spectral_edge(frequencies_hz, power, (0.5, 40)),
            "alpha": power[:, (frequencies_hz >= 8) & (frequencies_hz < 13)].sum(axis=1),
            "largest_uv": np.abs(signal.detrend(eeg[is_kept].astype(float))).max(axis=1),
        }
        tables.append(pd.DataFrame(columns))
    return tables


def _some(rng: np.random.Generator) -> list[pd.DataFrame]:
    return [_surgeries()[index] for index in rng.choice(len(_surgeries()), _N_SUBJECTS, replace=False)]


def _drift(rng: np.random.Generator, n_windows: int) -> np.ndarray:
    """Return a random patient's edge from a random moment on: as slow as a measure, but unrelated."""
    edge = _surgeries()[rng.integers(len(_surgeries()))]["edge"].to_numpy()
    return rng.choice([-1, 1]) * np.resize(np.roll(edge, rng.integers(len(edge))), n_windows)


def _blurred(column: str | None, second_noise: float, rng: np.random.Generator, _: Path) -> Outcomes:
    """Give both measures a real column, if any, one rising and one falling, and each its own drift."""
    pk = []
    for own in _some(rng):
        shared, bis = own[column].to_numpy() if column else 0, own["bis"].to_numpy()
        measures = (shared + 0.5 * _drift(rng, len(own)), -shared + second_noise * _drift(rng, len(own)))
        pk.append([prediction_probability(one, bis) for one in measures])
    return outcomes_of(_TEST, compare_pk(np.array(pk)))


def _real(rng: np.random.Generator, _: Path) -> Outcomes:
    pk = [
        [prediction_probability(own[name].to_numpy(), own["bis"].to_numpy()) for name in ("alpha", "edge")]
        for own in (one[one["largest_uv"] < 100] for one in _some(rng))
    ]
    return outcomes_of(_TEST, compare_pk(np.array(pk)))


_EFFECT = Study("BIS, with twice the drift in one", partial(_blurred, "bis", 1), 200)
_REAL = Study("the edge against alpha power, in windows under 100 µV", _real, 200)
_NULLS = {"both follow BIS equally": "edge", "both follow it closely": "bis", "neither follows BIS": None}
LINES = [
    Line(_TEST, Study(name, partial(_blurred, column, 0.5), 1000), _EFFECT, real=_REAL)
    for name, column in _NULLS.items()
]
