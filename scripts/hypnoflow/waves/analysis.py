"""`waves` as the workflow sees it."""

from hypnoflow.study.analysis import Analysis, deferred_check
from hypnoflow.waves.columns import FACTS, LABELS
from hypnoflow.waves.settings import WavesSettings
from hypnoflow.waves.simulate.cohort import plan_simulation

ANALYSIS = Analysis(
    name="waves",
    settings=WavesSettings,
    result_columns=lambda _: [*FACTS, *LABELS, "band", "layout", "third"],
    plan_simulation=plan_simulation,
    check=deferred_check("waves"),
)
