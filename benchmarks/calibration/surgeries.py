"""The real surgeries as windows for the tests of `states`."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from pymatreader import read_mat
from scipy import ndimage

from benchmarks.calibration.design import DATA
from hypnoflow.clean.recording import SheetRow, clean_recording
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.dropouts import flat_samples, shares_of_windows
from hypnoflow.io.events import clear_of_bad_spans
from hypnoflow.io.signal import Signal
from hypnoflow.states import IncrementalPca, SlidingSpectrum, frequency_bins, normalised_spectra
from hypnoflow.study.cleaning import RecordingCleanSettings

WINDOW_S, STEP_S = 60, 15
_SFREQ_HZ, _BIS_STEP_S, _AWAKE_BIS, _DEEP_BIS = 125, 5, 80, 60


def _features(eeg: np.ndarray) -> np.ndarray:
    length = WINDOW_S * _SFREQ_HZ
    bins = frequency_bins(length, _SFREQ_HZ, (0.5, 45), 10, 60)
    transform = SlidingSpectrum(length, STEP_S * _SFREQ_HZ, _SFREQ_HZ, 9, 17, bins)
    power_db = 10 * np.log10(np.maximum(transform(eeg.astype(float)), 1e-12))
    return normalised_spectra(power_db, transform.frequencies_hz)


def _is_usable(features: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(features - np.median(features, axis=0)).max(axis=1) < 20)


def _loadings(features: np.ndarray) -> np.ndarray:
    pca = IncrementalPca()
    pca.add(features)
    return pca.components(3)[1]


@cache
def real_noise_db() -> np.ndarray:
    """Return five surgeries' three components less their running median, which leaves noise and artefacts."""
    parts = [_features(read_mat(file)["EEG"]) for file in sorted(DATA.glob("anaesthesia-eeg/*.mat"))]
    features = np.vstack([part[_is_usable(part)] for part in parts])
    scores = features @ _loadings(features).T
    return scores - ndimage.median_filter(scores, (5 * WINDOW_S // STEP_S + 1, 1))


def _is_unmarked(eeg_uv: np.ndarray, starts_s: np.ndarray) -> np.ndarray:
    """Tell which windows `clean.artefacts` keeps."""
    raw = mne.io.RawArray([1e-6 * eeg_uv], mne.create_info(1, _SFREQ_HZ, "eeg"), verbose="ERROR")
    settings = RecordingCleanSettings(artefacts={})
    cleaning = clean_recording(Signal("continuous", raw), SheetRow(Path()), settings, [], 0, Notes())
    return clear_of_bad_spans(cleaning.bad_spans, starts_s, starts_s + WINDOW_S)


@cache
def _surgery(file: Path) -> tuple[np.ndarray, np.ndarray, list[float]]:
    """Return the deviations from the mean spectrum, which windows are usable, and the time of any waking."""
    case = read_mat(file)
    features, bis = _features(case["EEG"]), case["bis"]
    firsts = STEP_S * _SFREQ_HZ * np.arange(len(features))
    is_whole = shares_of_windows(flat_samples(case["EEG"], _SFREQ_HZ // 2), firsts, WINDOW_S * _SFREQ_HZ) == 0
    is_usable = _is_usable(features) & is_whole & _is_unmarked(case["EEG"], firsts / _SFREQ_HZ)
    last_deep = np.flatnonzero((bis > 0) & (bis < _DEEP_BIS))[-1]
    awake = last_deep + np.flatnonzero(bis[last_deep:] >= _AWAKE_BIS)
    return features - features[is_usable].mean(axis=0), is_usable, (_BIS_STEP_S * awake[:1]).tolist()


def some_surgeries(rng: np.random.Generator, n_subjects: int) -> Iterator[tuple[pd.DataFrame, list[float]]]:
    """Yield random patients' windows in their shared components, each with its waking by BIS."""
    files = sorted(DATA.glob("surgery-cohort/*.mat"))
    cases = [_surgery(files[index]) for index in rng.choice(len(files), n_subjects, replace=False)]
    loadings = _loadings(np.vstack([features[is_usable] for features, is_usable, _ in cases]))
    for features, is_usable, awake_s in cases:
        table = pd.DataFrame(features @ loadings.T, columns=["pc1", "pc2", "pc3"])
        table = table.assign(time_s=STEP_S * table.index + WINDOW_S / 2, dose=np.nan)
        yield table.assign(left_out=np.where(is_usable, None, "dropout")), awake_s
