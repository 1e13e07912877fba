"""`ssvep` as the workflow sees it."""

from hypnoflow.ssvep.findings.headline import FLAGS, response_in_words
from hypnoflow.ssvep.findings.methods import describe
from hypnoflow.ssvep.plan.measures import MEASURES, compared_measures
from hypnoflow.ssvep.plan.paper import NEEDS, PAPER
from hypnoflow.ssvep.plan.setting_words import SETTING_WORDS
from hypnoflow.ssvep.plan.settings import SsvepSettings
from hypnoflow.ssvep.simulate.cohort import plan_simulation
from hypnoflow.study.analysis import Analysis, deferred_check
from hypnoflow.study.glossary import Use
from hypnoflow.study.presentation import Presentation


def _result_columns(settings: SsvepSettings) -> list[str]:
    of_responses = [*MEASURES.columns_of("power"), *MEASURES.columns_of("coherence")]
    return [*MEASURES.names(Use.FACT), *of_responses, *compared_measures(settings.spontaneous_bands)]


ANALYSIS = Analysis(
    name="ssvep",
    glossary=MEASURES,
    reads=("ephys",),
    settings=SsvepSettings,
    setting_words=SETTING_WORDS,
    result_columns=_result_columns,
    compared=lambda settings: [*compared_measures(settings.spontaneous_bands), *MEASURES.names(Use.FURTHER)],
    plan_simulation=plan_simulation,
    check=deferred_check("ssvep"),
    describe=lambda settings, rows, _: describe(settings, "calibrated", rows),
    paper=PAPER,
    needs=NEEDS,
    presentation=Presentation.of(
        MEASURES,
        title="Responses to flicker",
        lead_figures=("power_effect", "tags"),
        finding=response_in_words,
        in_finding=("f1_snr_neighbours_db",),
        doubts=FLAGS,
        previewed="ssvep/maps",
        is_ephys=lambda *_: True,
    ),
)
