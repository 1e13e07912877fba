"""Comparisons between levels of a sheet column, and regressions on covariates."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.core.settings import SHORT, Count, Probability, Settings
from hypnoflow.io.text import MISSING, column_name, same_name
from hypnoflow.study.sheet import Recording

Column = Annotated[str, AfterValidator(column_name)]
SHARED_TABLES = (
    "conditions",
    "contrasts",
    "contrast_values",
    "contrast_densities",
    "regressions",
    "regression_points",
    "models",
)
_MOST_LEVELS_FOR_ALL_PAIRS = 4


class IntervalSettings(Settings):
    n_resamples: Annotated[Count, Field(ge=200)] = 5000
    """Bootstrap resamples behind the distribution drawn beside a contrast, and the intervals of speeds."""
    confidence: Probability = 0.95
    """Level of the intervals."""


class PermutationSettings(Settings):
    n_permutations: Annotated[Count, Field(ge=99)] = 5000
    """Permutations of the subjects behind a p that is corrected over channels, frequencies or times. If there
    are no more than this, all are made."""


class Contrast(Settings):
    """A comparison of levels or, with `covariate`, a regression."""

    column: Column = "condition"
    """The sheet column whose levels are compared, or within whose levels a regression is fitted."""
    levels: Annotated[tuple[str, ...], Field(min_length=1), SHORT] | None = None
    """The levels, reference first; differences are the second less the first. Three or more get one test
    of them all. By default all of the column's, in the sheet's order. They may also be some of
    `states.conditions` or `evoked.conditions`."""
    paired: bool | None = None
    """Whether subjects are compared with themselves. By default, if more than half of the smallest
    group has every level."""
    same_session: bool = False
    """Use only sessions that hold every level, such as each drug's own awake recording."""
    awake_to_unresponsive: bool = False
    """The first of its two levels is awake and the second is not, so it joins the overview across
    datasets."""
    covariate: Column | None = None
    """A numeric sheet column on which every measure is regressed, one point for each subject."""

    @model_validator(mode="after")
    def _levels_can_be_compared(self) -> Self:
        if self.levels and len({same_name(level) for level in self.levels}) != len(self.levels):
            raise ValueError("a level stands twice")
        if self.levels and len(self.levels) < 2 and self.covariate is None:
            raise ValueError("a comparison needs two levels or more")
        if self.awake_to_unresponsive and (len(self.levels or ()) != 2 or self.covariate):
            raise ValueError("awake_to_unresponsive needs two levels, and no covariate")
        return self


def resolve_contrasts(
    preset: dict[str, Contrast],
    own: dict[str, Contrast | None],
    recordings: list[Recording],
    where: str,
    within: Mapping[str, tuple[str, ...]] | None = None,
) -> dict[str, Contrast]:
    """Merge the preset's contrasts with the user's, and spell their levels as the sheet does.

    The user's contrasts must fit the sheet. A preset's contrast that does not fit is kept, and is n/a in the
    results. If the user names none and no comparison of the preset applies, the sheet's conditions are
    compared. `within` has, by column, the conditions within recordings, which a contrast may name too.
    """
    resolved = {}
    for name, contrast in (preset | own).items():
        if contrast is not None:
            resolved[name], problem = _spelt_as_in_sheet(contrast, recordings)
            for column, levels in (within or {}).items():
                if problem and levels and not contrast.covariate and contrast.column in ("condition", column):
                    resolved[name], problem = _spelt_as_within(resolved[name], column, levels, problem)
            if problem and name in own:
                raise InputError(problem, place=f"{where}.{name}")
    applicable = [
        one for one in resolved.values() if not one.covariate and not _spelt_as_in_sheet(one, recordings)[1]
    ]
    if not applicable and not own:
        resolved |= _between_conditions(levels_of("condition", recordings))
    return resolved


def levels_of(column: str, recordings: list[Recording]) -> list[str]:
    """Return the distinct values of a column in the order of the sheet, without n/a."""
    found = dict.fromkeys(one.labels.get(column, MISSING) for one in recordings)
    return [level for level in found if level != MISSING]


def _spelt_as_in_sheet(contrast: Contrast, recordings: list[Recording]) -> tuple[Contrast, str | None]:
    """Return the contrast with the sheet's spelling of its levels, and why it cannot be computed or None."""
    columns = list(recordings[0].labels)
    present = levels_of(contrast.column, recordings)
    spelling = {same_name(level): level for level in present}
    levels = tuple(
        level if level in present else spelling.get(same_name(level), level)
        for level in contrast.levels or present
    )
    contrast = contrast.model_copy(update={"levels": levels or None})
    for column in (contrast.column, contrast.covariate):
        if column is not None and column not in columns:
            return contrast, f"the sheet has no column '{column}'; {suggestion(column, columns)}"
    for level in levels:
        if level not in present:
            return contrast, f"no recording has {contrast.column} '{level}'; {suggestion(level, present)}"
    if contrast.covariate:
        for one in recordings:
            one.number(contrast.covariate)
    elif len(levels) < 2:
        return contrast, f"the sheet's column '{contrast.column}' has fewer than two levels"
    return contrast, None


def _spelt_as_within(
    contrast: Contrast, column: str, known: tuple[str, ...], problem: str
) -> tuple[Contrast, str | None]:
    """Return a contrast that the sheet cannot give as one within recordings, or else with its problem."""
    spelling = {same_name(level): level for level in known}
    named = contrast.levels or known
    if unknown := [level for level in named if same_name(level) not in spelling]:
        hint = suggestion(unknown[0], known)
        is_meant = contrast.column == column or len(unknown) < len(named)
        lacking = f"'{unknown[0]}' is none of the conditions within the recordings; {hint}"
        return contrast, lacking if is_meant else f"{problem}; within the recordings: {listing(known)}"
    if len(named) < 2:
        return contrast, problem
    levels = tuple(spelling[same_name(level)] for level in named)
    return contrast.model_copy(update={"column": column, "levels": levels}), None


def _between_conditions(conditions: list[str]) -> dict[str, Contrast]:
    """Build the default contrasts between conditions.

    Up to four conditions are compared in all pairs, and more are each compared with the first. Three or more
    also get one test of them all.
    """
    firsts = conditions if len(conditions) <= _MOST_LEVELS_FOR_ALL_PAIRS else conditions[:1]
    contrasts = {
        f"{second}-vs-{first}": Contrast(levels=(first, second))
        for index, first in enumerate(firsts)
        for second in conditions[index + 1 :]
    }
    if len(conditions) > 2:
        contrasts["conditions"] = Contrast(levels=tuple(conditions))
    return contrasts
