"""The paper's tests on the tables of power and coherence."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from hypnoflow.core.errors import UnavailableError
from hypnoflow.group.ranking import INTERVAL_COLUMNS, TEST_COLUMNS, compare_with_zero
from hypnoflow.group.regressions import lines_left_out
from hypnoflow.ssvep.findings.effects import baseline_rows, drug_rows
from hypnoflow.ssvep.plan.columns import PREDICTIONS
from hypnoflow.stats.anova import within_term
from hypnoflow.stats.intervals import jackknife_interval, jackknife_p, mean_interval
from hypnoflow.stats.lines import fit_line
from hypnoflow.stats.mixed import MixedModel

TEST_TABLE = ["measure", "question", "n", "estimate", "summary", *TEST_COLUMNS, *INTERVAL_COLUMNS, "p_paper"]
MODEL_TABLE = ["measure", "model", "term", "n", "estimate", "df", "p_uncorrected", "p", "summary", "reason"]
MODEL_TABLE += ["f", "df_effect", "df_error", "p_paper"]
ON_OFF_TABLE = ["fit", "n", "estimate", "slope_low", "slope_high"]
ON_OFF_TABLE += [
    "intercept",
    "intercept_low",
    "intercept_high",
    "r2",
    "p",
    "reason",
    *INTERVAL_COLUMNS,
    "p_paper",
]
_BASELINE_TERMS = [("location",), ("harmonic",), ("side",), ("harmonic", "side"), ("harmonic", "location")]
_DRUG_TERMS = [("drug",), *_BASELINE_TERMS, ("drug", "location"), ("drug", "harmonic"), ("drug", "side")]
_DRUG_TERMS += [("drug", "location", "harmonic")]
_FEWEST_SUBJECTS = 3


@dataclass(frozen=True)
class Measure:
    """The table of power or of coherence, with the names of its columns."""

    name: str
    table: pd.DataFrame
    value: str
    evoked: str
    effect: str
    location: str


def direction_tests(measure: Measure, regions: list[str], no_drug: str | None) -> Iterator[dict[str, Any]]:
    """Test each subject's mean difference against 0, for the signs that a likelihood ratio lacks."""
    outer, inner = (regions[0], regions[-1]) if len(regions) > 1 else ("", "")
    no_regions = None if outer else "it needs two ssvep.regions"

    def mean(rows: pd.DataFrame, column: str, **where: object) -> pd.Series:
        for key, value in where.items():
            rows = rows[rows[key] == value]
        return rows.groupby("subject")[column].mean().astype(float)

    base = baseline_rows(measure.table)
    drug = drug_rows(measure.table)
    evoked = measure.evoked
    effect = measure.effect
    no_sides = None if base["side"].nunique() > 1 else "the stimuli have no two sides"
    questions = {
        "f1_less_f2": (mean(base, evoked, harmonic=1) - mean(base, evoked, harmonic=2), None),
        "ipsi_less_contra": (mean(base, evoked, side="ipsi") - mean(base, evoked, side="contra"), no_sides),
        "outer_less_inner": (mean(base, evoked, region=outer) - mean(base, evoked, region=inner), no_regions),
        "drug_f1": (mean(drug, effect, harmonic=1), no_drug),
        "drug_f1_inner_less_outer": (
            mean(drug, effect, harmonic=1, region=inner) - mean(drug, effect, harmonic=1, region=outer),
            no_drug or no_regions,
        ),
        "drug_f2_ipsi_outer": (
            mean(drug, effect, harmonic=2, side="ipsi", region=outer),
            no_drug or no_regions or no_sides,
        ),
    }
    for question, (values, obstacle) in questions.items():
        yield {"measure": measure.name, "question": question} | _against_zero(values, obstacle)


