"""The table of controls: a recording's measure beside its values on surrogates of that recording."""

import math
from typing import Any

import numpy as np

from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.stats.surrogates import surrogate_p
from hypnoflow.study.claims import ALPHA

CONTROL_COLUMNS = ["control", "measure", *IDENTIFIERS, "observed", "expected", "limit", "p", "n_draws"]


def control_row(control: str, measure: str, observed: float, null: np.ndarray) -> dict[str, Any]:
    """Return a row of controls.tsv, without the recording's labels.

    `control` names the kind of surrogate. `expected` is the surrogates' mean, and `limit` the value that a
    measure must exceed to be significant.
    """
    row: dict[str, Any] = {"control": control, "measure": measure, "observed": observed}
    null = np.sort(null[np.isfinite(null)])
    if not len(null):
        return row | {"n_draws": 0}
    n_allowed = math.ceil(ALPHA * (len(null) + 1) - 1e-9) - 1  # how many may reach it, itself included
    limit = null[-n_allowed] if n_allowed else np.nan
    return row | {
        "expected": null.mean(),
        "limit": limit,
        "p": surrogate_p(observed, null),
        "n_draws": len(null),
    }


def given(test: dict[str, Any], premise_p: float, reason: str) -> dict[str, Any]:
    """Return a test's row, voided with `reason` if its premise is not significant.

    Its own p stays as `p_paper`, unless it has one. A premise whose p is NaN voids nothing.
    """
    p = test.get("p", np.nan)
    test = {"p_paper": p} | test
    return (
        test | {"p": max(p, premise_p), "reason": reason} if premise_p >= ALPHA and not np.isnan(p) else test
    )
