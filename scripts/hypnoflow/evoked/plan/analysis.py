"""`evoked` as the workflow sees it."""

from hypnoflow.core.notices import Concern
from hypnoflow.evoked.findings.methods import describe
from hypnoflow.evoked.findings.summary import finding
from hypnoflow.evoked.plan.conditions import EVENT_CONDITION
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.evoked.plan.needs import NEEDS
from hypnoflow.evoked.plan.paper import PAPER
from hypnoflow.evoked.plan.parts import split_rows
from hypnoflow.evoked.plan.result_columns import FieldColumns, measure_columns
from hypnoflow.evoked.plan.setting_words import SETTING_WORDS
from hypnoflow.evoked.plan.settings import EvokedSettings
from hypnoflow.evoked.simulate.cohort import plan_simulation
from hypnoflow.study.analysis import Analysis, deferred_check
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.glossary import Use
from hypnoflow.study.presentation import Flag, Presentation

ANALYSIS = Analysis(
    name="evoked",
    glossary=MEASURES,
    reads=("ephys",),
    settings=EvokedSettings,
    setting_words=SETTING_WORDS,
    result_columns=lambda settings: [
        *MEASURES.names(Use.FACT),
        *MEASURES.names(Role.OF_CHANNEL),
        *measure_columns(settings.wavelets.bands),
    ],
    compared=lambda settings: [*measure_columns(settings.wavelets.bands), *FieldColumns.of(settings).labels],
    plan_simulation=lambda request: plan_simulation(request.simulation),
    check=deferred_check("evoked"),
    describe=lambda settings, rows, *_: describe(settings, rows),
    split=split_rows,
    levels_within=lambda settings: {EVENT_CONDITION: tuple(settings.conditions)},
    paper=PAPER,
    needs=NEEDS,
    presentation=Presentation.of(
        MEASURES,
        title="Responses to stimulation",
        lead_figures=("responses",),
        finding=finding,
        in_finding=("pcist",),
        doubts=(
            Flag("its response does not exceed noise", lambda row: row["gmfp_p"] >= ALPHA),
            Flag("it lost many trials", lambda row: 3 * row["n_rejected"] > row["n_trials"]),
            Flag("its phases are locked before the stimulus", concern=Concern.LOCKED_BEFORE_STIMULUS),
        ),
        previewed="evoked/maps",
        is_ephys=lambda *_: True,
    ),
)