def recording_tests(changes: pd.DataFrame, no_drug: str | None) -> Iterator[dict[str, Any]]:
    """Test the drug and the recovery. `changes` has each recording's change from its control."""
    means = changes.groupby(["role", "subject"]).mean(numeric_only=True)
    drug, recovery = (
        means[means.index.get_level_values("role") == role].droplevel("role") for role in ("drug", "recovery")
    )
    for measure in means:
        questions = {
            "drug": drug[measure],
            "recovery": recovery[measure],
            "recovery_less_drug": recovery[measure] - drug[measure],
        }
        yield from (
            {"measure": measure, "question": question} | _against_zero(values, no_drug)
            for question, values in questions.items()
        )


def mixed_models(measure: Measure, no_drug: str | None) -> pd.DataFrame:
    """Test the terms of two mixed models on each subject's cell means.

    The baseline model takes the response less the spontaneous level, and the drug model the value itself.
    Their random intercepts do not let subjects differ in an interaction, so their p is kept as `p_paper`, and
    `p` tests each term against how the subjects differ in it.
    """
    shown = measure.table[measure.table["shown"].astype(bool)]
    designs = {
        "baseline": (baseline_rows(measure.table), measure.evoked, _BASELINE_TERMS, None),
        "drug": (shown[shown["role"].isin(["control", "drug"])], measure.value, _DRUG_TERMS, no_drug),
    }
    tables = []
    for model, (rows, column, terms, obstacle) in designs.items():
        located = rows.dropna(subset=measure.location) if rows[measure.location].notna().any() else rows
        factors = located.assign(location=located[measure.location], drug=located["role"])[
            ["subject", "drug", "location", "harmonic", "side"]
        ].map(str)
        by_cell = located[column].astype(float).groupby([factors[name] for name in factors])
        cells = by_cell.mean().dropna().reset_index()
        table = pd.DataFrame(_term_tests(cells, column, terms, obstacle), columns=MODEL_TABLE).assign(
            measure=measure.name, model=model
        )
        for adjusted, plain in (("p", "p_uncorrected"), ("p_paper", "p_paper")):
            if (tested := table[plain].notna()).any():
                table.loc[tested, adjusted] = stats.false_discovery_control(
                    table.loc[tested, plain].astype(float)
                )
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def on_off_points(power: pd.DataFrame) -> pd.DataFrame:
    """Return predicted and observed power, for each subject, channel, stimulus and harmonic."""
    parts = {
        "control": (baseline_rows(power), "predicted_db", "power_db"),
        "drug": (drug_rows(power), "predicted_db", "power_db"),
    }
    parts["effect"] = (drug_rows(power), "predicted_effect_db", "effect_db")
    key = ["subject", "channel", "stimulus", "harmonic"]
    means = {
        fit: rows.assign(x=rows[x], y=rows[y]).dropna(subset=["x", "y"]).groupby(key)[["x", "y"]].mean()
        for fit, (rows, x, y) in parts.items()
    }
    return pd.concat(means, names=["fit"]).reset_index()


def on_off_fits(points: pd.DataFrame, confidence: float, no_drug: str | None) -> Iterator[dict[str, Any]]:
    """Yield the line of observed on predicted power in the control, under the drug, and for the effect.

    Its p and intervals come from the jackknife over subjects. The p over points is `p_paper`.
    """
    for fit in ("control", "drug", "effect"):
        own = points[points["fit"] == fit]
        row: dict[str, Any] = {"fit": fit, "n": len(own)}
        try:
            if own.empty:
                raise UnavailableError(
                    (fit != "control" and no_drug)
                    or "no recording has a slow flicker, and one tag on every panel"
                )
            line = fit_line(*own[["x", "y"]].to_numpy(dtype=float).T)
            row |= {"estimate": line.slope, "intercept": line.intercept, "r2": line.r2, "p_paper": line.p}
            slopes, intercepts = np.array([(one.slope, one.intercept) for one in lines_left_out(own)]).T
            row["slope_low"], row["slope_high"] = jackknife_interval(line.slope, slopes, confidence)
            row["intercept_low"], row["intercept_high"] = jackknife_interval(
                line.intercept, intercepts, confidence
            )
            yield row | {
                "p": jackknife_p(line.slope, slopes),
                "ci_low": row["slope_low"],
                "ci_high": row["slope_high"],
            }
        except UnavailableError as reason:
            yield row | {"reason": str(reason)}


