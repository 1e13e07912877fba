"""`evoked` as the workflow sees it."""

from hypnoflow.evoked.check import check
from hypnoflow.evoked.columns import CHANNEL_FACTS, FACTS, measure_columns
from hypnoflow.evoked.settings import EvokedSettings
from hypnoflow.evoked.simulate.cohort import plan_simulation
from hypnoflow.study.analysis import Analysis

ANALYSIS = Analysis(
    name="evoked",
    settings=EvokedSettings,
    result_columns=lambda settings: [*FACTS, *CHANNEL_FACTS, *measure_columns(settings.wavelets.bands)],
    plan_simulation=lambda request: plan_simulation(request.simulation),
    check=check,
)
