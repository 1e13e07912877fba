"""`states.covariates` and `states.hypnogram`: what was measured or scored beside the EEG."""

from typing import Self

from pydantic import model_validator

from hypnoflow.core.settings import Duration, File, OneOrMore, Positive, Settings, Window
from hypnoflow.io.stages import is_hypnogram

HYPNOGRAM = "states.hypnogram"
"""The name of the hypnogram's file among those of the covariates, none of which can have that name."""


class Covariate(Settings):
    """A quantity that varies in time. It needs one of `channel`, `variable` and `table`."""

    channel: str | None = None
    """The channel that holds it, which is then not analysed as EEG."""
    variable: str | None = None
    """The variable that holds it, in the recording's MAT or NPZ file."""
    step: Positive | None = None
    """The time between that variable's values."""
    table: File | None = None
    """The table or EDF file that holds it. `{subject}` or any other column of the sheet in braces is filled
    in. With the column `subject`, `session`, `run` or `condition`, each recording takes its own rows."""
    column: str | None = None
    """That table's column of values, or that file's signal; by default the covariate's name."""
    time_column: str = "time_s"
    """Its column of times: seconds from the start of the recording's file, or clock times. If there is no
    `time_s`, one called `time`, `timestamp` or the like is taken."""
    elapsed: bool | None = None
    """Whether times such as 00:10:00 count from that start, and are no times of day. By default they do if
    the first is zero."""
    lasts: Positive | None = None
    """The longest that a value holds. By default it holds until the next row, and through empty cells or
    samples for the usual time between its values."""
    missing: OneOrMore[float] | None = None
    """Values that mean that there is none, such as −1."""
    valid: Window | None = None
    """The lowest and highest true value. Others are missing."""
    delay: float = 0.0
    """How long it lags behind the EEG, as a monitor's index does. It is moved back by this."""
    coded: bool | None = None
    """Whether its values are codes, such as stages, so that a window gets the one that holds throughout and
    no mean. By default they are if it is named like `stage` or `hypnogram`."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(source is not None for source in (self.channel, self.variable, self.table)) != 1:
            raise ValueError("needs just one of 'channel', 'variable' and 'table'")
        if (self.variable is None) != (self.step is None):
            raise ValueError("'variable' and 'step', the seconds between its values, go together")
        if self.table is None and self.column:
            raise ValueError("'column' needs a 'table'")
        if self.variable and self.lasts:
            raise ValueError("'lasts' needs a 'table' or a 'channel'")
        return self

    def is_coded(self, name: str) -> bool:
        """Tell whether the covariate of this name holds codes, which must not be averaged."""
        names = (name, self.channel or "", self.variable or "", self.column or "")
        return any(map(is_hypnogram, names)) if self.coded is None else self.coded


class Hypnogram(Settings):
    """A scorer's stages, which `conditions` can name as it names events."""

    table: File
    """A table, a list with a stage in each line, or an EDF+ file. As for a covariate, `{subject}` or any
    other column of the sheet in braces is filled in."""
    column: str | None = None
    """The column or EDF signal with the stages; by default the one called `stage` or `hypnogram`."""
    time_column: str | None = None
    """The column with the start of each stage; by default the one called `time`, `onset` or the like."""
    epoch: Duration | None = None
    """How long each row lasts; by default until the next. Rows without times need it."""
    elapsed: bool | None = None
    """Whether times such as 00:10:00 count from the start of the recording's file, and are no times of day.
    By default they do if the first is zero."""
