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
