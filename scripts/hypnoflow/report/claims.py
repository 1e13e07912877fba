"""Each claim and each contrast, with all that a reader needs to judge it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from attrs import evolve

from hypnoflow.io.text import MISSING
from hypnoflow.report.estimates import Estimate, estimate_of
from hypnoflow.report.results import AnalysisResults, DatasetResults, Picture
from hypnoflow.study.claims import ALPHA, Claim, ClaimTest
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import p_value, sentence, series, some_of, within_sentence
from hypnoflow.study.result import Source, TestResult, is_known
from hypnoflow.study.result_tables import results_in
from hypnoflow.study.sheet import safe_name

_MOST_CONDITIONS, _MOST_MEASURES = 5, 6
_OUTCOMES = {"contradicts": "contradicted", "inconclusive": "inconclusive"}


@dataclass(frozen=True)
class ShownClaim:
    """A claim of the paper beside what this run found."""

    name: str
    claim: Claim
    verdict: str
    outcome: str
    """For a claim that fails, whether it is contradicted or the evidence is inconclusive."""
    estimates: list[Estimate]
    obstacles: list[str]
    """Why a test could not be made. A test that was made and falls short says so in its own `reason`."""
    controls: list[str]
    sensitivity: str
    curve: Picture | None
    reproduced: str = "untestable"
    conclusion: str = ""
    other_estimates: Sequence[Estimate] = ()
    other_obstacles: Sequence[str] = ()
    """The same two for the procedure that does not fill the tables."""


@dataclass(frozen=True)
class ShownContrast:
    """A contrast, regression, covariate or model of the config, for the analysis's main measures."""

    name: str
    title: str
    rows: list[tuple[Estimate, str, str]]
    """Each estimate with its adjusted p and its line on the sensitivity."""
    obstacles: list[str]
    curve: Picture | None


def claims_by_figure(
    dataset: DatasetResults, analysis: AnalysisResults
) -> list[tuple[Picture | None, list[ShownClaim]]]:
    """Return the analysis's claims, grouped by the figure that shows them."""
    verdicts, groups = dataset.claims.set_index("claim"), dict[str, list[ShownClaim]]()
    procedure = dataset.facts.procedure
    for name, claim in dataset.facts.claims.items():
        if claim.analysis == analysis.name:
            row = verdicts.loc[name]
            shown = ShownClaim(
                name,
                claim,
                row["verdict"],
                _OUTCOMES[row["evidence"]] if row["verdict"] == "fails" else "",
                *_tests(name, dataset, analysis, procedure),
                list(_controls(claim, analysis)),
                _sensitivity(dataset, analysis=analysis.name, claim=name),
                _curve(dataset, analysis.name, "claim", name),
                row["reproduced"],
                row["conclusion"],
                *_tests(name, dataset, analysis, "calibrated" if procedure == "paper" else "paper"),
            )
            groups.setdefault(claim.figure, []).append(shown)
    pictures = {one.entry.name: one for one in analysis.pictures}
    return [(pictures.get(figure), claims) for figure, claims in groups.items()]


def shown_contrasts(dataset: DatasetResults, analysis: AnalysisResults) -> Iterator[ShownContrast]:
    """Yield each of the dataset's contrasts and regressions."""
    for name, contrast in dataset.contrasts_of(analysis).items():
        table = "regressions" if contrast.covariate else "contrasts"
        if (tests := analysis.table(table)).empty:
            continue
        rows = [row for row in main_rows(tests, analysis, table) if row[table.removesuffix("s")] == name]
        known = [row for row in rows if is_known(row.estimate) or is_known(row.p)]
        shown = []
        for row in known:
            key = {"contrast": name, "measure": row["measure"], "group": row.get("group", MISSING)}
            estimate = estimate_of(row, table, analysis.glossary, analysis.folder)
            if not contrast.covariate:
                estimate = replace(estimate, words=analysis.glossary.term(row["measure"]).words)
            shown.append((estimate, _adjusted(row), _sensitivity(dataset, analysis=analysis.name, **key)))
        levels = contrast.levels or ()
        if contrast.covariate:
            title = f"Against {within_sentence(analysis.glossary.term(contrast.covariate).words)}"
        else:
            title = (
                f"{levels[1]} minus {levels[0]}" if len(levels) == 2 else f"Across {series(levels) or name}"
            )
        obstacles = [] if known else list(dict.fromkeys(row.reason for row in rows))
        if rows:
            yield ShownContrast(
                name, title, shown, obstacles, _curve(dataset, analysis.name, "contrast", name)
            )


