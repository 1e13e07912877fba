"""`states` as the workflow sees it."""

from hypnoflow.states.findings.front_page import states_in_a_sentence
from hypnoflow.states.findings.methods import describe
from hypnoflow.states.plan.covariate_files import covariate_files
from hypnoflow.states.plan.measures import MEASURES, compared_measures, depth_columns
from hypnoflow.states.plan.paper import NEEDS, PAPER, RULES_OF_BREATHING
from hypnoflow.states.plan.setting_words import SETTING_WORDS
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.states.plan.window_columns import EVENT_CONDITION
from hypnoflow.states.simulate.cohort import plan_simulation
from hypnoflow.study.analysis import Analysis, deferred_check
from hypnoflow.study.glossary import Use
from hypnoflow.study.presentation import Flag, Presentation

_WITHOUT_SEARCH = {
    "title": "Spectral measures",
    "switched_off": ("walk", "walkers"),
    "paper_rules": RULES_OF_BREATHING,
    "lead_figures": ("spectra", "channels", "power_spectrogram"),
    # Only the search needs unbroken time, and a cleaned surgery usually loses over a quarter.
    "doubts": (Flag("over half of its windows are left out", lambda row: row["artifact_share"] > 0.5),),
}

ANALYSIS = Analysis(
    name="states",
    glossary=MEASURES,
    reads=("ephys",),
    settings=StatesSettings,
    setting_words=SETTING_WORDS,
    result_columns=lambda _: [*MEASURES.names(Use.FACT), *MEASURES.names(Use.COMPARED)],
    compared=lambda settings: [
        *compared_measures(settings.search),
        *depth_columns(settings.depth),
    ],
    plan_simulation=plan_simulation,
    check=deferred_check("states"),
    describe=lambda settings, *_: describe(settings),
    paper=PAPER,
    needs=NEEDS,
    further_files=covariate_files,
    levels_within=lambda settings: {EVENT_CONDITION: tuple(settings.conditions)},
    presentation=Presentation.of(
        MEASURES,
        title="Spectral states",
        lead_figures=("sequence", "spectrogram"),
        finding=states_in_a_sentence,
        doubts=(
            Flag(
                "over a quarter of its windows are left out",
                lambda row: row["artifact_share"] + row.get("outlier_share", 0) > 0.25,
            ),
        ),
        previewed="states/maps",
        is_ephys=lambda *_: True,
        changes=lambda settings: {} if settings.get("search", True) else _WITHOUT_SEARCH,
    ),
)
