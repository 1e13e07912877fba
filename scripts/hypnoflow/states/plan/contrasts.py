"""The contrasts between the conditions within recordings."""

from collections.abc import Iterable, Mapping, Sequence

from hypnoflow.io.text import MISSING
from hypnoflow.states.plan.window_columns import EVENT_CONDITION
from hypnoflow.study.contrasts import Contrast


def is_within_recordings(contrast: Contrast, conditions: Sequence[str]) -> bool:
    """Tell whether a contrast compares some of `states.conditions`, and no column of the sheet."""
    return contrast.column == EVENT_CONDITION and set(contrast.levels or [MISSING]) <= set(conditions)


def contrasts_within(
    comparisons: Mapping[str, Contrast], conditions: Sequence[str], of_sheet: Iterable[str]
) -> dict[str, tuple[Contrast, str | None]]:
    """Return by name each contrast of `states.conditions`, with the sheet's condition that it keeps to.

    The user's own take all recordings, which None stands for. Without any, each condition is compared with
    the first, within each of the conditions `of_sheet`.
    """
    if own := {name: one for name, one in comparisons.items() if is_within_recordings(one, conditions)}:
        return {name: (one, None) for name, one in own.items()}
    found: dict[str, tuple[Contrast, str | None]] = {}
    for kept in dict.fromkeys(of_sheet):
        within = "events" if kept == MISSING else f"events in {kept}"
        for other in conditions[1:]:
            contrast = Contrast(column=EVENT_CONDITION, levels=(conditions[0], other))
            found[f"{within}: {other}-vs-{conditions[0]}"] = (contrast, kept)
    return found
