"""Step: the windows' components to states, their network and the tests on them."""

from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import WHOLE_DATASET, Adapter, Notes, save_notes
from hypnoflow.core.threads import on_threads
from hypnoflow.group.controls import CONTROL_COLUMNS
from hypnoflow.group.ranking import compare_with
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.links import link_or_copy
from hypnoflow.io.tables import read_table, write_table
from hypnoflow.states.findings import breathing, depth
from hypnoflow.states.findings.channels import artefact_table, channel_tables, mean_tables, save_electrodes
from hypnoflow.states.findings.covariates import covariate_tables
from hypnoflow.states.findings.fits import Fits
from hypnoflow.states.findings.maps import save_maps
from hypnoflow.states.findings.place_tests import place_tests
from hypnoflow.states.findings.questions import ON_STATES, answering, without_test
from hypnoflow.states.findings.states import find_states
from hypnoflow.states.findings.tables import (
    breathing_table,
    summarise_recordings,
    with_further_columns,
)
from hypnoflow.states.measures import record
from hypnoflow.states.plan.contrasts import is_within_recordings
from hypnoflow.states.plan.measures import MEASURES, STATE_TABLES, compared_measures
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.states.plan.window_columns import FurtherColumns
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.models import Model
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of


def run(
    *,
    spectrograms: list[Path],
    components: Path,
    variance: Path,
    subjects: Path,
    labels: list[dict[str, str]],
    comparisons: dict[str, Contrast],
    settings: StatisticsSettings,
    seed: int,
    simulated: bool,
    maps: Path,
    notes: Path,
    further: FurtherColumns | None = None,
    procedure: Procedure = "calibrated",
    earlier_fits: list[Path] | None = None,
    fits: Path | None = None,
    formulas: dict[str, Model] | None = None,
    threads: int = 1,
    **tables: Path,
) -> None:
    maps.mkdir()
    found, space, known = Notes(), record.Space.load(components), Fits(earlier_fits or ())
    folders = {label["recording"]: folder for label, folder in zip(labels, spectrograms, strict=True)}
    windows = read_table(components / record.WINDOWS_FILE)
    results = {table.name: pd.DataFrame(columns=MEASURES.columns_of(table.name)) for table in STATE_TABLES}
    results["dip"] = table_of([], MEASURES.columns_of("dip"))
    results["controls"] = pd.DataFrame(columns=CONTROL_COLUMNS)
    tests: list[TestResult] = []
    if space:
        save_maps(windows, space, folders, maps)
    if (distances := components / record.DISTANCES_FILE).exists():
        link_or_copy(distances, maps / distances.name)
    if settings.search:
        windows["state"] = windows["visit_state"] = np.nan
        with found.attempt("states"), on_threads(threads) as scatter:
            if space is None:
                raise UnavailableError("every recording is excluded")
            adapter = Adapter("states", notes=found)
            results, tests = find_states(
                windows, space, folders, settings, seed, adapter, procedure, known, scatter
            )
            results["summary"]["variance_kept"] = kept = read_table(variance).query("is_kept")["share"].sum()
            on_variance = _variance_test(read_table(subjects)["variance_kept"], kept, settings.confidence)
            tests.insert(0, without_test(on_variance) if procedure == "paper" else on_variance)
        tests = tests or [
            answering(question, TestResult(reason=found.unavailable["states"])) for question in ON_STATES
        ]
    if fits:
        known.save(fits)

    rates, parts, on_breathing = _breathing(labels, spectrograms, settings, procedure)
    tests += on_breathing

    further = further or FurtherColumns()
    windows, measures = with_further_columns(windows, folders, further), list(further.depth)
    of_recordings = depth.window_means(windows, ["recording"], measures, settings.peak_share)[measures]
    recordings = summarise_recordings(labels, windows, rates, results["summary"], space, of_recordings)
    of_sheet = {
        name: one for name, one in comparisons.items() if not is_within_recordings(one, further.conditions)
    }
    results |= shared_tables(
        recordings,
        compared_measures(settings.search),
        of_sheet,
        Regressions(glossary=MEASURES, confidence=settings.confidence),
        settings,
        seed,
        found,
        further=measures,
        sheet_columns=labels[0] if labels else (),
        glossary=MEASURES,
        models=formulas,
        within=depth.by_event_condition(windows, labels, measures, settings.peak_share),
    )
    for name, table in depth.event_contrasts(windows, further, settings, seed, found, comparisons).items():
        results[name] = pd.concat([one for one in (results[name], table) if len(one)] or [table])
    results |= depth.level_tables(windows, measures, settings.peak_share)
    results |= channel_tables(windows, folders, measures)
    results |= mean_tables(results["channels"], results["spectra"], further, settings.peak_share)
    save_electrodes(results["channels"], folders, maps)
    compared = [depth.Comparison(recordings, ["recording"], of_sheet)]
    compared += depth.event_comparisons(windows, further, settings.peak_share, comparisons)
    results |= place_tests(compared, results["channels"], results["spectra"], measures, settings, seed)
    results["channels"] = depth.with_clear_peaks(results["channels"], settings.peak_share)
    results |= covariate_tables(windows, further, settings.n_resamples, seed, settings.confidence)
    if windows["dose"].nunique() < 2:
        found.unavailable["relations to the dose"] = "the windows have fewer than two doses"
    results |= {
        "recordings": recordings,
        "windows": windows,
        "artefacts": artefact_table(windows, folders),
        "respiration": rates,
        "respiration_parts": parts,
        "tests": table_of(tests, MEASURES.columns_of("tests")),
    }
    for name, table in results.items():
        if name in tables:
            write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "states", {WHOLE_DATASET: found})


def _variance_test(own_shares: pd.Series, shared: float, confidence: float) -> TestResult:
    """Test whether the subjects' own components hold over half of their variance."""
    result = compare_with(100 * own_shares.astype(float), 50, confidence)
    summary = f"{result.estimate:.0f}% of a subject's variance" if result.n else ""
    result = evolve(result, ci_low=np.maximum(result.ci_low, 0), ci_high=np.minimum(result.ci_high, 100))
    return answering("variance", evolve(result, summary=summary).at(magnitude=100 * shared))


def _breathing(
    labels: list[dict[str, str]], spectrograms: list[Path], settings: StatisticsSettings, procedure: Procedure
) -> tuple[pd.DataFrame, pd.DataFrame, list[TestResult]]:
    """Return the rates, their means in the parts of each dose, and the tests on those."""
    rates = breathing_table(labels, spectrograms, "paper")
    parts = breathing.part_table(rates, settings.respiration_parts)
    steady, drift = breathing.steadiness_test(parts, "paper"), without_test(breathing.drift_test(parts))
    if procedure != "paper":
        rates = breathing_table(labels, spectrograms)
        parts = breathing.part_table(rates, settings.respiration_parts)
        steady = evolve(breathing.steadiness_test(parts), p_paper=steady.p_own)
        drift = breathing.drift_test(parts, settings.confidence)
    return rates, parts, [answering("breathing", steady), answering("breathing_drift", drift)]
