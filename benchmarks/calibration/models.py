"""The tests of `models`, on the band power of twelve people at rest and doing sums."""

from functools import cache, partial
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from benchmarks.calibration.design import DATA, Line, Outcomes, Study, outcomes_of
from hypnoflow.group.models import model_table
from hypnoflow.study.formula import parse_formula
from hypnoflow.study.models import Model

_BANDS_HZ, _ALPHA = ((0.5, 4), (4, 8), (8, 13), (13, 30), (30, 40)), 2
_FOLDER, _N_DRAWS = DATA / "arithmetic-eeg", 1000
_LEVELS = {"condition": ("0", "1", "2"), "group": ("0", "1")}
_OF_PAIRS = {
    "condition": "a paired difference",
    "group": "a difference of groups",
    "age": "a slope on age",
    "condition:group": "an interaction",
}
_SLOPE, _WHOLE_TERM = "a slope within subjects", "three paired levels"


@cache
def _power_db() -> np.ndarray:
    """Return subjects × stretches × channels × bands. Six stretches are of rest, and the last is of sums."""
    of_subjects = []
    for rest in sorted(_FOLDER.glob("*_1.edf")):
        at_rest, at_sums = (
            mne.io.read_raw_edf(file, verbose="ERROR").get_data()
            for file in (rest, rest.with_name(rest.name.replace("_1", "_2")))
        )
        of_stretches = []
        for volts in (*np.array_split(at_rest, 6, axis=1), at_sums):
            power, hz = mne.time_frequency.psd_array_welch(volts, 500, n_fft=2000, verbose="ERROR")
            of_stretches.append([power[:, (hz >= low) & (hz < high)].sum(axis=1) for low, high in _BANDS_HZ])
        of_subjects.append(of_stretches)
    return 10 * np.log10(np.array(of_subjects).swapaxes(2, 3))


@cache
def _ages() -> np.ndarray:
    return pd.read_csv(_FOLDER / "subject-info.csv")["Age"].to_numpy(dtype=float)


def _some_power_db(rng: np.random.Generator, n_subjects: int, band: int | None = None) -> np.ndarray:
    """Return subjects × stretches, for random people and one random channel and band."""
    power_db = rng.choice(_power_db(), n_subjects, replace=False)
    return power_db[
        :, :, rng.integers(power_db.shape[2]), rng.integers(len(_BANDS_HZ)) if band is None else band
    ]


def _first_rows(formula: str, values_db: np.ndarray, **of_subjects: np.ndarray) -> pd.DataFrame:
    """Fit subjects × conditions, and return each term's first row, which tests all of it."""
    subjects, conditions = np.indices(values_db.shape).reshape(2, -1)
    columns = {
        "subject": subjects,
        "condition": conditions,
        "dose": conditions,
        "power_db": values_db.ravel(),
    }
    table = pd.DataFrame(columns | {name: values[subjects] for name, values in of_subjects.items()})
    model = Model(formula, (), parse_formula(formula).terms, _LEVELS)
    return model_table([table], ["power_db"], {"": model}).drop_duplicates("term").set_index("term")


def _pairs(n_subjects: int, planted_db: float, rng: np.random.Generator, _: Path) -> Outcomes:
    """Swap rest and sums at random. A third of the people form a group, and all get others' ages."""
    values_db = rng.permuted(_some_power_db(rng, n_subjects)[:, -2:], axis=1)
    group, age = (np.arange(n_subjects) < n_subjects / 3).astype(int), rng.choice(_ages(), n_subjects, False)
    in_group, in_second = (group - 0.5)[:, np.newaxis], np.array([-0.5, 0.5])
    by_age = (age[:, np.newaxis] - age.mean()) / (2 * _ages().std())
    values_db += planted_db * (in_second / 2 + in_group + by_age + in_group * in_second)
    rows = _first_rows("condition * group + age", values_db, group=group, age=age)
    return {
        name: one
        for term, test in _OF_PAIRS.items()
        for name, one in outcomes_of(test, rows.loc[term]).items()
    }


def _real_pairs(rng: np.random.Generator, _: Path) -> Outcomes:
    rows = _first_rows(
        "condition + age", _some_power_db(rng, 12, _ALPHA)[:, -2:], age=rng.choice(_ages(), 12)
    )
    return outcomes_of(_OF_PAIRS["condition"], rows.loc["condition"])


def _doses(mean_slope_db: float, rng: np.random.Generator, _: Path) -> Outcomes:
    """Give shuffled stretches of rest a slope for each person, and lose a tenth of them."""
    values_db = rng.permuted(_some_power_db(rng, 8)[:, :6], axis=1)
    values_db += rng.normal(mean_slope_db, 1, (8, 1)) * np.arange(6)
    values_db[rng.random(values_db.shape) < 0.1] = np.nan
    slope, whole = _first_rows("dose", values_db), _first_rows("condition", values_db[:, :3])
    return outcomes_of(_SLOPE, slope.iloc[0]) | outcomes_of(_WHOLE_TERM, whole.iloc[0])


_REAL = Study("alpha, from rest to sums", _real_pairs, 200)
_NO_SLOPE = Study("8 people with slopes of their own", partial(_doses, 0), _N_DRAWS)
_SLOPES = Study("a mean slope of 1 SD", partial(_doses, 1), 200)
LINES = [
    Line(
        test,
        Study(f"{n} people, with random labels", partial(_pairs, n, 0), _N_DRAWS),
        Study(f"{n} people, with planted effects", partial(_pairs, n, 4), 200),
        real=_REAL if (n, term) == (12, "condition") else None,
    )
    for term, test in _OF_PAIRS.items()
    for n in (6, 12)
] + [Line(test, _NO_SLOPE, _SLOPES) for test in (_SLOPE, _WHOLE_TERM)]
