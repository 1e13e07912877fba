"""Apply a dataset's contrasts to a table with a row for each recording.

The subject is the unit of every test: its recordings within a level are averaged first.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve
from scipy import special, stats

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.seeds import generator
from hypnoflow.group.controls import given
from hypnoflow.group.ranking import TEST_COLUMNS, compare_levels, counted_cells
from hypnoflow.stats.estimation import bootstrap_differences
from hypnoflow.stats.intervals import difference_error
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.glossary import Glossary, Term
from hypnoflow.study.prose import number, series
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of
from hypnoflow.study.shared_terms import SHARED

CONTRAST_COLUMNS = [
    *("contrast", "measure", "paired", "first", "second", "n_first", "n_second"),
    *("mean_first", "sem_first", "mean_second", "sem_second", "estimate", "ci_low", "ci_high"),
    *TEST_COLUMNS,
    *("p_adjusted", "se", "df", "p_paper"),
]
VALUE_COLUMNS = ["contrast", "measure", "level", "subject", "value"]
DENSITY_COLUMNS = ["contrast", "measure", "difference", "density"]
_DENSITY_BINS = 30


@dataclass(frozen=True)
class Design:
    """The recordings that take part in a contrast."""

    table: pd.DataFrame
    column: str
    levels: list[str]
    paired: bool

    def values(self, measure: str) -> pd.DataFrame:
        """Return each subject's mean of a measure at each level, as a table of subjects × levels."""
        groups, places = self._cells
        means = np.append(groups[measure].mean().to_numpy(dtype=float), np.nan)
        return pd.DataFrame(means[places.to_numpy()], places.index, places.columns)

    def means(self, values: pd.DataFrame) -> np.ndarray:
        """Average each column of a table that has the recordings' index, as subjects × levels × columns."""
        groups, places = self._cells
        means = values.reindex(self.table.index).groupby(groups.ngroup()).mean().to_numpy(dtype=float)
        return np.vstack([means, np.full(means.shape[1], np.nan)])[places.to_numpy()]

    @cached_property
    def _cells(self) -> tuple[Any, pd.DataFrame]:
        """The rows by subject and level, and the number of each such group; −1 where there is none."""
        groups = self.table.groupby(["subject", self.column], sort=True)
        numbers = pd.Series(range(groups.ngroups), groups.size().index)
        return groups, numbers.unstack(fill_value=-1).reindex(columns=self.levels, fill_value=-1)


@dataclass(frozen=True)
class ContrastTables:
    """The results of all contrasts: their tests, the subjects' values and the bootstrap distributions."""

    tests: pd.DataFrame
    values: pd.DataFrame
    densities: pd.DataFrame
    """The bootstrap distribution of each difference, as a histogram."""


def design_of(table: pd.DataFrame, contrast: Contrast) -> Design:
    """Select the recordings that take part in a contrast, and decide whether it is paired.

    Raise UnavailableError if the table lacks the contrast's column or levels.
    """
    column, levels = contrast.column, list(contrast.levels or ())
    if column not in table:
        raise UnavailableError(f"the sheet has no column '{column}'")
    for level in levels:
        if not (table[column] == level).any():
            raise UnavailableError(f"no analysed recording has {column} '{level}'")
    if len(levels) < 2:
        raise UnavailableError(f"the column '{column}' has fewer than two levels")
    table = table[table[column].isin(levels)]
    if contrast.same_session:
        table = table[table.groupby(["subject", "session"])[column].transform("nunique") == len(levels)]
        if table.empty:
            raise UnavailableError("no session holds every level")
    paired = contrast.paired
    if paired is None:
        n_complete = (table.groupby("subject")[column].nunique() == len(levels)).sum()
        paired = bool(n_complete > table.groupby(column)["subject"].nunique().min() / 2)
    return Design(table, column, levels, paired)


