"""The paper's tests on the table of runs."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from hypnoflow.burst.plan.columns import BURSTING, PER_SEED
from hypnoflow.burst.plan.settings import DoseSettings
from hypnoflow.core.errors import UnavailableError, listing
from hypnoflow.core.notes import Notes
from hypnoflow.group.ranking import INTERVAL_COLUMNS, TEST_COLUMNS, compare_subjects, compare_with_zero
from hypnoflow.io.text import MISSING, same_name
from hypnoflow.stats.anova import Anova, Pair, repeated_anova, tukey_pair
from hypnoflow.stats.intervals import jackknife_interval, t_interval

# Maps of one run share their noise, so a correlation above 0 would say little.
SAME_MAP_R = 0.5
_N_PERMUTATIONS = 10_000


def run_tests(
    runs: pd.DataFrame,
    seeds: tuple[str, ...],
    controls: pd.DataFrame | None = None,
    rng: np.random.Generator | None = None,
) -> pd.DataFrame:
    """Test the selection and the selected runs against the EEG, and the first seed against each other.

    The subject is the unit of every `p`. Where the paper counts runs, its p is `p_paper`.
    """
    selected = runs[runs["selected"].astype(bool)]
    rows = [{"question": "separation", "unit": "run"} | _selection_against_eeg(runs, rng)]
    levels = {"eeg_r": 0, "eeg_peak_r": _chance_peak(selected, controls), "eeg_lag_s": 0, "map_r": SAME_MAP_R}
    for measure, level in levels.items():
        values, excess = (
            one.groupby(selected["subject"]).mean() for one in (selected[measure], selected[measure] - level)
        )
        rows.append(
            {"question": measure, "unit": "subject"} | _test_against_zero(excess, _mean_and_sd(values))
        )
    for other in seeds[1:]:
        rows += _seed_tests(selected, seeds[0], other)
    columns = ["question", "unit", "n", "estimate", "summary", *TEST_COLUMNS, *INTERVAL_COLUMNS, "p_paper"]
    table = pd.DataFrame(rows, columns=columns)
    if selected.empty:
        table.loc[table["question"] != "separation", "reason"] = "no run is selected"
    return table


def _chance_peak(runs: pd.DataFrame, controls: pd.DataFrame | None) -> pd.Series | float:
    """Return the peak r of each run's surrogates. The best of many lags is above 0 by chance alone."""
    if controls is None:
        return 0
    expected = controls[controls["measure"] == "eeg_peak_r"].set_index("recording")["expected"]
    return runs["recording"].map(expected).astype(float)


def _seed_tests(runs: pd.DataFrame, seed: str, other: str) -> list[dict[str, Any]]:
    """Test one seed's SD against another's, as a difference and as a share of the first."""

    def difference(sds: pd.DataFrame) -> dict[str, Any]:
        summary = f"{seed} {_mean_and_sd(sds.iloc[:, 0])}, {other} {_mean_and_sd(sds.iloc[:, 1])}"
        tested = _test_against_zero(sds.iloc[:, 0] - sds.iloc[:, 1], summary)
        return {"question": f"sd_{seed}_less_{other}"} | tested

    of_runs = runs[["subject", f"sd_{seed}", f"sd_{other}"]].dropna().set_index("subject")
    of_subjects = of_runs.groupby("subject").mean()
    by_run, by_subject = difference(of_runs), difference(of_subjects)
    inference = {column: by_subject.get(column) for column in (*TEST_COLUMNS, *INTERVAL_COLUMNS)}
    shares = 1 - of_subjects.iloc[:, 1] / of_subjects.iloc[:, 0]
    return [
        by_run | inference | {"unit": "run", "p_paper": by_run.get("p")},
        by_subject | {"unit": "subject"},
        {"question": f"sd_{seed}_less_{other}_share", "unit": "subject"}
        | _test_against_zero(shares, _mean_and_sd(shares)),
    ]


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
    for other in seeds[1:]:
        measures.append(f"sd_{seeds[0]}_less_{other}")
        means[measures[-1]] = means[f"sd_{seeds[0]}"] - means[f"sd_{other}"]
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
            pairs,
            columns=["measure", "first", "second", "step", "n", *Pair._fields, "reason", *INTERVAL_COLUMNS],
        ),
    }


def _tukey_rows(measure: str, values: pd.DataFrame) -> Iterator[dict[str, Any]]:
    levels = list(values.columns)
    for first, second in combinations(range(len(levels)), 2):
        key = {"measure": measure, "first": levels[first], "second": levels[second], "n": len(values)}
        key["step"] = "highest" if first == len(levels) - 2 else None
        pair = tukey_pair(values.to_numpy(), first, second)
        key["ci_low"], key["ci_high"] = t_interval(pair.estimate, pair.se, pair.df)
        yield key | pair._asdict()


def _selection_against_eeg(runs: pd.DataFrame, rng: np.random.Generator | None) -> dict[str, Any]:
    """Test whether selection goes with the EEG's state. `p_paper` is Fisher's exact test on the runs."""
    judged = runs.dropna(subset="eeg_state")
    bursts, selected = judged["eeg_state"].eq(BURSTING), judged["selected"].astype(bool)
    if bursts.nunique() < 2:
        return {"n": len(judged), "reason": "it needs runs with and without burst-suppression in the EEG"}

    def excess(among: pd.Series | bool) -> float:
        return selected[bursts & among].mean() - selected[~bursts & among].mean()

    subjects = judged["subject"]
    shares = selected.groupby([subjects, bursts]).mean().unstack()
    row = compare_subjects(shares, _N_PERMUTATIONS, rng or np.random.default_rng(0))
    row |= {"n": len(judged), "estimate": excess(True)}
    left_out = np.array([excess(subjects != one) for one in subjects.unique()])
    row["ci_low"], row["ci_high"] = jackknife_interval(row["estimate"], left_out)
    row["summary"] = f"{(bursts == selected).sum()} of {len(judged)} runs agree"
    counts = pd.crosstab(bursts, selected).reindex(columns=[False, True], fill_value=0)
    return row | {"p_paper": stats.fisher_exact(counts).pvalue}


def _test_against_zero(values: pd.Series, summary: str) -> dict[str, Any]:
    return compare_with_zero(values) | {"summary": summary if values.notna().any() else None}


def _mean_and_sd(values: pd.Series) -> str:
    return f"{values.mean():.3g}" + (f" ± {values.std():.2g} SD" if values.count() > 1 else "")