def shown_relations(analysis: AnalysisResults) -> Iterator[ShownContrast]:
    """Yield each covariate that varies in time, and each model."""
    for table, key in {"covariates": "covariate", "models": "model"}.items():
        results = analysis.tests.get(table, [])
        for name in dict.fromkeys(str(row[key]) for row in results):
            own = [row for row in results if str(row[key]) == name]
            main = [row for one in analysis.presentation.headline for row in own if row["measure"] == one]
            rows = own if len({row["measure"] for row in own}) <= _MOST_MEASURES else main or own
            known = [row for row in rows if is_known(row.estimate) or is_known(row.p)]
            shown = [
                (estimate_of(row, table, analysis.glossary, analysis.folder), _adjusted(row), "")
                for row in known
            ]
            obstacles = [] if known else list(dict.fromkeys(row.reason for row in rows))
            title = own[0].get("formula") or f"Against {name.replace('_', ' ')}, within subjects"
            yield ShownContrast(name, title, shown, obstacles, None)


def _adjusted(row: TestResult) -> str:
    return p_value(row.p_adjusted) if is_known(row.p_adjusted) else ""


def cited_tests(picture: Picture, analysis: AnalysisResults) -> list[Estimate]:
    """Return the tests whose p a figure shows."""
    sources = dict.fromkeys((cited.table, cited.row) for cited in picture.entry.tests)
    results = [(table, analysis.tests[table][row - 1]) for table, row in sources]
    return [estimate_of(result, table, analysis.glossary, analysis.folder) for table, result in results]


def main_rows(tests: pd.DataFrame, analysis: AnalysisResults, table: str = "contrasts") -> list[TestResult]:
    """Return the rows of the analysis's main measures, the most important measure first."""
    measures = analysis.presentation.headline or tests["measure"].unique()[:_MOST_MEASURES]
    results = results_in(tests, table)
    return [result for name in measures for result in results if result["measure"] == name]


def _tests(
    claim: str, dataset: DatasetResults, analysis: AnalysisResults, procedure: Procedure
) -> tuple[list[Estimate], list[str]]:
    """Return a claim's tests under one procedure, and why any of them could not be made."""
    estimates, obstacles = dict[tuple[str, int], Estimate](), []
    for test in dataset.claim_tests:
        if (test["claim"], test["procedure"]) != (claim, procedure):
            continue
        if test["evidence"] == "untestable":
            obstacles.append(test["finding"])
        if is_known(test.estimate) or is_known(test.p):
            source, folder = Source(Path(test["table"]).stem, int(test["row"])), analysis.folder
            if (
                procedure != dataset.facts.procedure
            ):  # its tables have no pages, so the claim's own row stands in
                source, folder = test.source or source, dataset.name
            estimate = estimate_of(evolve(test, source=source), source.table, analysis.glossary, folder)
            finding = "" if test["evidence"] == "untestable" else test["finding"]
            estimates.setdefault((test["table"], test["row"]), replace(estimate, reason=finding))
    return list(estimates.values()), list(dict.fromkeys(obstacles))


def _controls(claim: Claim, analysis: AnalysisResults) -> Iterator[str]:
    """Yield, for each measure behind the claim, in how many recordings it exceeds its surrogates."""
    if (controls := analysis.table("controls")).empty:
        return
    for measure in dict.fromkeys(filter(None, (_backing(test, analysis) for test in claim.tests))):
        own = controls[controls["measure"] == measure].dropna(subset="p")
        if own.empty:
            continue
        beats = own["p"] < ALPHA
        text = f"{analysis.glossary.term(measure).words} exceeds the surrogates"
        text += f" in {some_of(beats.sum(), len(beats), 'recording')}"
        if 1 < (groups := beats.groupby(own["condition"], sort=False)).ngroups <= _MOST_CONDITIONS:
            text += f" ({', '.join(f'{name} {one.sum()} of {len(one)}' for name, one in groups)})"
        yield f"{text}."


def _backing(test: ClaimTest, analysis: AnalysisResults) -> str | None:
    names = [test.where.get("measure"), test.where.get("question"), test.table]
    return next(filter(None, (analysis.presentation.controls.get(name or "") for name in names)), None)


def _sensitivity(dataset: DatasetResults, **cells: str) -> str:
    if (table := dataset.sensitivity).empty:
        return ""
    lines = table.loc[(table[list(cells)] == pd.Series(cells)).all(axis=1), "line"].dropna()
    return sentence(lines.iloc[0]) if len(lines) else ""


def _curve(dataset: DatasetResults, analysis: str, kind: str, name: str) -> Picture | None:
    wanted = f"{analysis}-{kind}-{safe_name([name])}"
    return next((one for one in dataset.curves if one.entry.name == wanted and not one.entry.reason), None)
