"""What the settings add to windows.tsv.

The step of one recording imports this and not the table of measures, so rewording a label reruns no features.
"""

from dataclasses import dataclass

EVENT_CONDITION = "event_condition"
DEPTH_LEVELS = ["condition", EVENT_CONDITION, "dose"]
OUTLIER = "outlier"
"""The code in `left_out` of a window that has no state, but whose depth is measured."""
CONNECTIVITY = "connectivity (wPLI)"
IN_VOLTS = "suppression_ratio and band powers"
"""The name under which the notes say why the measures that need true voltages are n/a."""


@dataclass(frozen=True)
class FurtherColumns:
    """The depth measures, the covariates, and the levels of `event_condition`."""

    depth: tuple[str, ...] = ()
    covariates: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()


def power_column(band: str) -> str:
    return f"power_{band}_db"


def relative_column(band: str) -> str:
    return f"relative_power_{band}"


def wpli_column(band: str) -> str:
    return f"wpli_{band}"
