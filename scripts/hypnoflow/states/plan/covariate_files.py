"""The files from which a recording's covariates are read."""

import re
from pathlib import Path

from hypnoflow.core.errors import InputError, suggestion
from hypnoflow.io.text import MISSING, column_name
from hypnoflow.states.plan.covariate_settings import HYPNOGRAM
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.study.sheet import Recording

_COLUMN = re.compile(r"\{([^{}/]+)\}")


def covariate_files(row: Recording, settings: SpectrogramSettings) -> dict[str, Path]:
    """Return the file of each covariate and of the hypnogram, unless its path needs a cell that is empty."""
    files = {name: row.path for name, one in settings.covariates.items() if one.variable}
    patterns = {name: str(one.table) for name, one in settings.covariates.items() if one.table}
    patterns |= {HYPNOGRAM: str(settings.hypnogram.table)} if settings.hypnogram else {}
    for name, pattern in patterns.items():
        key = name if name == HYPNOGRAM else f"states.covariates.{name}"
        columns = [column_name(column) for column in _COLUMN.findall(pattern)]
        for column in (one for one in columns if one not in row.labels):
            hint = suggestion(column, row.labels)
            raise InputError(f"{key}.table: the sheet has no column '{column}'; {hint}")
        if all(row.labels[column] != MISSING for column in columns):
            files[name] = Path(_COLUMN.sub(lambda found: row.labels[column_name(found[1])], pattern))
    return files
