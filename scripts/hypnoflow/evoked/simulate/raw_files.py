"""One simulated rat's Open Ephys recordings."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from scipy.signal import resample_poly

from hypnoflow.core.seeds import generator
from hypnoflow.evoked.simulate import cohort, faults, model
from hypnoflow.io.open_ephys_writer import write_open_ephys
from hypnoflow.study.sheet import Recording
from hypnoflow.study.simulation import SimulatedPart

_LOOSE_ELECTRODES = {"rat02": "PA_L", "rat05": "S1_R"}
_MIDDLE_DEPTH_MM = 0.45
_N_MOVEMENTS = 2


def write_rat(folder: Path, part: SimulatedPart) -> dict[str, Any]:
    """Write the raw files into the folder, and return the truth that was planted in them."""
    subject, seed = part.name, part.seed
    rat = model.Rat.draw(generator(seed, "simulate", "evoked", subject))
    rows = [row for row in cohort.recordings_of(cohort.SIZES[part.size]) if row.subject == subject]
    truth = {}
    for path in dict.fromkeys(row.path for row in rows):
        rng = generator(seed, "simulate", "evoked", path.as_posix())
        blocks = [row for row in rows if row.path == path]
        truth[path.name] = _write_recording(folder / path.name, rat, blocks, part, rng)
    return {"loose_electrode": _LOOSE_ELECTRODES.get(subject), "blocks": truth}


def _write_recording(
    folder: Path, rat: model.Rat, blocks: list[Recording], part: SimulatedPart, rng: np.random.Generator
) -> list[dict[str, Any]]:
    size, has_effect = cohort.SIZES[part.size], part.has_effect
    n_stimuli = size.n_series_stimuli if len(blocks) > 1 else size.n_stimuli
    n_samples = round(cohort.block_length_s(n_stimuli, size.gap_s) * model.MODEL_HZ)
    day_state = model.on_the_day(model.STATES[blocks[0].condition if has_effect else "awake"], rng)
    parts, all_onsets, truth = [], [], []
    for index, row in enumerate(blocks):
        strength = float(row.covariates["intensity"]) / cohort.STANDARD_UA if has_effect else 1.0
        depth_mm = float(row.covariates["depth_mm"]) if has_effect else _MIDDLE_DEPTH_MM
        state = model.at_strength(day_state, strength)
        onsets_s = size.gap_s * np.arange(1, n_stimuli + 1) + rng.uniform(-0.01, 0.01, n_stimuli)
        onsets = np.rint(onsets_s * model.MODEL_HZ).astype(int)
        moved = np.sort(rng.choice(n_stimuli, _N_MOVEMENTS if n_stimuli > 40 else 1, replace=False))
        parts.append(model.eeg_uv(rat, state, onsets, n_samples, strength, depth_mm, rng))
        faults.add_movements(parts[-1], onsets[moved], rng)
        all_onsets.append(onsets + index * n_samples)
        truth.append(asdict(state) | {"trials_with_movement": moved.tolist()})
    eeg_uv = np.hstack(parts)
    faults.add_amplifier(eeg_uv, rng)
    factor = size.sfreq_hz // model.MODEL_HZ
    onsets = factor * np.concatenate(all_onsets)
    # A train is one long event. Of its later pulses, the simulated EEG holds only the artefacts.
    is_train = blocks[0].covariates["stimulus"] == cohort.TRAIN
    delays_s = np.linspace(0, model.TRAIN_S, model.PULSES_IN_TRAIN if is_train else 1)
    pulses = onsets[:, np.newaxis] + np.rint(delays_s * size.sfreq_hz).astype(int)

    def headstage() -> Iterator[tuple[str, np.ndarray]]:
        for name, trace in zip(model.ELECTRODES_MM, eeg_uv, strict=True):
            if name == _LOOSE_ELECTRODES.get(blocks[0].subject):
                faults.loosen_electrode(trace, rng)
            sampled = resample_poly(trace, factor, 1, padtype="line")
            faults.add_stimulus_artifacts(sampled, pulses.ravel(), size.sfreq_hz, rng.normal(0, 1500))
            yield name, sampled

    angle_deg = model.whisker_deg(day_state, eeg_uv.shape[1], rng)
    for onset in onsets // factor if is_train and has_effect else ():
        angle_deg[onset : onset + model.MODEL_HZ] += rat.gain * model.train_deflection_deg()
    angle_volts = angle_deg / cohort.DEGREES_PER_VOLT
    write_open_ephys(
        folder,
        sfreq_hz=float(size.sfreq_hz),
        headstage_uv=headstage(),
        adc_volts=[("ADC1", resample_poly(angle_volts, factor, 1, padtype="line"))],
        pulses=np.column_stack([onsets, pulses[:, -1] + factor]),
        first_sample=int(rng.integers(5, 60) * size.sfreq_hz),
    )
    return truth
