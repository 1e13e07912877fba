"""`burst` as the workflow sees it."""

from hypnoflow.burst.findings.headline import headline
from hypnoflow.burst.findings.methods import describe
from hypnoflow.burst.plan.measures import MEASURES, measure_columns
from hypnoflow.burst.plan.needs import NEEDS
from hypnoflow.burst.plan.paper import PAPER
from hypnoflow.burst.plan.setting_words import SETTING_WORDS
from hypnoflow.burst.plan.settings import BurstSettings
from hypnoflow.burst.simulate.cohort import plan_simulation
from hypnoflow.core.notices import Concern
from hypnoflow.study.analysis import Analysis, deferred_check
from hypnoflow.study.glossary import Use
from hypnoflow.study.presentation import Flag, Presentation

_PRESENTATION = Presentation.of(
    MEASURES,
    title="Burst-suppression in fMRI",
    lead_figures=("group_surface", "group_map", "selection"),
    finding=headline,
    in_finding=("eeg_r",),
    doubts=(
        Flag("it looks flipped", concern=Concern.FLIPPED),
        Flag("it fits the template poorly", concern=Concern.POOR_REGISTRATION),
        Flag("its component follows head motion", concern=Concern.FOLLOWS_MOTION),
        Flag("only the paper's rule would select it", concern=Concern.SELECTED_ONLY_BY_PAPER),
        Flag("it has not the shape of bursts", concern=Concern.SELECTED_ONLY_BY_STRENGTH),
        Flag("it has spikes or steps", concern=Concern.ARTEFACTS),
        Flag("its EEG drops out", concern=Concern.DROPOUT),
        Flag("over a quarter of it is censored", lambda row: row["censored_share"] > 0.25),
    ),
    previewed="burst/maps",
)
ANALYSIS = Analysis(
    name="burst",
    glossary=MEASURES,
    reads=("volume",),
    settings=BurstSettings,
    setting_words=SETTING_WORDS,
    result_columns=lambda settings: [*MEASURES.names(Use.FACT), *measure_columns(settings.seeds), "level"],
    compared=lambda settings: measure_columns(settings.seeds),
    plan_simulation=plan_simulation,
    check=deferred_check("burst"),
    describe=lambda settings, rows, *_: describe(settings, rows),
    paper=PAPER,
    needs=NEEDS,
    presentation=_PRESENTATION,
)
