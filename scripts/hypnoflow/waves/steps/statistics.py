"""Step: every run's segments into tidy tables, and the tests on them."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.notes import WHOLE_DATASET, Notes, open_recordings, save_notes
from hypnoflow.group.contrasts import describe
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.tables import IDENTIFIERS, write_table
from hypnoflow.study.contrasts import Contrast
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.findings import counts, inference
from hypnoflow.waves.findings.inference import rival_bands
from hypnoflow.waves.findings.tables import Run, run_band_table, segment_table, summary_table
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan import columns
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import SummarySettings


def run(
    *,
    layouts: list[Path],
    fits: list[Path],
    profiles: list[Path],
    judged: list[Path],
    layout_names: list[str],
    labels: list[dict[str, str]],
    comparisons: dict[str, Contrast],
    is_power: bool,
    settings: SummarySettings,
    seed: int,
    simulated: bool,
    notes: Path,
    **tables: Path,
) -> None:
    analysed, all_notes = open_recordings(judged, labels)
    runs = [one for one in map(Run, labels, layout_names, profiles, judged) if one.judged in analysed]
    has_reference, is_judged, facts = False, set(), []
    for layout_folder, fit_folder in zip(layouts, fits, strict=True):
        reference = Layout.load(layout_folder).reference
        has_reference = reference is not None
        for band, fit in record.Fit.load_all(fit_folder).items():
            is_judged |= {(layout_folder.name, band)} if np.isfinite(fit.threshold) else set()
            r = np.nan if reference is None else correlation(fit.profile, reference)
            facts.append(
                (band, r, fit.explained_variance[fit.component], correlation(*fit.held_out), fit.threshold)
            )
    of_fits = pd.DataFrame(
        facts, columns=["band", "reference_r", "explained_variance", "split_half_r", "threshold_r"]
    )

    main = record.main_band(is_power, settings.main_band)
    segments = counts.with_directions(
        segment_table(runs), settings.threshold_sd, settings.axis_mm, has_reference
    )
    by_band = run_band_table(runs, segments, is_judged)
    recordings = by_band[by_band["band"] == main].drop(columns=["band", "layout"])
    recordings = recordings.assign(third=inference.thirds_of(recordings["drowsiness"]))
    tests = [
        *inference.distribution_tests(segments[segments["band"] == main]),
        inference.direction_test(recordings, has_reference),
    ]
    tests.append(inference.band_test(by_band, main, rival_bands(main, settings) if is_power else []))

    of_group = all_notes[WHOLE_DATASET] = Notes()
    results = shared_tables(
        recordings, list(columns.LABELS), comparisons, Regressions(), settings, seed, of_group
    )
    results |= {
        "recordings": recordings,
        "recording_bands": by_band.drop(columns="layout"),
        "band_means": describe(by_band, ["band"], ["run_reference_r"]),
        "segments": segments[[*IDENTIFIERS, *columns.OF_SEGMENTS]],
        "summary": summary_table(segments, by_band, of_fits, has_reference),
        "tests": pd.DataFrame(tests, columns=columns.OF_TESTS),
        "arousal": inference.arousal_tests(
            recordings, comparisons, has_reference, settings.n_permutations, seed
        ),
    }
    for name, table in results.items():
        write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "waves", all_notes)
