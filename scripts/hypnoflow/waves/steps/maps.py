"""Step: the fits and the runs' sums to maps, and the tests on maps."""

import shutil
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.notes import WHOLE_DATASET, Notes, open_recordings, save_notes
from hypnoflow.core.seeds import generator
from hypnoflow.io.json_files import read_json
from hypnoflow.io.maps import write_maps
from hypnoflow.io.tables import read_table, write_table
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result_tables import table_of
from hypnoflow.waves.findings import averages, map_tests, procedures
from hypnoflow.waves.findings.averages import save_averages
from hypnoflow.waves.findings.controls import RunControls
from hypnoflow.waves.findings.delay_maps import delay_table, in_seconds, profile_rows
from hypnoflow.waves.findings.map_tests import untested_rows
from hypnoflow.waves.findings.paper_tests import nucleus_tests, position_tests
from hypnoflow.waves.findings.regions import save_regions
from hypnoflow.waves.findings.speed import delay_range
from hypnoflow.waves.findings.subjects import Subjects
from hypnoflow.waves.findings.tables import of_profile
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import DENSE_KINDS, LAYOUT_FILE, Layout
from hypnoflow.waves.plan.measures import MEASURES
from hypnoflow.waves.plan.settings import SummarySettings
from hypnoflow.waves.plan.sources import Source


