"""Step: every block's measures into tidy tables, with the drug's effects and the tests."""

import json
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.notes import WHOLE_DATASET, Notes, save_notes
from hypnoflow.group.contrasts import describe
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.tables import IDENTIFIERS, write_table
from hypnoflow.io.text import MISSING
from hypnoflow.ssvep.findings import effects, inference
from hypnoflow.ssvep.plan import columns
from hypnoflow.ssvep.plan.settings import StatisticsSettings
from hypnoflow.study.contrasts import Contrast


def run(
    *,
    features: list[Path],
    labels: list[dict[str, str]],
    comparisons: dict[str, Contrast],
    bands: list[str],
    settings: StatisticsSettings,
    seed: int,
    simulated: bool,
    maps: Path,
    notes: Path,
    group_notes: Path,
    **tables: Path,
) -> None:
    all_notes = {
        label["recording"]: Notes.load(folder) for folder, label in zip(features, labels, strict=True)
    }
    measures, found = list(columns.measure_labels(bands)), Notes()
    recordings, power, coherence, spectra = _gather(features, labels, all_notes, measures, maps)
    recordings["role"] = effects.roles_of(recordings, settings, found)
    no_drug, of_recordings = found.unavailable.get(effects.DRUG_EFFECTS), recordings.set_index("recording")
    power = effects.with_power_effects(
        power.assign(role=power["recording"].map(of_recordings["role"])), settings
    )
    coherence = effects.with_coherence_effects(
        coherence.assign(role=coherence["recording"].map(of_recordings["role"])), power
    )
    for harmonic in (1, 2):
        means = (
            power[power["shown"].astype(bool) & (power["harmonic"] == harmonic)]
            .groupby("recording")[["power_db", "snr_db"]]
            .mean()
        )
        for name in means:
            recordings[f"f{harmonic}_{name}"] = recordings["recording"].map(means[name]).astype(float)
    recordings["movement_index"] = recordings["frame_difference"] / effects.in_control(
        recordings, [], ["frame_difference"]
    )["frame_difference"].replace(0, np.nan)
    changes = recordings[["role", "subject"]].join(
        recordings[measures] - effects.in_control(recordings, [], measures)
    )

    both = [
        inference.Measure("power", power, "power_db", "evoked_db", "effect_db", "channel"),
        inference.Measure("coherence", coherence, "coherence", "evoked", "effect", "region"),
    ]
    errors, points = inference.snr_model_errors(coherence), inference.on_off_points(power)
    tests = [
        row for measure in both for row in inference.direction_tests(measure, list(settings.regions), no_drug)
    ]
    tests += [*inference.recording_tests(changes, no_drug), *inference.snr_model_tests(errors, no_drug)]
    spectra = spectra.assign(role=spectra["recording"].map(of_recordings["role"]))
    spectra["effect_db"] = (
        spectra["power_db"] - effects.in_control(spectra, ["frequency_hz"], ["power_db"])["power_db"]
    )
    results = shared_tables(recordings, measures, comparisons, Regressions(), settings, seed, found) | {
        "recordings": recordings,
        "power": power.drop(columns=["control_snr_db", "fixed_noise_snr_db", "fixed_signal_snr_db"]),
        "coherence": coherence,
        "means": pd.concat([table for measure in both for table in _means(measure)]),
        "doses": _doses(power, effects.doses_of(of_recordings, settings)),
        "spontaneous_effect": describe(spectra[spectra["role"] == "drug"], ["frequency_hz"], ["effect_db"]),
        "tests": pd.DataFrame(tests, columns=inference.TEST_TABLE),
        "mixed_models": pd.concat([inference.mixed_models(measure, no_drug) for measure in both]),
        "on_off": pd.DataFrame(
            inference.on_off_fits(points, settings.confidence, no_drug), columns=inference.ON_OFF_TABLE
        ),
        "on_off_points": points,
        "snr_model": errors,
    }
    for name, table in results.items():
        write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "ssvep", all_notes)
    save_notes(group_notes, "ssvep", {WHOLE_DATASET: found})


def _gather(
    features: list[Path],
    labels: list[dict[str, str]],
    notes: dict[str, Notes],
    measures: list[str],
    maps: Path,
) -> list[pd.DataFrame]:
    """Recordings, power, coherence, and the spontaneous spectra."""
    maps.mkdir()
    rows: list[list[dict[str, Any]]] = [[], [], [], []]
    for folder, label in zip(features, labels, strict=True):
        if notes[label["recording"]].exclusion:
            continue
        shutil.copyfile(folder / columns.ARRAYS_FILE, maps / f"{label['recording']}.npz")
        of_block, power, coherence = json.loads((folder / columns.VALUES_FILE).read_text(encoding="utf-8"))
        with np.load(folder / columns.ARRAYS_FILE) as arrays:
            quiet = (
                zip(arrays["frequencies_hz"], arrays["spontaneous_db"].mean(axis=0), strict=True)
                if "spontaneous_db" in arrays
                else ()
            )
            spectrum = [{"frequency_hz": frequency_hz, "power_db": value} for frequency_hz, value in quiet]
        for every, own in zip(rows, ([of_block], power, coherence, spectrum), strict=True):
            every += [label | row for row in own]
    names = [[*(labels[0] if labels else IDENTIFIERS), *columns.FACTS, *measures]]
    names += [
        [*IDENTIFIERS, *own] for own in (columns.OF_POWER, columns.OF_COHERENCE, ["frequency_hz", "power_db"])
    ]
    tables = [pd.DataFrame(every, columns=own) for every, own in zip(rows, names, strict=True)]
    tables[1:3] = effects.with_channels_matched(*tables[1:3])
    numeric = {*measures, "frame_difference", "coherence", "evoked"}
    return [
        table.astype({name: float for name in table if name in numeric or name.endswith("_db")})
        for table in tables
    ]


def _means(measure: inference.Measure) -> list[pd.DataFrame]:
    """Over subjects, for each location, harmonic and side: in the control, and the drug's effect."""
    key, parts = ["location", "harmonic", "side"], []
    predictions = list(columns.PREDICTIONS) if measure.name == "coherence" else []
    for rows, names in (
        (effects.baseline_rows(measure.table), [measure.value, measure.evoked]),
        (effects.drug_rows(measure.table), [measure.effect, *predictions]),
    ):
        location = rows[measure.location] if rows[measure.location].notna().any() else "all"
        parts.append(
            describe(rows.assign(location=location, side=rows["side"].fillna(MISSING)), key, names).assign(
                of=measure.name
            )
        )
    return parts


def _doses(power: pd.DataFrame, doses: pd.Series) -> pd.DataFrame:
    """The ipsilateral effect at each dose, in the subjects who have several."""
    rows = power[
        power["shown"].astype(bool) & (power["side"] != "contra") & power["role"].isin(["drug", "other"])
    ]
    rows = rows.assign(
        dose=rows["recording"].map(doses), region=rows["region"] if rows["region"].notna().any() else "all"
    )
    rows = rows[rows.groupby("subject")["dose"].transform("nunique") > 1].dropna(subset="effect_db")
    return describe(rows, ["region", "harmonic", "dose"], ["effect_db"])
