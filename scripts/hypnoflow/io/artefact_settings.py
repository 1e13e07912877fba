"""The `clean.artefacts` block. A recording that is not cleaned is judged by its defaults."""

from typing import Annotated

from pydantic import Field

from hypnoflow.core.settings import Positive, Probability, Settings

_Ratio = Annotated[float, Field(gt=1)]


class ArtefactSettings(Settings):
    """Marks bad spans in continuous recordings. `{}` turns it on, and `null` switches a single rule off."""

    amplitude_uv: Positive | None = 500.0
    """The largest deflection on the scalp. One must also be six times its channel's usual size to count.
    This rule also takes a saturated amplifier."""
    jump_uv: Positive | None = 50.0
    """The largest step between two samples, if those around it are not steep too."""
    muscle_ratio: _Ratio | None = 3.0
    """Broadband activity above 30 Hz is muscle if it is this many times that of the minute around it."""
    cautery_ratio: Positive | None = 1.5
    """It is marked however long it lasts if it is this many times the usual size of the whole signal: as
    cautery, or as muscle if its spectrum rises with frequency."""
    blink_ratio: _Ratio | None = 8.0
    """A deflection on the scalp is a blink if it is this many times the size of the waking EEG around it."""
    margin: Annotated[float, Field(ge=0, le=60)] = 0.5
    """The time that is marked before and after each artefact, in steps of half a second."""
    channel_share: Probability | None = 0.2
    """A channel is marked bad, in place of its spans, if it spoils more than this share of the recording's
    stretches of 10 s while most channels are clean."""
