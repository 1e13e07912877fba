"""The mixed models of power and coherence: the paper's likelihood ratios, and our tests over subjects."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from attrs import evolve
from scipy import stats

from hypnoflow.core.errors import UnavailableError
from hypnoflow.ssvep.findings.effects import Measure, baseline_rows, dose_rows
from hypnoflow.ssvep.findings.questions import asked
from hypnoflow.ssvep.plan.measures import MEASURES
from hypnoflow.ssvep.plan.settings import FEWEST_SUBJECTS
from hypnoflow.stats.anova import TermTest, within_term
from hypnoflow.stats.mixed import MixedModel, Term
from hypnoflow.study.prose import number
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.study.result_tables import find_result, table_of

_FACTORS = ["drug", "location", "harmonic", "side"]
_BASELINE_TERMS: list[Term] = [("location",), ("harmonic",), ("side",)]
_BASELINE_TERMS += [("harmonic", "side"), ("harmonic", "location")]
_DRUG_TERMS = [("drug",), *_BASELINE_TERMS, ("drug", "location"), ("drug", "harmonic"), ("drug", "side")]
_DRUG_TERMS += [("drug", "location", "harmonic")]
_DOSE_TERMS = [term for term in _DRUG_TERMS if "side" not in term]


@dataclass(frozen=True)
class _Design:
    """The rows of one model, with `subject`, each factor and `value`."""

    rows: pd.DataFrame
    terms: list[Term]
    obstacle: str | None

    @cached_property
    def factors(self) -> list[str]:
        return [name for name in _FACTORS if self.rows[name].nunique() > 1]

    @cached_property
    def model(self) -> MixedModel:
        labels = {name: self.rows[name].to_numpy(dtype=str) for name in self.factors}
        # With one factor, its intercepts would be the residuals.
        random = self.factors if len(self.factors) > 1 else []
        subjects = self.rows["subject"].to_numpy(dtype=str)
        return MixedModel(self.rows["value"].to_numpy(), labels, subjects, random)

    def of_cell_means(self) -> "_Design":
        return replace(self, rows=self.rows.groupby(["subject", *_FACTORS])["value"].mean().reset_index())

    def ratio_tests(self) -> Iterator[tuple[Term, TestResult]]:
        """Yield each term with its likelihood ratio, or with the reason why the data lack the term.

        A term whose fit does not converge has neither.
        """
        possible = [term for term in self.terms if set(term) <= set(self.factors)]
        n_subjects, obstacle = self.rows["subject"].nunique(), self.obstacle
        if not obstacle and n_subjects < FEWEST_SUBJECTS:
            obstacle = f"a mixed model needs {FEWEST_SUBJECTS} subjects, and {n_subjects} have values"
        for term in self.terms:
            result = TestResult(n=n_subjects, unit="subject").at(term=":".join(term))
            if obstacle or term not in possible:
                result = evolve(result, reason=obstacle or "one of its factors has a single level")
            elif not np.isnan((ratio := self.model.test(term, possible)).p):
                result = evolve(
                    result.at(df=ratio.df),
                    test="likelihood ratio",
                    estimate=ratio.chi2,
                    statistic=ratio.chi2,
                    p_own=ratio.p,
                    summary=f"χ²({ratio.df:g}) = {number(ratio.chi2)}",
                )
            yield term, result

    def f_test(self, term: Term) -> TermTest:
        """Test a term against how the subjects differ in it. The rows must be cell means."""
        places = tuple(pd.factorize(self.rows[name])[0] for name in ("subject", *self.factors))
        values = np.full([place.max() + 1 for place in places], np.nan)
        values[places] = self.rows["value"]
        return within_term(values, tuple(1 + self.factors.index(name) for name in term))


def likelihood_ratios(measure: Measure, no_drug: str | None) -> pd.DataFrame:
    """Test each term as the paper does, with a value for every stimulus and channel or pair of channels."""
    results: list[TestResult] = []
    for model, design in _designs(measure, no_drug, measure.dose_stimulus).items():
        ratios = [
            ratio if ratio.test or ratio.reason else evolve(ratio, reason="the fit did not converge")
            for _, ratio in design.ratio_tests()
        ]
        results += [evolve(ratio, p_paper=ratio.p) for ratio in _of_model(ratios, measure.name, model)]
    return table_of(results, MEASURES.columns_of("mixed_models"))


def mixed_models(measure: Measure, no_drug: str | None, ratios: pd.DataFrame | None = None) -> pd.DataFrame:
    """Test each term on the subjects' cell means, against how the subjects differ in it.

    The paper's random intercepts do not let subjects differ in an interaction, so its p is only `p_paper`.
    That is taken from `ratios`, if this measure's `likelihood_ratios` are known already.
    """
    ratios = likelihood_ratios(measure, no_drug) if ratios is None else ratios
    return _table_of_f_tests(_designs(measure, no_drug, None), measure.name, ratios)


def stimulus_dose_model(measure: Measure, ratios: pd.DataFrame) -> pd.DataFrame:
    """Test the model of doses as `mixed_models` does, but for the one stimulus that the paper takes."""
    design = _designs(measure, None, measure.dose_stimulus)["doses"]
    return _table_of_f_tests({"doses": design}, measure.name, ratios)


def _table_of_f_tests(designs: dict[str, _Design], measure: str, ratios: pd.DataFrame) -> pd.DataFrame:
    results = [
        evolve(result, p_paper=result_of_term(ratios, measure, model, result["term"]).p)
        for model, design in designs.items()
        for result in _of_model(_f_tests(design.of_cell_means()), measure, model)
    ]
    return table_of(results, MEASURES.columns_of("mixed_models"))


def result_of_term(models: pd.DataFrame, measure: str, model: str, term: str) -> TestResult:
    """Return one term's row of a table of models."""
    return find_result(models, "mixed_models", {"measure": measure, "model": model, "term": term})


