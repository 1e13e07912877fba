"""An analysis's methods paragraph: what was set, how it was compared, and where the data forced a change."""

from typing import Any

import pandas as pd

from hypnoflow.io.text import MISSING
from hypnoflow.study.prose import paragraph, series


def methods_text(analysis: dict[str, Any], notes: pd.DataFrame, contrasts: pd.DataFrame, seed: int) -> str:
    """Write an analysis's methods paragraph from its settings, its tests and the notes of the run."""
    own = notes[notes["analysis"] == analysis["name"]]
    adapted = own[(own["kind"] == "notice") & own["reason"].str.match(rf"{analysis['name']}\.[\w.]+: ")]
    changes = [
        f"{reason} ({n} recordings)" for reason, n in adapted["reason"].value_counts(sort=False).items()
    ]
    tests = [name for name in contrasts["test"].unique() if name != MISSING]
    comparing = (
        f"Conditions were compared over subjects by two-sided tests ({series(tests)}), with "
        f"{analysis['confidence']:.0%} BCa bootstrap intervals from {analysis['n_resamples']} resamples. "
        "Adjusted p values hold the false discovery rate over the measures of each contrast."
    )
    missing = own.loc[own["kind"] == "unavailable", "result"].unique()
    return paragraph(
        analysis["methods"],
        tests and comparing,
        changes and f"These settings gave way to the data: {'. '.join(changes)}.",
        len(missing) and f"Some or all recordings could not give: {series(missing)}.",
        f"The analysis ran in hypnoflow {analysis['version']}, with the seed {seed}.",
    )
