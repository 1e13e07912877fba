"""`waves` as the workflow sees it."""

from hypnoflow.study.analysis import Analysis, deferred_check
from hypnoflow.waves.columns import FACTS, LABELS
from hypnoflow.waves.methods import describe
from hypnoflow.waves.settings import WavesSettings
from hypnoflow.waves.simulate.cohort import plan_simulation
from hypnoflow.waves.sources import is_power

ANALYSIS = Analysis(
    name="waves",
    reads=("surface", "ephys", "volume"),
    settings=WavesSettings,
    result_columns=lambda _: [*FACTS, *LABELS, "band", "layout", "third"],
    plan_simulation=plan_simulation,
    check=deferred_check("waves"),
    describe=lambda settings, rows, read: describe(settings, is_power=is_power(rows[0], read, settings)),
)
