"""The tables that every analysis makes from its measures and the dataset's contrasts."""

from collections.abc import Collection, Iterable, Mapping

import pandas as pd
from scipy import stats

from hypnoflow.core.notes import Notes
from hypnoflow.group.contrasts import describe, run_contrasts
from hypnoflow.group.models import model_table
from hypnoflow.group.regressions import Regressions
from hypnoflow.study.contrasts import Contrast, IntervalSettings
from hypnoflow.study.glossary import Glossary
from hypnoflow.study.models import Model
from hypnoflow.study.shared_terms import SHARED


def shared_tables(
    recordings: pd.DataFrame,
    measures: list[str],
    comparisons: dict[str, Contrast],
    regressions: Regressions,
    settings: IntervalSettings,
    seed: int,
    notes: Notes,
    response_tests: Mapping[str, str] | None = None,
    *,
    further: Iterable[str] = (),
    sheet_columns: Collection[str] = (),
    glossary: Glossary = SHARED,
    models: Mapping[str, Model] | None = None,
    within: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """Build the tables of conditions, contrasts, regressions and models, and return them by name.

    Fits on covariates are added to the analysis's own `regressions`. Whatever cannot be computed is recorded
    in `notes`. `response_tests` is as for `run_contrasts`.

    The `further` measures follow the others, and have a false discovery rate of their own. One that is named
    like any of the `sheet_columns` is n/a, since that column of `recordings` is the sheet's.

    `within` has a row for each condition within each recording, for the `models` that name those.
    """
    further = list(further)
    for name in further:
        if name in sheet_columns:
            notes.unavailable[name] = f"the sheet has a column '{name}'; rename it to get this measure"
    further = [name for name in further if name not in sheet_columns]
    measures = list(dict.fromkeys([*(name for name in measures if name not in sheet_columns), *further]))
    between_levels = {name: one for name, one in comparisons.items() if one.covariate is None}
    intervals = settings.model_dump(include={"n_resamples", "confidence"})
    contrasts = run_contrasts(
        recordings,
        measures,
        between_levels,
        seed=seed,
        response_tests=response_tests,
        further=further,
        glossary=glossary,
        **intervals,
    )
    for name, contrast in comparisons.items():
        if contrast.covariate:
            regressions.fit_covariate(name, contrast, recordings, measures)
    if not between_levels:
        notes.unavailable["contrasts"] = (
            "the sheet has fewer than two conditions, and the config names no contrast"
        )
    lines = _with_adjusted_p(regressions.fits, comparisons.keys() - between_levels.keys(), further)
    modelled = [recordings] if within is None else [recordings, within]
    fits = model_table(modelled, measures, models or {}, settings.confidence, response_tests, glossary)
    for kind, table in (("contrast", contrasts.tests), ("regression", lines), ("model", fits)):
        for name, rows in table.groupby(kind, sort=False):
            if rows["p"].isna().all():
                notes.unavailable[f"{kind} {name}"] = rows["reason"].iloc[0]
    return {
        "conditions": describe(recordings, ["condition"], measures),
        "contrasts": contrasts.tests,
        "contrast_values": contrasts.values,
        "contrast_densities": contrasts.densities,
        "regressions": lines,
        "regression_points": regressions.points,
        "models": fits,
    }


def _with_adjusted_p(fits: pd.DataFrame, names: Collection[str], further: Collection[str]) -> pd.DataFrame:
    """Hold the false discovery rate over the measures of each named regression, as contrasts do."""
    tested = fits[fits["regression"].isin(names)].dropna(subset="p").astype({"p": float})
    families = tested.groupby(["regression", "predictor", "group", tested["measure"].isin(further)])["p"]
    return fits.assign(p_adjusted=families.transform(stats.false_discovery_control))
