"""Step: write the tables of a dataset's cleaning."""

from pathlib import Path

import pandas as pd

from hypnoflow.clean.record import Record
from hypnoflow.io.tables import IDENTIFIERS, write_table

_COMPONENT_COLUMNS = ["component", "remove", "fit", "kind", "decided_by", "eye_r", "heart_r", "kurtosis"]
_COMPONENT_COLUMNS += ["variance_share", "peak_channel"]
_SPAN_COLUMNS = ["onset_s", "duration_s", "rule", "longest_in", "n_affected"]


def run(
    *,
    cleaned: list[Path],
    labels: list[dict[str, str]],
    simulated: bool,
    recordings: Path,
    components: Path,
    spans: Path | None = None,
) -> None:
    records = [
        ({column: label[column] for column in IDENTIFIERS}, Record.load(folder))
        for label, folder in zip(labels, cleaned, strict=True)
    ]
    write_table(
        pd.DataFrame([label | one.summary for label, one in records]), recordings, simulated=simulated
    )
    rows = [label | row for label, one in records for row in one.components]
    write_table(
        pd.DataFrame(rows, columns=[*IDENTIFIERS, *_COMPONENT_COLUMNS]), components, simulated=simulated
    )
    if spans:
        rows = [label | row for label, one in records for row in one.spans]
        write_table(pd.DataFrame(rows, columns=[*IDENTIFIERS, *_SPAN_COLUMNS]), spans, simulated=simulated)
