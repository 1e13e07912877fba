"""How the conditions within recordings were defined, in words."""

from collections.abc import Mapping

from hypnoflow.states.plan.condition_settings import Bounds, Condition, marked, ranged
from hypnoflow.study.prose import paragraph, series


def of_conditions(conditions: Mapping[str, Condition]) -> str:
    """Return the sentences of the methods on `states.conditions`."""
    by_events = [
        f"{name} ({', '.join(f'“{label}”' for label in labels)})"
        for name, labels in marked(conditions).items()
    ]
    by_ranges = [
        f"{name} ({series(f'{covariate} {_in_words(bounds)}' for covariate, bounds in ranges.items())})"
        for name, ranges in ranged(conditions).items()
    ]
    ranges = [one for own in ranged(conditions).values() for one in own.items() if one[1][0] != one[1][1]]
    tops = {(covariate, high) for covariate, (_, high) in ranges if high is not None}
    return paragraph(
        by_events and f"Events marked the windows that lay wholly within {series(by_events)}.",
        by_ranges and f"By its covariates, a window counted as {series(by_ranges)}, bounds included.",
        any((covariate, low) in tops for covariate, (low, _) in ranges)
        and "A bound that two ranges shared went to the higher one.",
        by_ranges and "A window without a value had no such condition.",
    )


def _in_words(bounds: Bounds) -> str:
    low, high = bounds
    if low is None:
        return "of any value" if high is None else f"of at most {high:g}"
    if high is None:
        return f"of at least {low:g}"
    return f"of {low:g}" if low == high else f"from {low:g} to {high:g}"
