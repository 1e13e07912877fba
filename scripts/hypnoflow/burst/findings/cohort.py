"""Who was scanned: the counts, means and ranges of the sheet's columns."""

from typing import Any

import pandas as pd

from hypnoflow.burst.plan.measures import MEASURES
from hypnoflow.core.notes import Label
from hypnoflow.io.tables import numbers
from hypnoflow.io.text import MISSING

_NOT_DESCRIBED = ("recording", "subject", "session", "run", "pc")


def cohort_table(labels: list[Label]) -> pd.DataFrame:
    """Describe the analysed runs by each column of the sheet, such as sex, age, weight and dose.

    A column counts each subject once, unless it differs between a subject's runs. Then it counts runs.
    """
    sheet = pd.DataFrame(labels, columns=list(labels[0]) if labels else ["subject"])
    rows: list[dict[str, Any]] = [
        {"characteristic": "subjects", "unit": "subject", "n": sheet["subject"].nunique()},
        {"characteristic": "runs", "unit": "run", "n": len(sheet)},
    ]
    for column in sheet.columns.difference(_NOT_DESCRIBED, sort=False):
        known = sheet.loc[sheet[column] != MISSING, ["subject", column]]
        of_subjects = known.drop_duplicates()
        unit, cells = (
            ("subject", of_subjects[column]) if of_subjects["subject"].is_unique else ("run", known[column])
        )
        row, values = {"characteristic": column, "unit": unit}, numbers(cells)
        if column != "condition" and len(values) and values.notna().all():
            rows.append(
                row
                | {"n": len(values), "mean": values.mean(), "minimum": values.min(), "maximum": values.max()}
            )
        else:
            rows += [
                row | {"level": level, "n": count} for level, count in cells.value_counts(sort=False).items()
            ]
    return pd.DataFrame(rows, columns=MEASURES.columns_of("cohort"))
