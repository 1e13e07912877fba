"""What a real rig adds to the EEG. Each function changes its signal in place."""

import numpy as np

from hypnoflow.evoked.simulate.model import MODEL_HZ

_MAINS_HZ = 49.97


def add_amplifier(eeg_uv: np.ndarray, rng: np.random.Generator) -> None:
    """Add an amplifier's offsets, white noise and mains hum to EEG of shape (n_channels, n_samples)."""
    n_channels, n_samples = eeg_uv.shape
    hum = np.sin(2 * np.pi * _MAINS_HZ * np.arange(n_samples) / MODEL_HZ)
    for trace_uv, offset_uv in zip(eeg_uv, rng.normal(0, 200, (n_channels, 1)), strict=True):
        trace_uv += offset_uv + rng.standard_normal(n_samples)
    for trace_uv, hum_uv in zip(eeg_uv, rng.uniform(2, 8, (n_channels, 1)), strict=True):
        trace_uv += hum_uv * hum


def add_movements(eeg_uv: np.ndarray, onsets: np.ndarray, rng: np.random.Generator) -> None:
    """Add a large movement artefact before each of the stimuli at the samples `onsets`."""
    swing = np.sin(np.linspace(0, 2 * np.pi, MODEL_HZ // 2)) * np.hanning(MODEL_HZ // 2)
    for onset in onsets:
        start = onset - round(0.85 * MODEL_HZ)
        eeg_uv[:, start : start + len(swing)] += rng.normal(0, 600, (len(eeg_uv), 1)) * swing


def loosen_electrode(trace_uv: np.ndarray, rng: np.random.Generator) -> None:
    """Add the large noise of a loose electrode to one channel."""
    trace_uv += rng.normal(0, 800, len(trace_uv))


def add_stimulus_artifacts(trace_uv: np.ndarray, onsets: np.ndarray, sfreq_hz: float, size_uv: float) -> None:
    """Add an artefact at each stimulus, which starts at `size_uv` and decays for four milliseconds."""
    steps = np.arange(round(0.004 * sfreq_hz))
    trace_uv[onsets[:, np.newaxis] + steps] += size_uv * np.exp(-steps / (0.001 * sfreq_hz))