def snr_model_errors(coherence: pd.DataFrame) -> pd.DataFrame:
    """Return each subject's mean squared error of each prediction of the drug's effect on coherence."""
    rows = drug_rows(coherence)
    squares = rows[list(PREDICTIONS)].astype(float).sub(rows["effect"].astype(float), axis=0) ** 2
    return squares.groupby(rows["subject"]).mean().dropna().reset_index()


def snr_model_tests(errors: pd.DataFrame, no_drug: str | None) -> Iterator[dict[str, Any]]:
    """Compare the errors of the predictions by paired t-tests."""
    for first, second in (
        ("fixed_signal", "fixed_noise"),
        ("fixed_signal", "predicted"),
        ("fixed_noise", "predicted"),
    ):
        row: dict[str, Any] = {"measure": "snr_model", "question": f"{first}_less_{second}", "n": len(errors)}
        if len(errors) < _FEWEST_SUBJECTS:
            yield row | {
                "reason": no_drug
                or f"a t-test needs {_FEWEST_SUBJECTS} subjects with coherence under the drug"
            }
            continue
        one, other = errors[f"{first}_effect"], errors[f"{second}_effect"]
        found = stats.ttest_rel(one, other)
        row |= {
            "estimate": (one - other).mean(),
            "summary": f"MSE {one.mean():.2g} against {other.mean():.2g}",
        }
        row["ci_low"], row["ci_high"] = mean_interval((one - other).to_numpy())
        yield row | {"test": "paired t", "statistic": found.statistic, "p": found.pvalue}


def _against_zero(values: pd.Series, obstacle: str | None) -> dict[str, Any]:
    if obstacle:
        return {"reason": obstacle}
    return compare_with_zero(values) | {"summary": f"{values.mean():+.3g}" if values.count() else None}


def _term_tests(
    cells: pd.DataFrame, column: str, terms: list[Any], obstacle: str | None
) -> Iterator[dict[str, Any]]:
    factors = [name for name in ("drug", "location", "harmonic", "side") if cells[name].nunique() > 1]
    possible, n_subjects = [term for term in terms if set(term) <= set(factors)], cells["subject"].nunique()
    if n_subjects < _FEWEST_SUBJECTS:
        obstacle = (
            obstacle or f"a mixed model needs {_FEWEST_SUBJECTS} subjects, and {n_subjects} have values"
        )
    model = None
    if not obstacle:
        labels = {name: cells[name].to_numpy(dtype=str) for name in factors}
        # With one factor, its intercepts would be the residuals.
        subjects, random = cells["subject"].to_numpy(dtype=str), factors if len(factors) > 1 else []
        model = MixedModel(cells[column].to_numpy(), labels, subjects, random)
    for term in terms:
        row: dict[str, Any] = {"term": ":".join(term), "n": n_subjects}
        if model is None or term not in possible:
            yield row | {"reason": obstacle or "one of its factors has a single level"}
            continue
        if not np.isnan((found := model.test(term, possible)).p):
            row |= {"estimate": found.chi2, "df": found.df, "p_paper": found.p}
        try:
            own = within_term(
                _by_subject(cells, column, factors), tuple(1 + factors.index(one) for one in term)
            )
        except UnavailableError as reason:
            yield row | {"reason": str(reason)}
            continue
        row |= {"f": own.f, "df_effect": own.df, "df_error": own.df_error, "p_uncorrected": own.p}
        yield row | {"summary": f"F {own.f:.3g}, χ² {row.get('estimate', np.nan):.3g}"}


def _by_subject(cells: pd.DataFrame, column: str, factors: list[str]) -> np.ndarray:
    """Return the cell means as an array of subjects × the levels of each factor."""
    places = tuple(pd.factorize(cells[name])[0] for name in ("subject", *factors))
    values = np.full([one.max() + 1 for one in places], np.nan)
    values[places] = cells[column]
    return values
