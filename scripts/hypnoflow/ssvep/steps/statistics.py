"""Step: every block's measures into tidy tables, with the drug's effects and the tests."""

from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.notes import WHOLE_DATASET, Notes, open_recordings, save_notes
from hypnoflow.group.contrasts import given_response
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.links import link_or_copy
from hypnoflow.io.tables import read_table, write_table
from hypnoflow.ssvep.findings import effects, inference, paper, terms
from hypnoflow.ssvep.findings.cohort import Cohort, load_cohort
from hypnoflow.ssvep.findings.models import likelihood_ratios, mixed_models, stimulus_dose_model
from hypnoflow.ssvep.findings.tables import (
    controls_table,
    dose_means,
    location_means,
    overall_means,
    response_tests,
    spontaneous_effect,
)
from hypnoflow.ssvep.findings.trial_counts import note_unequal_trials
from hypnoflow.ssvep.measures.files import ARRAYS_FILE
from hypnoflow.ssvep.plan.measures import MEASURES, compared_measures
from hypnoflow.ssvep.plan.settings import StatisticsSettings
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.models import Model
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of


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
    ratios: Path | None = None,
    dose_stimulus: str | None = None,
    procedure: Procedure = "calibrated",
    formulas: dict[str, Model] | None = None,
    **tables: Path,
) -> None:
    analysed, all_notes = open_recordings(features, labels)
    maps.mkdir()
    for folder, label in analysed.items():
        link_or_copy(folder / ARRAYS_FILE, maps / f"{label['recording']}.npz")
    measures, found = compared_measures(bands), Notes()
    cohort = load_cohort(analysed, labels, measures, settings, found, dose_stimulus, procedure)
    recordings, power, coherence = cohort.recordings, cohort.power.table, cohort.coherence.table
    both, no_drug, is_by_paper = (cohort.power, cohort.coherence), cohort.no_drug, procedure == "paper"

    mixed = by_paper = (
        read_table(ratios) if ratios else pd.concat([likelihood_ratios(one, no_drug) for one in both])
    )
    if not is_by_paper:
        mixed = pd.concat([mixed_models(measure, no_drug, by_paper) for measure in both])
    of_stimulus = mixed[mixed["model"] == "doses"]
    if dose_stimulus and not is_by_paper:
        of_stimulus = stimulus_dose_model(cohort.power, by_paper)
    errors, points = inference.snr_model_errors(coherence), inference.on_off_points(power)
    tests = _tests_of_differences(cohort, measures, by_paper, settings, procedure)
    tests += inference.snr_model_tests(errors, no_drug, settings.confidence)
    of_terms, sheet_columns = terms.term_tables(analysed), list(labels[0] if labels else ())
    further = terms.recording_measures(of_terms["term_sums"])
    recordings = recordings.join(further.drop(columns=sheet_columns, errors="ignore"), "recording")
    compared = recordings[~recordings["recording"].isin(cohort.passed_over)]
    note_unequal_trials(compared, power, comparisons, found)
    results = shared_tables(
        compared,
        measures,
        comparisons,
        Regressions(glossary=MEASURES, confidence=settings.confidence),
        settings,
        seed,
        found,
        None if is_by_paper else response_tests(),
        further=further.dropna(axis=1, how="all").columns,
        sheet_columns=sheet_columns,
        glossary=MEASURES,
        models=formulas,
    )
    # The paper has no contrasts of its own. Its tests of the same changes are in tests.tsv.
    contrasts = results["contrasts"].assign(p_paper=np.nan)
    results |= of_terms | {
        "contrasts": paper.with_paired_t(contrasts, settings.confidence) if is_by_paper else contrasts,
        "controls": controls_table(analysed),
        "recordings": recordings,
        "power": power.drop(columns=["control_snr_db", "fixed_noise_snr_db", "fixed_signal_snr_db"]),
        "coherence": coherence,
        "means": pd.concat([table for measure in both for table in location_means(measure)]),
        "doses": dose_means(power, cohort.doses, dose_stimulus if is_by_paper else None),
        "spontaneous_effect": spontaneous_effect(cohort.spectra),
        "tests": table_of(tests, MEASURES.columns_of("tests")),
        "mixed_models": mixed,
        "stimulus_doses": dose_means(power, cohort.doses, dose_stimulus),
        "stimulus_dose_model": of_stimulus,
        "on_off": table_of(
            inference.on_off_fits(points, settings.confidence, no_drug, procedure),
            MEASURES.columns_of("on_off"),
        ),
        "on_off_points": points,
        "snr_model": errors,
        "overall_means": overall_means(recordings, errors),
    }
    for name, table in results.items():
        if name in tables:
            write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "ssvep", all_notes)
    save_notes(group_notes, "ssvep", {WHOLE_DATASET: found})


def _tests_of_differences(
    cohort: Cohort,
    measures: list[str],
    ratios: pd.DataFrame,
    settings: StatisticsSettings,
    procedure: Procedure,
) -> list[TestResult]:
    """Return the tests of the directions, and then those of each recording's change from its control."""
    recordings, no_drug, confidence = cohort.recordings, cohort.no_drug, settings.confidence
    from_control = recordings[measures] - effects.in_control(recordings, [], measures)
    from_control = recordings[["role", "subject"]].join(from_control)
    changes = list(inference.recording_tests(from_control, no_drug, procedure, confidence))
    directions = [
        direction
        for measure in (cohort.power, cohort.coherence)
        for direction in inference.direction_tests(measure, list(settings.regions), no_drug, confidence)
    ]
    if procedure != "paper":
        directions = [given_response(direction, recordings, "f1_p") for direction in directions]
        changes = [inference.change_given_response(change, recordings) for change in changes]
    return [
        *(paper.with_likelihood_ratio(direction, ratios, procedure) for direction in directions),
        *changes,
    ]
