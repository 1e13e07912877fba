"""The paper's tests on the table of runs."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import pandas as pd
from scipy import stats

from hypnoflow.burst.plan.columns import BURSTING, PER_SEED
from hypnoflow.burst.plan.settings import DoseSettings
from hypnoflow.core.errors import UnavailableError, listing
from hypnoflow.core.notes import Notes
from hypnoflow.group.ranking import TEST_COLUMNS, compare_with_zero
from hypnoflow.io.text import MISSING, same_name
from hypnoflow.stats.anova import Anova, Pair, repeated_anova, tukey_pair

# Maps of one run share their noise, so a correlation above 0 would say little.
SAME_MAP_R = 0.5


def run_tests(runs: pd.DataFrame, seeds: tuple[str, ...]) -> pd.DataFrame:
    """Test the selection and the selected runs against the EEG, and the first seed against each other."""
    selected = runs[runs["selected"].astype(bool)]
    rows = [{"question": "separation", "unit": "run"} | _selection_against_eeg(runs)]
    levels = {"eeg_r": 0, "eeg_peak_r": 0, "eeg_lag_s": 0, "map_r": SAME_MAP_R}
    for measure, level in levels.items():
        values = selected.groupby("subject")[measure].mean()
        rows.append(
            {"question": measure, "unit": "subject"}
            | _test_against_zero(values - level, _mean_and_sd(values))
        )
    for other in seeds[1:]:
        pairs = selected[["subject", f"sd_{seeds[0]}", f"sd_{other}"]].dropna().set_index("subject")
        for unit, table in (("run", pairs), ("subject", pairs.groupby("subject").mean())):
            summary = f"{seeds[0]} {_mean_and_sd(table.iloc[:, 0])}, {other} {_mean_and_sd(table.iloc[:, 1])}"
            key = {"question": f"sd_{seeds[0]}_less_{other}", "unit": unit}
            rows.append(key | _test_against_zero(table.iloc[:, 0] - table.iloc[:, 1], summary))
    table = pd.DataFrame(rows, columns=["question", "unit", "n", "estimate", "summary", *TEST_COLUMNS])
    if selected.empty:
        table.loc[table["question"] != "separation", "reason"] = "no run is selected"
    return table


def dose_runs(runs: pd.DataFrame, settings: DoseSettings | None) -> pd.DataFrame:
    """Return the runs of subjects who have every dose and burst at the highest only, with their `level`.

    The EEG says which runs burst. Where there is none, the selection does.
    """
    if settings is None:
        raise UnavailableError("burst.doses is null")
    spelling = {same_name(level): level for level in settings.levels}
    levels = runs.get(settings.column, pd.Series(MISSING, runs.index)).map(
        lambda cell: spelling.get(same_name(cell))
    )
    if levels.nunique() < len(spelling):
        raise UnavailableError(
            f"the runs lack some {settings.column} of {listing(settings.levels)} (burst.doses)"
        )
    runs = runs.assign(level=pd.Categorical(levels, settings.levels)).dropna(subset="level")
    bursts = runs["eeg_state"].eq(BURSTING).where(runs["eeg_state"].notna(), runs["selected"].astype(bool))
    as_planned = (bursts == (runs["level"] == settings.levels[-1])).groupby(runs["subject"]).transform("all")
    complete = runs.groupby("subject")["level"].transform("nunique") == len(settings.levels)
    if not (as_planned & complete).any():
        raise UnavailableError("no subject has every dose and bursts at the highest only")
    return runs[as_planned & complete].sort_values("level", kind="stable")


def dose_tables(runs: pd.DataFrame, seeds: tuple[str, ...], notes: Notes) -> dict[str, pd.DataFrame]:
    """Return the seeds' values, ANOVAs and Tukey's tests across doses.

    `runs` comes from `dose_runs`. If it is empty, `notes` must say why.
    """
    measures = [f"{measure}_{seed}" for seed in seeds for measure in PER_SEED]
    means = runs.groupby(["level", "subject"], observed=True)[measures].mean()
    anovas = []
    pairs: list[dict[str, Any]] = []
    for measure in measures:
        try:
            if runs.empty:
                raise UnavailableError(notes.unavailable["doses"])
            values = means[measure].unstack("level").dropna()
            anovas.append(
                {"measure": measure, "n": len(values)} | repeated_anova(values.to_numpy())._asdict()
            )
            pairs += _tukey_rows(measure, values)
        except UnavailableError as reason:
            anovas.append({"measure": measure, "reason": str(reason)})
            pairs.append({"measure": measure, "step": "highest", "reason": str(reason)})
    long = means.reset_index().melt(["level", "subject"], var_name="measure").dropna()
    return {
        "dose_values": long[["measure", "level", "subject", "value"]],
        "dose_anova": pd.DataFrame(anovas, columns=["measure", "n", *Anova._fields, "reason"]),
        "dose_tests": pd.DataFrame(
            pairs, columns=["measure", "first", "second", "step", "n", *Pair._fields, "reason"]
        ),
    }


def _tukey_rows(measure: str, values: pd.DataFrame) -> Iterator[dict[str, Any]]:
    levels = list(values.columns)
    for first, second in combinations(range(len(levels)), 2):
        key = {"measure": measure, "first": levels[first], "second": levels[second], "n": len(values)}
        key["step"] = "highest" if first == len(levels) - 2 else None
        yield key | tukey_pair(values.to_numpy(), first, second)._asdict()


def _selection_against_eeg(runs: pd.DataFrame) -> dict[str, Any]:
    """Test whether selection goes with the EEG's state, by Fisher's exact test."""
    judged = runs.dropna(subset="eeg_state")
    bursts, selected = judged["eeg_state"].eq(BURSTING), judged["selected"].astype(bool)
    if bursts.nunique() < 2:
        return {"n": len(judged), "reason": "it needs runs with and without burst-suppression in the EEG"}
    counts = pd.crosstab(bursts, selected).reindex(columns=[False, True], fill_value=0)
    excess = selected[bursts].mean() - selected[~bursts].mean()
    row = {"n": len(judged), "estimate": excess, "test": "fisher", "statistic": excess}
    row["summary"] = f"{(bursts == selected).sum()} of {len(judged)} runs agree"
    row["p"] = stats.fisher_exact(counts).pvalue
    row["smallest_p"] = stats.fisher_exact(pd.crosstab(bursts, bursts)).pvalue
    return row | {"reason": "too few runs to reach p < 0.05" if row["smallest_p"] >= 0.05 else None}


def _test_against_zero(values: pd.Series, summary: str) -> dict[str, Any]:
    return compare_with_zero(values) | {"summary": summary if values.notna().any() else None}


def _mean_and_sd(values: pd.Series) -> str:
    return f"{values.mean():.3g}" + (f" ± {values.std():.2g} SD" if values.count() > 1 else "")
