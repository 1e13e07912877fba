"""`burst` as the workflow sees it."""

from collections.abc import Iterable

from hypnoflow.burst.columns import FACTS, measure_columns
from hypnoflow.burst.settings import BurstSettings
from hypnoflow.burst.simulate.cohort import plan_simulation
from hypnoflow.study.analysis import Analysis, CheckRequest, Finding


def _check(request: CheckRequest) -> Iterable[Finding]:
    from hypnoflow.burst.check import check  # its libraries would slow the start of every study

    return check(request)


ANALYSIS = Analysis(
    name="burst",
    settings=BurstSettings,
    result_columns=lambda settings: [*FACTS, *measure_columns(settings.seeds), "level"],
    plan_simulation=plan_simulation,
    check=_check,
)
