"""The conditions that the markers of stimuli give (`evoked.conditions`), and the contrasts between them.

They fill the column `condition`. If the sheet has conditions of its own, they fill `event_condition`, and
each contrast of the one kind is also made within each level of the other.
"""

from collections.abc import Mapping, Sequence

from hypnoflow.core.errors import InputError
from hypnoflow.study.analysis import SplitRequest
from hypnoflow.study.contrasts import Contrast, levels_of
from hypnoflow.study.sheet import Recording

EVENT_CONDITION = "event_condition"
CROSSED = f"condition/{EVENT_CONDITION}"
"""The column, made only for the tests, whose levels join both kinds, such as `awake/deviant`."""


def condition_column(request: SplitRequest) -> str:
    """Return the column that the conditions fill. Refuse settings that contradict them."""
    place, rows = f"{request.where}.conditions", request.rows
    if "event" in request.chosen and request.settings.event:
        raise InputError("names the stimuli too, so remove evoked.event", place=place)
    if {"condition", EVENT_CONDITION} & set(request.settings.by or ()):
        raise InputError("evoked.by gives conditions too; remove one of the two", place=place)
    if EVENT_CONDITION in rows[0].covariates:
        raise InputError(f"the sheet has a column '{EVENT_CONDITION}'; rename it", place=place)
    return EVENT_CONDITION if levels_of("condition", rows) else "condition"


def split_by_condition(rows: list[Recording], column: str, conditions: Sequence[str]) -> list[Recording]:
    """Return a recording for each row, or part of one, and each condition."""
    return [row.split_off({column: name}).labelled({column: name}) for row in rows for name in conditions]


def with_event_contrasts(
    contrasts: Mapping[str, Contrast], conditions: Sequence[str], rows: list[Recording]
) -> dict[str, Contrast]:
    """Return the dataset's contrasts as `evoked` makes them."""
    if not conditions or not rows:
        return dict(contrasts)
    if EVENT_CONDITION not in rows[0].labels:
        return {
            name: one.model_copy(update={"column": "condition"}) if one.column == EVENT_CONDITION else one
            for name, one in contrasts.items()
        }
    found, (first, *others) = dict(contrasts), conditions
    if not any(one.column == EVENT_CONDITION and not one.covariate for one in contrasts.values()):
        for other in others:
            found.setdefault(f"{other}-vs-{first}", Contrast(column=EVENT_CONDITION, levels=(first, other)))
    of_sheet = levels_of("condition", rows)
    for name, contrast in list(found.items()):
        levels, crossed = () if contrast.covariate else contrast.levels or (), {}
        if contrast.column == EVENT_CONDITION and levels and len(of_sheet) > 1:
            crossed = {kept: [f"{kept}/{level}" for level in levels] for kept in of_sheet}
        elif contrast.column == "condition" and levels and others and set(levels) <= set(of_sheet):
            crossed = {kept: [f"{level}/{kept}" for level in levels] for kept in conditions}
        for kept, cells in crossed.items():
            changes = {"column": CROSSED, "levels": tuple(cells), "awake_to_unresponsive": False}
            found.setdefault(f"{name} in {kept}", contrast.model_copy(update=changes))
    return found
