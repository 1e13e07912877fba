"""The rates of waves and their ratio at each level of arousal, with standard errors."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from hypnoflow.study.procedure import Procedure
from hypnoflow.waves.findings.inference import THIRDS, quotients
from hypnoflow.waves.plan.measures import MEASURES


def arousal_means(
    runs: pd.DataFrame, tests: pd.DataFrame, conditions: Iterable[str], procedure: Procedure
) -> pd.DataFrame:
    """Return a row for each measure and level that a row of arousal.tsv compares.

    The thirds and the `conditions` keep their order, and other levels follow them.
    """
    rows, runs = [], runs.dropna(subset="n_forward")
    for column, of_column in tests.dropna(subset="value_first").groupby("column", sort=False):
        compared = list(of_column[["first", "second"]].to_numpy().ravel())
        for level in dict.fromkeys(name for name in (*THIRDS, *conditions, *compared) if name in compared):
            own = runs[runs[column] == level]
            for measure, (counted, per) in quotients(own).items():
                if measure in set(of_column["measure"]):
                    under = per - counted if measure == "ratio" else per
                    found = _of_runs(counted, under) if procedure == "paper" else _pooled(counted, under, own)
                    rows.append({"column": column, "level": level, "measure": measure} | found)
    return pd.DataFrame(rows, columns=MEASURES.columns_of("arousal_means"))


def _of_runs(counted: pd.Series, under: pd.Series) -> dict[str, float]:
    """Return the mean of the runs' own quotients, as the paper takes it."""
    values = (counted / under)[under > 0]
    return {"n": len(values), "value": values.mean(), "sem": values.sem()}


def _pooled(counted: pd.Series, under: pd.Series, runs: pd.DataFrame) -> dict[str, float]:
    """Return the quotient of the sums, with its jackknife error over subjects."""
    above, below = (one.groupby(runs["subject"]).sum().to_numpy(dtype=float) for one in (counted, under))
    with np.errstate(invalid="ignore", divide="ignore"):
        value, left_out = above.sum() / below.sum(), (above.sum() - above) / (below.sum() - below)
        sem = left_out.std() * np.sqrt(len(above) - 1)
    return {"n": len(above), "value": value, "sem": sem}
