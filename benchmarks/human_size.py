"""Simulated recordings of the size that users bring. Each maker fills a folder, and returns its study."""

from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
import yaml
from edfio import Edf, EdfSignal
from pydantic_core import to_jsonable_python
from scipy.signal import lfilter

Study = tuple[list[dict[str, Any]], dict[str, Any]]
"""A sheet's rows, and the rest of the dataset."""
_CLINICAL = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
_N_SOURCES = 12


def write_config(folder: Path, name: str, study: Study) -> Path:
    """Write a study's sheet and config into a folder, and return the config's path."""
    rows, dataset = study
    pd.DataFrame(rows).to_csv(folder / "sheet.tsv", sep="\t", index=False)
    config = {"datasets": {name: {"recordings": "sheet.tsv"} | to_jsonable_python(dataset)}}
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    return folder / "study.yaml"


def tms_eeg(
    folder: Path, n_channels: int = 64, n_trials: int = 150, sfreq_hz: int = 1000, seed: int = 0
) -> Study:
    """One person, with pulses about 2.2 s apart that each start a few damped rhythms."""
    rng = np.random.default_rng(seed)
    onsets = np.cumsum(rng.integers(round(2.1 * sfreq_hz), round(2.3 * sfreq_hz), n_trials))
    sources_uv = _background_uv((_N_SOURCES, (onsets[-1] // sfreq_hz + 3) * sfreq_hz), rng)
    times_s = np.arange(sfreq_hz // 2) / sfreq_hz
    for source_uv, rhythm_hz in zip(sources_uv, (4, 7, 10, 14, 21, 30), strict=False):
        response_uv = 15 * np.sin(2 * np.pi * rhythm_hz * times_s) * np.exp(-times_s / 0.12)
        source_uv[np.add.outer(onsets, np.arange(len(times_s)))] += response_uv
    sources_uv[0, np.add.outer(onsets, np.arange(sfreq_hz // 250))] += 2000  # the pulse's artefact
    _write_edf(folder / "tms.edf", _cap(n_channels), _on_scalp(sources_uv, n_channels, rng), sfreq_hz)
    events = _write_events(folder, onsets / sfreq_hz, 0, "pulse")
    return [{"subject": 1, "path": folder / "tms.edf", "events": events}], {"preset": "tms-eeg"}


def tms_cohort(folder: Path, n_channels: int = 128, n_subjects: int = 4, n_trials: int = 20) -> Study:
    """Several people in two conditions, for the steps that read all recordings."""
    rows = []
    for seed, (subject, condition) in enumerate(product(range(n_subjects), ("awake", "propofol"))):
        (own := folder / f"{subject}{condition}").mkdir(exist_ok=True)
        (row,), dataset = tms_eeg(own, n_channels, n_trials, seed=seed)
        rows.append(row | {"subject": subject, "condition": condition})
    return rows, dataset


def clinical(folder: Path, n_patients: int = 6, minutes: int = 20) -> Study:
    """Patients with the 19 electrodes of the 10-20 system, at 250 Hz."""
    files = [folder / f"patient{number}.edf" for number in range(n_patients)]
    for seed, file in enumerate(files):
        _write_states(file, _CLINICAL.split(), 60 * minutes, seed)
    return [{"subject": file.stem, "path": file} for file in files], {"analyses": ["states"]}


def night(folder: Path, n_channels: int = 64, hours: float = 8) -> Study:
    """One long recording at 250 Hz."""
    _write_states(folder / "night.edf", _cap(n_channels), round(3600 * hours), 0)
    return [{"subject": 1, "path": folder / "night.edf"}], {"analyses": ["states"]}


def with_ica(folder: Path, n_channels: int = 64) -> Study:
    """TMS-EEG with 300 pulses, which is first cleaned by ICA and searched for artefacts."""
    rows, dataset = tms_eeg(folder, n_channels, n_trials=300)
    return rows, dataset | {"clean": {"ica": {}, "artefacts": {}}}


def flicker(folder: Path, n_channels: int = 128, n_trials: int = 200, sfreq_hz: int = 1000) -> Study:
    """One person, who sees 13 Hz and 17 Hz in turns, for 5 s each."""
    rng, onsets_s = np.random.default_rng(0), 5 + 8 * np.arange(n_trials)
    sources_uv = _background_uv((_N_SOURCES, (onsets_s[-1] + 10) * sfreq_hz), rng)
    tags_hz, steps = np.resize([13, 17], n_trials), np.arange(5 * sfreq_hz)
    responses_uv = 3 * np.sin(2 * np.pi * np.outer(tags_hz, steps / sfreq_hz))
    sources_uv[0, np.add.outer(onsets_s * sfreq_hz, steps)] += responses_uv
    _write_edf(folder / "flicker.edf", _cap(n_channels), _on_scalp(sources_uv, n_channels, rng), sfreq_hz)
    events = _write_events(folder, onsets_s, 5, [f"f{tag_hz}" for tag_hz in tags_hz])
    settings = {"stimuli": {"f13": {"tag": 13}, "f17": {"tag": 17}}, "trial": [0, 5], "reference": None}
    row = {"subject": 1, "path": folder / "flicker.edf", "events": events}
    return [row], {"analyses": ["ssvep"], "ssvep": settings}


def band_power(folder: Path) -> Study:
    """That recording of 128 channels, searched for waves of power."""
    rows, _ = flicker(folder)
    return rows, {"analyses": ["waves"]}


def _write_states(file: Path, channels: list[str], seconds: int, seed: int) -> None:
    """Write a recording in which a slow, an alpha and a beta rhythm take turns, for a minute each."""
    rng, sfreq_hz = np.random.default_rng(seed), 250
    sources_uv = _background_uv((3, seconds * sfreq_hz), rng)
    states = np.repeat(rng.integers(3, size=seconds // 60 + 1), 60 * sfreq_hz)[: seconds * sfreq_hz]
    for state, rhythm_hz in enumerate((2, 10, 22)):
        poles = [1, -2 * 0.97 * np.cos(2 * np.pi * rhythm_hz / sfreq_hz), 0.97**2]
        rhythm = lfilter([1], poles, rng.standard_normal(len(states)))
        sources_uv[state] += 30 * rhythm / rhythm.std() * (states == state)
    _write_edf(file, channels, _on_scalp(sources_uv, len(channels), rng), sfreq_hz)


def _background_uv(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Return noise whose power falls with frequency, and which is not Gaussian, as ICA needs."""
    zeros, poles = np.array([[1, 0], [1, -0.98]], np.float32)
    return lfilter(zeros, poles, rng.standard_normal(shape, np.float32) ** 3 / 2)


def _on_scalp(sources_uv: np.ndarray, n_channels: int, rng: np.random.Generator) -> Iterator[np.ndarray]:
    for weights in rng.standard_normal((n_channels, len(sources_uv)), np.float32):
        own_uv = 4 * rng.standard_normal(sources_uv.shape[1], np.float32)
        yield weights / np.linalg.norm(weights) @ sources_uv + own_uv


def _cap(n_channels: int) -> list[str]:
    return list(mne.channels.make_standard_montage(f"biosemi{n_channels}").ch_names)


def _write_edf(file: Path, channels: list[str], traces_uv: Iterable[np.ndarray], sfreq_hz: int) -> None:
    named = zip(channels, traces_uv, strict=True)
    Edf([EdfSignal(uv, sfreq_hz, label=name, physical_dimension="uV") for name, uv in named]).write(file)


def _write_events(folder: Path, onsets_s: np.ndarray, duration_s: float, labels: str | list[str]) -> Path:
    table = pd.DataFrame({"onset": onsets_s, "duration": duration_s, "trial_type": labels})
    table.to_csv(folder / "events.tsv", sep="\t", index=False)
    return folder / "events.tsv"
