"""The names that scorers give to the stages of sleep."""

import re
from functools import cache

_STAGE = re.compile(
    r"(sleep[ _-]?)?stage[ _:-]*(\w{1,12}|\?)(\|\d)?|sleep[ _-]s\d|sleep[ _-]rem|(n|nrem|non-?rem)[ _-]?[1-4]"
    r"|w|wake|wakefulness|r|n?rem|sws|mt|movement[ _]time|unscored|not[ _]scored|\?"
)


@cache
def is_stage(label: str) -> bool:
    """Tell whether an event's label names a stage, as `Sleep stage 2`, `N3`, `REM` and `W` do."""
    return bool(_STAGE.fullmatch(label.strip().casefold()))
