"""The contrasts of the main measures, repeated within a subgroup of the recordings."""

import pandas as pd

from hypnoflow.core.notes import Notes
from hypnoflow.evoked.findings.paper import only_real_tests
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.evoked.plan.result_columns import RESPONSE_TESTS
from hypnoflow.evoked.plan.result_names import SUBGROUP
from hypnoflow.evoked.plan.rows import split_rows_off
from hypnoflow.evoked.plan.settings import StatisticsSettings
from hypnoflow.group.contrasts import run_contrasts
from hypnoflow.study.contrasts import Contrast


def subgroup_tables(
    recordings: pd.DataFrame,
    contrasts: dict[str, Contrast],
    settings: StatisticsSettings,
    seed: int,
    notes: Notes,
) -> dict[str, pd.DataFrame]:
    """Return the tables of the subgroup's contrasts. They are empty if it has no recordings."""
    subgroup, (_, rows) = settings.subgroup, split_rows_off(recordings, settings.subgroup)
    if subgroup and rows.empty:
        notes.unavailable[SUBGROUP] = f"no analysed recording has {subgroup.words} (evoked.subgroup)"
    found = run_contrasts(
        rows,
        MEASURES.names(Role.MAIN),
        contrasts if len(rows) else {},
        n_resamples=settings.n_resamples,
        confidence=settings.confidence,
        seed=seed,
        response_tests=RESPONSE_TESTS,
        glossary=MEASURES,
    )
    tests = only_real_tests(found.tests)
    if subgroup:
        tests["asks"] = [f"{asked}, within {subgroup.words}" for asked in tests["asks"]]
    return {
        "subgroup_contrasts": tests,
        "subgroup_contrast_values": found.values,
        "subgroup_contrast_densities": found.densities,
    }
