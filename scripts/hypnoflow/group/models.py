"""Fit a dataset's `models` to a table with a row for each recording.

The subject is the unit: its recordings that agree in all of a model's columns are averaged first.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from attrs import evolve
from scipy import stats

from hypnoflow.core.errors import UnavailableError
from hypnoflow.group.contrasts import given_response
from hypnoflow.io.text import MISSING
from hypnoflow.stats.design import Coefficient, Design
from hypnoflow.stats.intervals import t_interval
from hypnoflow.stats.subject_model import SubjectModel
from hypnoflow.study.formula import Term as ModelTerm
from hypnoflow.study.glossary import Glossary, Term
from hypnoflow.study.models import Model
from hypnoflow.study.prose import counted, number, series
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of
from hypnoflow.study.shared_terms import SHARED


def model_table(
    tables: Sequence[pd.DataFrame],
    measures: Sequence[str],
    models: Mapping[str, Model],
    confidence: float = 0.95,
    response_tests: Mapping[str, str] | None = None,
    glossary: Glossary = SHARED,
) -> pd.DataFrame:
    """Return models.tsv. Each model takes the first of the `tables` that has all of its columns.

    What cannot be fitted or tested keeps its rows, with the reason. `response_tests` is as for contrasts.
    """
    results = []
    for name, model in models.items():
        table = next((one for one in tables if set(model.columns) <= set(one)), None)
        for measure in (one for one in model.measures or measures if one in measures):
            if table is not None and measure not in table and not model.measures:
                continue
            for result in _fit(model, table, measure, glossary.term(measure), confidence):
                if table is not None and (column := (response_tests or {}).get(measure)):
                    result = given_response(result, table, column)
                results.append(result.at(model=name, formula=model.formula, measure=measure))
    return _with_adjusted_p(table_of(results, SHARED.columns_of("models")))


def _fit(
    model: Model, table: pd.DataFrame | None, measure: str, words: Term, confidence: float
) -> Iterator[TestResult]:
    blank = TestResult()
    try:
        if table is None or measure not in table:
            raise UnavailableError(f"it is not measured by {series(model.columns)}")
        cells = _subjects_means(model, table, measure)
        subjects = cells.index.get_level_values(0).to_numpy(dtype=str)
        blank = TestResult(n=len(set(subjects)), unit="subject").at(n_values=len(cells))
        design = model.design(cells.index.to_frame().iloc[:, 1:].to_numpy(dtype=float), subjects)
        fit = SubjectModel(cells.to_numpy(), design.matrix, subjects)
    except UnavailableError as reason:
        for term in model.terms:
            yield evolve(_of_term(blank, term, words), reason=str(reason))
        return
    for term in model.terms:
        places = [place for place, one in enumerate(design.coefficients) if one.term == term]
        of_term = _of_term(blank.at(subject_share=fit.subject_share), term, words)
        if len(places) > 1:
            yield _tested(of_term, fit, places, confidence)
        for place in places:
            result = _of_coefficient(of_term, design.coefficients[place], model, design, words)
            yield _tested(evolve(result, estimate=fit.estimates[place]), fit, [place], confidence)


def _subjects_means(model: Model, table: pd.DataFrame, measure: str) -> pd.Series:
    """Return a measure's means, indexed by the subject and the model's columns."""
    values = table[measure].astype(float).replace([np.inf, -np.inf], np.nan)
    keys = [
        table[column].map({cell: model.value(column, cell) for cell in table[column].unique()}).astype(float)
        for column in model.columns
    ]
    return values.groupby([table["subject"], *keys]).mean().dropna()


def _tested(result: TestResult, fit: SubjectModel, places: list[int], confidence: float) -> TestResult:
    try:
        test = fit.test(places)
    except UnavailableError as reason:
        return evolve(result, reason=str(reason))
    result = evolve(result.at(df_effect=test.df_effect, df_error=test.df_error), p_own=test.p)
    if len(places) > 1:
        return evolve(result, test="model F", statistic=test.f)
    se = fit.standard_error(places[0])
    result = evolve(result.at(se=se), test="model t", statistic=result.estimate / se)
    return result.with_interval(*t_interval(result.estimate, se, test.df_error, confidence), "t", confidence)


def _of_term(blank: TestResult, term: ModelTerm, measure: Term) -> TestResult:
    asked = f"interaction of {series(term)}" if len(term) > 1 else f"effect of {term[0]}"
    return blank.at(term=":".join(term)).asking(Term(f"{measure.words}: any {asked.replace('_', ' ')}"))


def _of_coefficient(
    result: TestResult, coefficient: Coefficient, model: Model, design: Design, measure: Term
) -> TestResult:
    """Say what a coefficient estimates: its levels, their references, where it holds, and its unit."""
    levels = dict(zip(*coefficient, strict=True))
    references = {name: model.levels[name][0] for name, level in levels.items() if level is not None}
    slopes = [name.replace("_", " ") for name in levels if name not in references]
    parts = [f"slope on {name}" for name in slopes]
    for name, reference in references.items():
        column = "" if name.endswith("condition") else f"{name.replace('_', ' ')} "
        parts.append(f"{column}{levels[name]} minus {reference}")
    interacting = dict.fromkeys(name for term in model.terms if set(levels) < set(term) for name in term)
    others = [name for name in interacting if name not in levels]
    averaged = series(name.replace("_", " ") for name in others if name in model.levels)
    fixed = series(
        f"{name.replace('_', ' ')} {number(design.means[name])}" for name in others if name in design.means
    )
    where = f", averaged over {averaged}" * bool(averaged) + f", at {fixed}" * bool(fixed)
    unit = " ".join([measure.unit, *(f"per unit of {name}" for name in slopes)]).strip()
    result = result.at(
        level=":".join(filter(None, levels.values())) or MISSING,
        reference=":".join(references.values()) or MISSING,
    )
    return result.asking(Term(f"{measure.words}: {', in '.join(parts)}{where}", unit))


def _with_adjusted_p(table: pd.DataFrame) -> pd.DataFrame:
    """Hold the false discovery rate over the measures and levels of each term. Its F tests stand apart."""
    families = table.dropna(subset="p").astype({"p": float}).groupby(["model", "term", "test"])["p"]
    correction = families.transform("size").map(
        lambda n: f"false discovery rate over {counted(n, 'test')} of this term" if n > 1 else "none"
    )
    return table.assign(p_adjusted=families.transform(stats.false_discovery_control), correction=correction)
