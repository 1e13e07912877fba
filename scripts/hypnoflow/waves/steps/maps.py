"""Step: the fits and the runs' sums to maps, and the tests on maps."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.notes import WHOLE_DATASET, Notes, save_notes
from hypnoflow.core.seeds import generator
from hypnoflow.io.maps import write_maps
from hypnoflow.io.tables import read_table, write_table
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.findings import averages, map_tests
from hypnoflow.waves.findings.averages import Averages, structures_of
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.signals import Source
from hypnoflow.waves.plan.columns import OF_TESTS
from hypnoflow.waves.plan.layout import LAYOUT_FILE, Layout
from hypnoflow.waves.plan.settings import SummarySettings

_OF_PROFILES = [
    "subject",
    "band",
    "component",
    "is_principal",
    "n_profiles",
    "explained_variance",
    "reference_r",
]
_OF_PROFILES += ["split_half_r", "threshold_r", "range_s"]
_OF_HIERARCHIES = ["subject", "sense", "region", "level", "n", "delay_s", "sd_s", "slope_s", "p_by_position"]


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
    **tables: Path,
) -> None:
    """`subjects` and `firsts` have an entry for each layout: whose it is, if anyone's, and its first run."""
    maps.mkdir()
    found, speeds = Notes(), read_table(segments, ["band"])
    rows: dict[str, list[dict[str, Any]]] = {"profiles": [], "hierarchies": [], "structures": []}
    delays, spun, has_reference = [], [], False
    for layout_folder, fit_folder, subject, first in zip(layouts, fits, subjects, firsts, strict=True):
        layout, own = Layout.load(layout_folder), Notes.load(fit_folder)
        found.notices += [text for text in own.notices if text not in found.notices]
        found.unavailable |= {
            name + (f" of {subject}" if subject else ""): why for name, why in own.unavailable.items()
        }
        main, has_reference = (
            record.main_band(first.is_power, settings.main_band),
            layout.reference is not None,
        )
        folder = maps / layout_folder.name
        folder.mkdir()
        shutil.copyfile(layout_folder / LAYOUT_FILE, folder / LAYOUT_FILE)
        profiles, map_name = {}, "delay_s"
        for band, fit in record.Fit.load_all(fit_folder).items():
            speed = speeds.loc[
                (speeds["band"] == band) & (subject is None or speeds["subject"] == subject), "speed_mm_s"
            ].median()
            range_s = settings.axis_mm / speed
            # Without a propagation there is no speed, and so no scale in seconds.
            profiles[band] = (
                fit.profile
                * np.nan_to_num(range_s, nan=1)
                / (np.nanmax(fit.profile) - np.nanmin(fit.profile))
            )
            rows["profiles"] += _profile_rows(fit, layout, {"subject": subject, "band": band}, range_s)
            delays.append(
                _delay_table(layout, profiles[band], range_s).assign(
                    subject=subject, band=band, is_main=band == main
                )
            )
            if band == main and np.isnan(range_s):
                map_name = "loading"
                found.unavailable["delay in seconds"] = "no propagation gives a speed; see the column loading"
        np.savez(folder / "profiles.npz", allow_pickle=False, **profiles)
        spun.append(
            map_tests.spin(
                profiles, main, layout, subject, settings, generator(seed, "waves", "spin", subject or "")
            )
        )
        if main not in profiles:
            continue
        rows["hierarchies"] += [
            row | {"subject": subject} for row in map_tests.hierarchy_rows(profiles[main], layout, settings)
        ]
        stem = (folder if subject else maps) / "principal_delay"
        write_maps(
            layout.spread(profiles[main])[np.newaxis],
            [map_name + " (simulated)" * simulated],
            layout.positions,
            first.path,
            settings.mask,
            stem,
        )
        members = [
            (one, label)
            for one, label in zip(judged, labels, strict=True)
            if subject in (None, label["subject"])
        ]
        with found.attempt("averages"):
            rows["structures"] += _average(members, layout, bins, first, settings, folder)

    names = ["position", "delay_s", "loading", "subject", "band", "is_main"]
    every = pd.concat(delays, ignore_index=True) if delays else pd.DataFrame(columns=names)
    every = every if any(subjects) else every.drop(columns="subject")
    write_table(
        every[every["is_main"].astype(bool)].drop(columns=["band", "is_main"]),
        maps / "principal_delay.tsv",
        simulated=simulated,
    )
    write_table(every.drop(columns="is_main"), maps / "band_delays.tsv", simulated=simulated)
    of_subjects = pd.DataFrame(
        rows["structures"], columns=["subject", "direction", "structure", "n", "lag_s", "total"]
    )
    tests = [*map_tests.spin_rows(spun), *averages.nuclei_tests(of_subjects, settings, has_reference)]
    results = {
        "profiles": pd.DataFrame(rows["profiles"], columns=_OF_PROFILES),
        "hierarchies": pd.DataFrame(rows["hierarchies"], columns=_OF_HIERARCHIES),
        "structures": averages.structure_courses(of_subjects),
        "map_tests": pd.DataFrame(
            tests + _untested(tests, firsts, settings, has_reference), columns=OF_TESTS
        ),
    }
    for name, table in results.items():
        write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "waves", {WHOLE_DATASET: found})


