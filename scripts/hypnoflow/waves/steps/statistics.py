"""Step: every run's segments into tidy tables, and the tests on them."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.notes import WHOLE_DATASET, Notes, open_recordings, save_notes
from hypnoflow.group.contrasts import describe
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.tables import IDENTIFIERS, write_table
from hypnoflow.io.text import find_name
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.glossary import Use
from hypnoflow.study.models import Model
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result_tables import results_in, table_of
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.findings import counts, inference
from hypnoflow.waves.findings.arousal_means import arousal_means
from hypnoflow.waves.findings.controls import ALONG_PROFILE, RunControls, given_travel
from hypnoflow.waves.findings.inference import rival_bands
from hypnoflow.waves.findings.lag_maps import Lags
from hypnoflow.waves.findings.lags import lag_tests
from hypnoflow.waves.findings.lengths import note_unequal_lengths
from hypnoflow.waves.findings.procedures import Counted, calibrated_tests, tests_of_paper
from hypnoflow.waves.findings.speed import with_papers_speeds, with_speeds
from hypnoflow.waves.findings.tables import Run, of_profile, run_band_table, segment_table, summary_table
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.measures import MEASURES
from hypnoflow.waves.plan.settings import SummarySettings


def run(
    *,
    layouts: list[Path],
    fits: list[Path],
    judged: list[Path],
    layout_names: list[str],
    labels: list[dict[str, str]],
    comparisons: dict[str, Contrast],
    is_power: bool,
    settings: SummarySettings,
    seed: int,
    simulated: bool,
    notes: Path,
    profiles: list[Path] | None = None,
    procedure: Procedure = "calibrated",
    formulas: dict[str, Model] | None = None,
    **tables: Path,
) -> None:
    """`profiles` may be left out, since the `judged` folders hold a copy of all segments."""
    analysed, all_notes = open_recordings(judged, labels)
    runs = [
        one for one in map(Run, labels, layout_names, profiles or judged, judged) if one.judged in analysed
    ]
    main, of_group = record.main_band(is_power, settings.main_band), Notes()
    has_reference, fitted, facts, lags = False, {}, [], []
    for layout_folder, fit_folder in zip(layouts, fits, strict=True):
        reference = (layout := Layout.load(layout_folder)).reference
        if (fit_folder / record.LAGS_FILE).exists():
            lags.append((Lags.load(fit_folder), layout))
        has_reference = reference is not None
        for band, fit in record.Fit.load_all(fit_folder).items():
            fitted[layout_folder.name, band] = fit
            r = np.nan if reference is None else correlation(fit.profile, reference)
            facts.append((band, r, fit.explained_variance[fit.component], fit.split_half_r))
    of_fits = pd.DataFrame(facts, columns=["band", "reference_r", "explained_variance", "split_half_r"])

    segments = counts.with_directions(
        segment_table(runs), settings.threshold_sd, settings.axis_mm, has_reference, procedure
    )
    if procedure == "paper":
        segments = with_papers_speeds(segments, settings)
        can_judge = set(segments.dropna(subset="threshold_r").groupby(["layout", "band"]).groups)
    else:
        reliability = {key: fit.split_half_r for key, fit in fitted.items()}
        segments = with_speeds(segments, reliability, main, settings, of_group)
        can_judge = {key for key, fit in fitted.items() if fit.has_halves}
    by_band = run_band_table(runs, segments, can_judge, procedure)
    recordings = by_band[by_band["band"] == main].drop(columns=["band", "layout"])
    recordings = recordings.assign(third=inference.thirds_of(recordings["drowsiness"]))
    pooled = of_profile(labels, layout_names, settings)
    pooled_segments, pooled_runs = (one[one["recording"].isin(pooled)] for one in (segments, by_band))

    controls = RunControls(analysed)
    counted = Counted(
        pooled_segments,
        pooled_runs,
        main,
        rival_bands(main, settings) if is_power else [],
        has_reference,
        is_power,
        settings.confidence,
    )
    in_sheet = [label["condition"] for label in labels]
    conditions = list(filter(None, (find_name(name, in_sheet) for name in settings.arousal_conditions)))
    arousal = inference.arousal_tests(
        recordings,
        comparisons,
        has_reference,
        settings.n_permutations,
        seed,
        procedure,
        settings.confidence,
        conditions,
    )
    if procedure == "paper":
        tests = tests_of_paper(counted)
        of_group.unavailable["controls"] = "the paper's procedure has no surrogates"
    else:
        tests, travel = calibrated_tests(counted, controls), controls.travel_test(ALONG_PROFILE, main)
        arousal = table_of(given_travel(results_in(arousal, "arousal"), travel), arousal.columns)
        if travel.p >= ALPHA:
            of_group.notice(f"there are no more waves than in lag-free surrogates: {travel.summary}")
    tests += lag_tests(lags, main, settings, seed)

    note_unequal_lengths(recordings, comparisons, of_group)
    all_notes[WHOLE_DATASET] = of_group
    regressions = Regressions(glossary=MEASURES, confidence=settings.confidence)
    results = shared_tables(
        recordings,
        MEASURES.names(Use.COMPARED),
        comparisons,
        regressions,
        settings,
        seed,
        of_group,
        glossary=MEASURES,
        models=formulas,
    )
    units = pooled_runs.assign(subject=pooled_runs["recording"]) if procedure == "paper" else pooled_runs
    results |= {
        "recordings": recordings,
        "recording_bands": by_band.drop(columns="layout"),
        "band_means": describe(units, ["band"], ["run_reference_r"]),
        "segments": segments[[*IDENTIFIERS, *MEASURES.columns_of("segments")]],
        "summary": summary_table(
            pooled_segments, pooled_runs, of_fits, settings, has_reference, seed, procedure
        ),
        "tests": table_of(tests, MEASURES.columns_of("tests")),
        "arousal": arousal,
        "arousal_means": arousal_means(recordings, arousal, conditions, procedure),
        "controls": controls.table(main),
    }
    for name, file in tables.items():
        write_table(results[name], file, simulated=simulated)
    save_notes(notes, "waves", all_notes)
