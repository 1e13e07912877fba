"""`states.conditions`: each is marked by events, or is a range of one or more covariates."""

from collections.abc import Mapping
from itertools import combinations
from math import inf
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from hypnoflow.core.settings import SHORT, Name, OneOrMore
from hypnoflow.io.events import same_value

Bounds = tuple[float | None, float | None]
Condition = tuple[str, ...] | Mapping[str, Bounds]


def limits_of(bounds: Bounds) -> tuple[float, float]:
    """Return a range with infinity for each open end."""
    low, high = bounds
    return -inf if low is None else low, inf if high is None else high


def marked(conditions: Mapping[str, Condition]) -> dict[str, tuple[str, ...]]:
    """Return the conditions that events mark, each with its labels."""
    return {name: one for name, one in conditions.items() if isinstance(one, tuple)}


def ranged(conditions: Mapping[str, Condition]) -> dict[str, Mapping[str, Bounds]]:
    """Return the conditions that covariates define, each with its ranges."""
    return {name: one for name, one in conditions.items() if not isinstance(one, tuple)}


def _as_bounds(given: Any) -> Any:
    bounds = given if isinstance(given, list | tuple) else [given]
    if len(bounds) not in (1, 2):
        raise ValueError("needs one value, or the lowest and the highest, like [40, 60]")
    return (bounds[0], bounds[-1])


def _in_order(bounds: Bounds) -> Bounds:
    low, high = limits_of(bounds)
    if low > high:
        raise ValueError(f"the first value must not be above the second, got {list(bounds)}")
    return bounds


def _are_apart(one: Bounds, other: Bounds) -> bool:
    (low, high), (next_low, _) = sorted([limits_of(one), limits_of(other)])
    return low < next_low and high <= next_low


def _none_overlap(conditions: dict[str, Condition]) -> dict[str, Condition]:
    owners: dict[str | float, str] = {}
    for name, labels in marked(conditions).items():
        for label in labels:
            if owners.setdefault(same_value(label), name) != name:
                raise ValueError(f"the event '{label}' stands in two conditions")
    for (name, own), (other, theirs) in combinations(ranged(conditions).items(), 2):
        if own.keys() == theirs.keys() and not any(_are_apart(own[key], theirs[key]) for key in own):
            raise ValueError(f"the ranges of {name} and {other} overlap; they may share only a bound")
    return conditions


_Range = Annotated[Bounds, BeforeValidator(_as_bounds), AfterValidator(_in_order)]
# The tags look like types, so that an error's place leaves them out.
_Condition = Annotated[
    Annotated[OneOrMore[str], Tag("list[label]")]
    | Annotated[dict[Name, _Range], Field(min_length=1), Tag("dict[range]")],
    Discriminator(lambda given: "dict[range]" if isinstance(given, Mapping) else "list[label]"),
]
Conditions = Annotated[dict[Name, _Condition], SHORT, AfterValidator(_none_overlap)]