def run_contrasts(
    table: pd.DataFrame,
    measures: list[str],
    contrasts: dict[str, Contrast],
    *,
    n_resamples: int,
    confidence: float,
    seed: int,
    response_tests: Mapping[str, str] | None = None,
    further: Collection[str] = (),
    glossary: Glossary = SHARED,
) -> ContrastTables:
    """Test every measure in every contrast, and estimate the mean difference where there are two levels.

    A contrast that the data cannot give still gets its rows, with the reason in place of the results.
    `response_tests` names, for a measure that noise alone can make differ, the column with each recording's p
    against its surrogates. Those of the measures that are in `further` get a false discovery rate of their
    own, so that they move no `p_adjusted` of the others.
    """
    tests: list[TestResult] = []
    values, densities = [], []
    for name, contrast in contrasts.items():
        try:
            design = design_of(table, contrast)
        except UnavailableError as reason:
            untested = TestResult(reason=str(reason))
            tests += [untested.at(contrast=name, measure=one).asking(glossary.term(one)) for one in measures]
            continue
        for measure in measures:
            by_level = design.values(measure)
            counted = counted_cells(by_level, paired=design.paired)
            groups = [column[own] for column, own in zip(by_level.to_numpy().T, counted.T, strict=True)]
            for level, own, group in zip(design.levels, counted.T, groups, strict=True):
                subjects = by_level.index.to_numpy()[own]
                values += [(name, measure, level, *pair) for pair in zip(subjects, group, strict=True)]
            result = compare_levels(by_level, paired=design.paired, confidence=confidence)
            result = result.at(contrast=name, measure=measure, paired=str(design.paired).lower())
            result = result.asking(between_levels(glossary.term(measure), design.levels))
            if column := (response_tests or {}).get(measure):
                result = given_response(result, design.table, column)
            if len(groups) == 2 and all(len(group) for group in groups):
                result = with_means(result, design, groups)
                rng = generator(seed, "contrast", name, measure)
                resampled = bootstrap_differences(
                    *groups, paired=design.paired, n_resamples=n_resamples, rng=rng
                )
                densities += [(name, measure, *point) for point in _histogram(resampled)]
            elif len(groups) > 2:
                result = result.at(n_first=min(map(len, groups)))
            tests.append(result)
    return ContrastTables(
        _with_adjusted_p(table_of(tests, CONTRAST_COLUMNS), further),
        pd.DataFrame(values, columns=VALUE_COLUMNS),
        pd.DataFrame(densities, columns=DENSITY_COLUMNS),
    )


def between_levels(measure: Term, levels: Sequence[str]) -> Term:
    """Return what a comparison of levels asks, such as `PCIst: propofol minus awake`."""
    compared = f"{levels[1]} minus {levels[0]}" if len(levels) == 2 else f"across {series(levels)}"
    return Term(f"{measure.words}: {compared}", measure.unit)


def given_response(test: Mapping[str, Any], recordings: pd.DataFrame, column: str) -> TestResult:
    """Void a test of a difference if the recordings together do not beat their surrogates.

    Their p values, in `column`, are joined by Fisher's method.
    """
    known = recordings[column].to_numpy(dtype=float) if column in recordings else np.empty(0)
    known = known[~np.isnan(known)]
    p = special.chdtrc(2 * len(known), -2 * np.log(known).sum()) if len(known) else np.nan
    reason = "no response: the recordings do not exceed their surrogates, so only noise can differ"
    return given(test, p, reason, "response")


def subject_means(table: pd.DataFrame, by: list[str], measures: list[str]) -> pd.DataFrame:
    """Average the measures into one row for each subject and combination of the columns `by`."""
    return table.groupby([*by, "subject"], sort=False)[measures].mean().reset_index()


def describe(table: pd.DataFrame, by: list[str], measures: list[str]) -> pd.DataFrame:
    """Return the mean, SEM and number of subjects for each measure and combination of the columns `by`."""
    long = subject_means(table, by, measures).melt(by, measures, var_name="measure", value_name="value")
    grouped = long.astype({"value": float}).groupby([*by, "measure"], sort=False)["value"]
    return grouped.agg(n="count", mean="mean", sem="sem").reset_index()


def _with_adjusted_p(tests: pd.DataFrame, further: Collection[str]) -> pd.DataFrame:
    """Fill `p_adjusted`, which holds the false discovery rate over each family of a contrast's measures."""
    tested = tests.dropna(subset="p").astype({"p": float})
    families = tested.groupby(["contrast", tested["measure"].isin(further)])["p"]
    return tests.assign(p_adjusted=families.transform(stats.false_discovery_control))


def with_means(result: TestResult, design: Design, groups: list[np.ndarray]) -> TestResult:
    """Add the name, size, mean and SEM of the first and the second group, and the difference's error."""
    cells: dict[str, Any] = {}
    means = []
    for place, level, group in zip(("first", "second"), design.levels, groups, strict=True):
        sem = group.std(ddof=1) / np.sqrt(len(group)) if len(group) > 1 else np.nan
        cells |= {place: level, f"n_{place}": len(group), f"mean_{place}": group.mean(), f"sem_{place}": sem}
        means.append(number(group.mean()) + ("" if np.isnan(sem) else f" ± {sem:.2g}"))
    cells["se"], cells["df"] = difference_error(*groups, paired=design.paired)
    return evolve(result.at(**cells), summary=" → ".join(means))


def _histogram(resampled: np.ndarray) -> list[tuple[float, float]]:
    if not resampled.size:
        return []
    density, edges = np.histogram(resampled, _DENSITY_BINS, density=True)
    return list(zip((edges[:-1] + edges[1:]) / 2, density, strict=True))