def term_in_words(model: str, term: str) -> str:
    """Write a term such as `drug:harmonic` as `drug × harmonic`, or over doses as `dose × harmonic`."""
    return (term.replace("drug", "dose") if model == "doses" else term).replace(":", " × ")


def _designs(measure: Measure, no_drug: str | None, dose_stimulus: str | None) -> dict[str, _Design]:
    """Return the models by name. The baseline takes the response less the spontaneous level."""

    def design(
        rows: pd.DataFrame, column: str, drug: str, terms: list[Term], obstacle: str | None
    ) -> _Design:
        located = rows.dropna(subset=measure.location) if rows[measure.location].notna().any() else rows
        labels = located.assign(location=located[measure.location], drug=located[drug])
        labels = labels[["subject", *_FACTORS]].map(str)
        return _Design(labels.assign(value=located[column].astype(float)).dropna(), terms, obstacle)

    shown = measure.table[measure.table["shown"].astype(bool)]
    paired = shown[shown["role"].isin(["control", "drug"])]
    designs = {
        "baseline": design(baseline_rows(measure.table), measure.evoked, "role", _BASELINE_TERMS, None),
        "drug": design(paired, measure.value, "role", _DRUG_TERMS, no_drug),
    }
    if measure.doses is not None:
        rows = dose_rows(measure.table, measure.doses, dose_stimulus).assign(side="ipsi")
        no_doses = None if len(rows) else "no subject has several doses (ssvep.dose_column) and a control"
        designs["doses"] = design(rows, measure.value, "dose", _DOSE_TERMS, no_doses)
    return designs


def _f_tests(design: _Design) -> Iterator[TestResult]:
    """Yield each term's F test. Its estimate stays the χ² of the mixed model of the same cell means."""
    for term, ratio in design.ratio_tests():
        if ratio.reason:
            yield ratio
            continue
        untested = evolve(ratio, test="", statistic=np.nan, p_own=np.nan, summary="")
        try:
            anova = design.f_test(term)
        except UnavailableError as reason:
            yield evolve(untested, reason=str(reason))
            continue
        summary = f"F({number(anova.df)}, {number(anova.df_error)}) = {number(anova.f)}"
        yield evolve(
            untested.at(f=anova.f, df_effect=anova.df, df_error=anova.df_error),
            test="repeated-measures F",
            n=round(anova.df_error / anova.df) + 1,  # a subject who lacks a level of the term takes no part
            statistic=anova.f,
            p_own=anova.p,
            summary=f"{summary}, mixed model's {ratio.summary}" if ratio.summary else summary,
        )


def _of_model(terms: Iterable[TestResult], measure: str, model: str) -> Iterator[TestResult]:
    """Label one model's terms, and hold the false discovery rate over them."""
    terms = list(terms)
    adjusted = iter(stats.false_discovery_control([term.p_own for term in terms if is_known(term.p_own)]))
    for term in terms:
        question = asked(measure, model, "mixed_models", term=term_in_words(model, term["term"]))
        result = term.at(measure=measure, model=model, p_uncorrected=term.p_own).asking(question)
        if is_known(result.p_own):
            result = evolve(result, p_adjusted=next(adjusted))
            result = result.controlled_by("false discovery rate", result.p_adjusted, "")
        yield result