def _profile_rows(
    fit: record.Fit, layout: Layout, key: dict[str, Any], range_s: float
) -> list[dict[str, Any]]:
    rows = []
    for index, (component, share) in enumerate(zip(fit.components, fit.explained_variance, strict=True)):
        row = key | {
            "component": index + 1,
            "is_principal": index == fit.component,
            "n_profiles": fit.n_segments,
        }
        row |= {
            "explained_variance": share,
            "reference_r": np.nan if layout.reference is None else correlation(component, layout.reference),
        }
        if index == fit.component:
            row |= {
                "split_half_r": correlation(*fit.held_out),
                "threshold_r": fit.threshold,
                "range_s": range_s,
            }
        rows.append(row)
    return rows


def _delay_table(layout: Layout, profile: np.ndarray, range_s: float) -> pd.DataFrame:
    """Every position of the file, in its order. `loading` is the profile with a range of 1."""
    loading = layout.spread(profile) / np.nan_to_num(range_s, nan=1)
    return pd.DataFrame(
        {"position": layout.positions.names, "delay_s": loading * range_s, "loading": loading}
    )


def _average(
    members: list[tuple[Path, dict[str, str]]],
    layout: Layout,
    bins: int,
    first: Source,
    settings: SummarySettings,
    folder: Path,
) -> list[dict[str, Any]]:
    averages, best = Averages(structures_of(layout, settings)), -1
    for one, label in members:
        if (one / record.AVERAGES_FILE).exists():
            averages.add(one, label["subject"], min(layout.n_bins(bins), len(layout.cortex)))
            with np.load(one / record.EXAMPLE_FILE) as example:
                if len(example) > best:  # the first run that has both directions
                    best = len(example)
                    np.savez(
                        folder / record.EXAMPLE_FILE,
                        allow_pickle=False,
                        recording=label["recording"],
                        **example,
                    )
    arrays = averages.maps(layout)
    np.savez(folder / record.AVERAGES_FILE, allow_pickle=False, **arrays)
    for name in (name for name in arrays if name.endswith("_z")):
        write_maps(
            arrays[name],
            [f"{lag_s:+.2f} s" for lag_s in averages.lags_s],
            layout.positions,
            first.path,
            settings.mask,
            folder / name,
        )
    return list(averages.structure_rows())


def _untested(
    tests: list[dict[str, Any]], firsts: list[Source], settings: SummarySettings, has_reference: bool
) -> list[dict[str, Any]]:
    """Rows that say why, for what the claims will look for."""
    main = record.main_band(bool(firsts and firsts[0].is_power), settings.main_band)
    wanted = {("reference", main): "there is no profile" if has_reference else "it needs waves.reference_map"}
    wanted |= {
        ("hierarchy", sense): "it needs a profile, and waves.atlas with regions of two levels"
        for sense in settings.hierarchies
    }
    done = {(row["question"], row["about"]) for row in tests}
    return [
        {"question": key[0], "about": key[1], "reason": reason}
        for key, reason in wanted.items()
        if key not in done
    ]
