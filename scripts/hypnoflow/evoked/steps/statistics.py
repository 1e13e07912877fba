"""Step: the collected tables to group statistics."""

from pathlib import Path

from hypnoflow.core.notes import WHOLE_DATASET, Notes, save_notes
from hypnoflow.evoked.findings import inference, paper
from hypnoflow.evoked.findings.inference import note_design
from hypnoflow.evoked.findings.responses import load_responses, response_tables
from hypnoflow.evoked.findings.subgroup import subgroup_tables
from hypnoflow.evoked.findings.trial_counts import note_unequal_trials
from hypnoflow.evoked.plan.conditions import CROSSED, EVENT_CONDITION
from hypnoflow.evoked.plan.intensity_series import split_series
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.evoked.plan.result_columns import GLOBAL_FIELD, RESPONSE_TESTS, FieldColumns, measure_columns
from hypnoflow.evoked.plan.rows import split_rows_off
from hypnoflow.evoked.plan.settings import StatisticsSettings
from hypnoflow.group.contrasts import describe
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.tables import numbers, read_table, write_table
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.models import Model
from hypnoflow.study.procedure import Procedure


def run(
    *,
    recordings: Path,
    channels: Path,
    pcist_time: Path,
    comparisons: dict[str, Contrast],
    bands: list[str],
    settings: StatisticsSettings,
    seed: int,
    simulated: bool,
    notes: Path,
    split_by: tuple[str, ...] = (),
    sheet_columns: tuple[str, ...] = (),
    field: FieldColumns = GLOBAL_FIELD,
    procedure: Procedure = "calibrated",
    responses: Path | None = None,
    formulas: dict[str, Model] | None = None,
    **tables: Path,
) -> None:
    levels = [*split_by, *(one.column for one in comparisons.values())]
    table = read_table(recordings, [*levels, *settings.picking_columns])
    table, trains = split_rows_off(table, settings.trains)
    if CROSSED in levels:
        table[CROSSED] = table["condition"] + "/" + table[EVENT_CONDITION]
    standard, series = split_series(table)
    intensity = settings.intensity_column if len(series) else None
    regressions = Regressions(
        glossary=MEASURES, confidence=settings.confidence, over_points=procedure == "paper"
    )
    inference.fit_degree(regressions, standard, procedure)
    if intensity:
        series = series.assign(**{intensity: numbers(series[intensity])})
        inference.fit_intensity(regressions, series, intensity)
    inference.fit_off_periods(regressions, series if intensity else standard, intensity)
    inference.fit_slow_component(regressions, standard)

    regions = inference.region_degrees(read_table(channels), standard)
    over_time = read_table(pcist_time)
    over_time = over_time[over_time["recording"].isin(standard["recording"])]
    found, contrasts = Notes(), comparisons
    if procedure == "paper":
        standard, contrasts = paper.paired_in_sessions(standard, comparisons, found)
    of_field = {name: column for name, column in field.response_tests.items() if column not in sheet_columns}
    results = shared_tables(
        standard,
        measure_columns(bands),
        contrasts,
        regressions,
        settings,
        seed,
        found,
        RESPONSE_TESTS | of_field,
        further=field.labels,
        sheet_columns=sheet_columns,
        glossary=MEASURES,
        models=formulas,
    )
    between_levels = {name: one for name, one in contrasts.items() if one.covariate is None}
    results |= {
        "contrasts": paper.only_real_tests(results["contrasts"]),
        "regressions": paper.only_real_fits(results["regressions"]),
        "condition_tests": inference.condition_tests(
            standard, series, regions, intensity, comparisons.values(), procedure, settings.confidence, trains
        ),
        "regions": describe(regions, ["condition", "region"], ["degree_late"]),
        "pcist_time_means": describe(over_time, ["condition", "start_s"], ["pcist"]),
        "pcist_time_tests": inference.pcist_time_tests(
            standard, over_time, between_levels, settings.confidence
        ),
    }
    results |= subgroup_tables(standard, between_levels, settings, seed, found)
    if responses:
        mean_responses = load_responses(responses)
        results |= response_tables(standard, mean_responses, contrasts, settings.response_test, seed, found)
    for name, table in results.items():
        write_table(table, tables[name], simulated=simulated)
    note_unequal_trials(standard, contrasts, [*measure_columns(bands), *field.labels], found)
    note_design(standard, series, found, split_by)
    save_notes(notes, "evoked", {WHOLE_DATASET: found})