def run(
    *,
    layouts: list[Path],
    fits: list[Path],
    judged: list[Path],
    subjects: list[str | None],
    firsts: list[Source],
    labels: list[dict[str, str]],
    segments: Path,
    bins: int,
    settings: SummarySettings,
    seed: int,
    simulated: bool,
    maps: Path,
    notes: Path,
    procedure: Procedure = "calibrated",
    **tables: Path,
) -> None:
    """`subjects` and `firsts` have an entry for each layout: whose it is, if anyone's, and its first run."""
    maps.mkdir()
    pooled = of_profile(labels, [label["subject"] if any(subjects) else None for label in labels], settings)
    found, speeds = Notes(), read_table(segments, ["band"])
    speeds = speeds[speeds["recording"].isin(pooled)]
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    delays, lags, pairs, spun, has_reference = [], [], [], [], False
    for layout_folder, fit_folder, subject, first in zip(layouts, fits, subjects, firsts, strict=True):
        layout, own = Layout.load(layout_folder), Notes.load(fit_folder)
        found.notices += [text for text in own.notices if text not in found.notices]
        averages.notice_unused_regions(layout, settings, found)
        found.unavailable |= {
            name + (f" of {subject}" if subject else ""): why for name, why in own.unavailable.items()
        }
        main = record.main_band(first.is_power, settings.main_band)
        has_reference, reference_sign = layout.reference is not None, layout.reference_sign
        folder = maps / layout_folder.name
        folder.mkdir()
        shutil.copyfile(layout_folder / LAYOUT_FILE, folder / LAYOUT_FILE)
        profiles, map_name = {}, "delay_s"
        for band, fit in record.Fit.load_all(fit_folder).items():
            of_layout = speeds[speeds["subject"] == subject] if subject else speeds
            of_band, key = of_layout[of_layout["band"] == band], {"subject": subject, "band": band}
            if procedure == "paper":
                ranges = {"range_s": settings.axis_mm / of_band["speed_mm_s"].astype(float).mean()}
            else:
                ranges = delay_range(of_band, settings, generator(seed, "waves", "speed", band))
            profiles[band] = in_seconds(fit.profile, range_s := ranges["range_s"])
            rows["profiles"] += profile_rows(
                fit, layout, key, ranges | {"threshold_r": of_band["threshold_r"].dropna().median()}
            )
            if band == main and fit.split_half_r < settings.min_split_half_r:
                whose = f" of {subject}" if subject else ""
                found.notice(
                    f"the profile{whose} is mostly noise: its split-half r is {fit.split_half_r:.2f}"
                )
            delays.append(delay_table(layout, profiles[band], range_s).assign(**key, is_main=band == main))
            if band == main and np.isnan(range_s):
                map_name = "loading"
                found.unavailable["delay in seconds"] = (
                    "no segment is a wave; see the column loading, in whose unit hierarchies.tsv is too"
                )
        np.savez(folder / "profiles.npz", allow_pickle=False, **profiles)
        pairs.append(map_tests.map_pairs(profiles, main, layout, subject, settings))
        if procedure == "calibrated":
            rng = generator(seed, "waves", "spin", subject or "")
            spun.append(map_tests.spin_pairs(pairs[-1], layout, settings.n_spins, rng))
        if main not in profiles:
            continue
        rows["hierarchies"] += [
            row | {"subject": subject} for row in map_tests.hierarchy_rows(profiles[main], layout, settings)
        ]
        if (fit_folder / record.SESSIONS_FILE).exists():
            rows["session_halves"] += read_json(fit_folder / record.SESSIONS_FILE)
        of_subjects = Subjects.load(fit_folder)
        rows["subject_profiles"] += of_subjects.rows(layout)
        lags.append(of_subjects.mean_lag(layout).assign(subject=subject))
        mean_lag_s = lags[-1]["lag_s"].to_numpy()[layout.cortex]
        np.savez(folder / record.MEAN_LAG_FILE, lags_s=mean_lag_s)
        images = {"principal_delay": {map_name: profiles[main]}, "mean_lag": {"lag_s": mean_lag_s}}
        if len(of_subjects.names) > 1:
            images["subject_profiles"] = dict(zip(of_subjects.names, of_subjects.profiles, strict=True))
            images["subject_lags"] = dict(zip(of_subjects.names, of_subjects.lags_s, strict=True))
            np.savez(folder / record.SUBJECTS_FILE, names=of_subjects.names, profiles=of_subjects.profiles)
            if layout.positions.kind not in DENSE_KINDS:  # for those it would have millions of rows
                write_table(of_subjects.map_table(layout), maps / "subject_maps.tsv", simulated=simulated)
        for stem, named in images.items():
            values = layout.as_in_file(layout.spread(np.array(list(named.values()))))
            names, where = [name + " (simulated)" * simulated for name in named], folder if subject else maps
            write_maps(values, names, layout.file_positions, first.path, settings.mask, where / stem)
        members = [pair for pair in zip(judged, labels, strict=True) if subject in (None, pair[1]["subject"])]
        members = [(one, label) for one, label in members if label["recording"] in pooled]
        with found.attempt("averages"):
            rows["structures"] += save_averages(members, layout, bins, first, settings, folder)
        for name, of_regions in save_regions(layout, settings, folder).items():
            rows[name] += [row | {"subject": subject} for row in of_regions]

    names = ["position", "delay_s", "loading", "subject", "band", "is_main"]
    every = pd.concat(delays, ignore_index=True) if delays else pd.DataFrame(columns=names)
    every = every if any(subjects) else every.drop(columns="subject")
    of_main = every[every["is_main"].astype(bool)].drop(columns=["band", "is_main"])
    write_table(of_main, maps / "principal_delay.tsv", simulated=simulated)
    write_table(every.drop(columns="is_main"), maps / "band_delays.tsv", simulated=simulated)
    names = ["position", "lag_s", "sem_s", "n_subjects", *["subject"] * any(subjects)]
    mean_lag = pd.concat(lags)[names] if lags else pd.DataFrame(columns=names)
    write_table(mean_lag, maps / "mean_lag.tsv", simulated=simulated)
    _keep_most_censored(judged, labels, maps)
    of_structures = pd.DataFrame(
        rows["structures"], columns=["subject", "direction", "structure", "n", "lag_s", "total", "residual"]
    )
    by_position = list(position_tests(pairs, reference_sign))
    if procedure == "paper":
        tests = [*by_position, *nucleus_tests(of_structures, settings, has_reference)]
    else:
        controls = RunControls(open_recordings(judged, labels)[0])
        main = record.main_band(bool(firsts and firsts[0].is_power), settings.main_band)
        tests = procedures.beside_papers(
            map_tests.spin_rows(spun, reference_sign, settings.confidence), by_position
        )
        tests += averages.nuclei_tests(of_structures, settings, has_reference)
        tests = procedures.gated_map_tests(tests, controls, main)
    if "delay in seconds" in found.unavailable:
        tests = list(map(map_tests.in_loadings, tests))
    tests += untested_rows(tests, firsts, settings, has_reference)
    # A claim on the sign of r picks its row by this, and so is not judged on a map that runs the other way.
    tests = [test.at(reference="rising" if reference_sign > 0 else "falling") for test in tests]
    results = {
        name: pd.DataFrame(rows[name], columns=MEASURES.columns_of(name))
        for name in (
            "profiles",
            "subject_profiles",
            "hierarchies",
            "session_halves",
            "trajectories",
            "deactivations",
        )
    }
    results["structures"] = averages.structure_courses(of_structures)
    results["map_tests"] = table_of(tests, MEASURES.columns_of("map_tests"))
    for name, file in tables.items():
        write_table(results[name], file, simulated=simulated)
    save_notes(notes, "waves", {WHOLE_DATASET: found})


def _keep_most_censored(judged: list[Path], labels: list[dict[str, str]], maps: Path) -> None:
    """Copy the traces of the analysed run that lost most to censoring, for its figure."""
    names = {
        one: label["recording"]
        for one, label in zip(judged, labels, strict=True)
        if (one / record.CENSORING_FILE).exists()
    }
    if names:
        worst = max(names, key=lambda one: read_json(one / record.FACTS_FILE)["censored"]["censored_share"])
        with np.load(worst / record.CENSORING_FILE) as saved:
            np.savez(maps / record.CENSORING_FILE, recording=names[worst], **saved)
