"""How `evoked` runs under the procedure of Arena et al. 2021."""

from collections.abc import Collection, Iterable

from hypnoflow.core.notes import Label
from hypnoflow.evoked.findings.departures import WHISKER_TRIALS_OF_PAPER
from hypnoflow.evoked.findings.methods import describe
from hypnoflow.evoked.plan.settings import EvokedSettings
from hypnoflow.io.text import same_name
from hypnoflow.study.analysis import PaperProcedure
from hypnoflow.study.claims import Claim
from hypnoflow.study.procedure import FalseRate, PaperRule

_RANDOM_EVENTS, _DIFFERING = "real EEG, random events", "rats differ in their slopes"
_OF_CHANNELS = "of the channels of a real EEG without a response"
_OF_STUDIES = "of studies whose rats differ in their slopes, with none in common"
_RULES = (
    PaperRule("The artefact of each stimulus is bridged by a spline, however far that swings."),
    PaperRule("Events with other labels are not bridged."),
    PaperRule("A trial is rejected if the baseline of any channel is noisy, and for nothing after it."),
    PaperRule(
        "PCIst is taken as it is, without sham responses or any other control.",
        FalseRate(
            0.0, "contrast of PCIst", "real EEG, mixed in one condition", "of contrasts without a response"
        ),
    ),
    PaperRule("Power and phase are taken at every sample."),
    PaperRule("Power is masked by the extremes of a bootstrap of the baseline, and averaged as a ratio."),
    PaperRule(
        "Any significant fall of fast power is an OFF period.",
        FalseRate(2.6, "share of channels with an OFF period", _RANDOM_EVENTS, _OF_CHANNELS),
    ),
    PaperRule(
        "Any significant rise of fast power in the late window is a late rise.",
        FalseRate(27.0, "share with a late HF rise", _RANDOM_EVENTS, _OF_CHANNELS),
    ),
    PaperRule(
        "Phase locking ends at the last moment at which any frequency exceeds that bootstrap's limit.",
        FalseRate(0.5, "share with a drop time", _RANDOM_EVENTS, _OF_CHANNELS),
    ),
    PaperRule(
        "Two channels are connected if their coupling, masked point by point, rises on average.",
        FalseRate(
            11.7, "share of pairs connected", _RANDOM_EVENTS, "of the pairs of a real EEG without a response"
        ),
    ),
    PaperRule("The slow RMS after the stimulus is compared with that of one longer window before it."),
    PaperRule("The whisker's movement is measured in the first 21 trials."),
    PaperRule("A drug is paired with the awake recording of the same session, wherever there is one."),
    PaperRule(
        "A slope is tested over all points, even where one subject gives several.",
        FalseRate(36.2, "PCIst on degree, pooled", _DIFFERING, _OF_STUDIES),
    ),
    PaperRule(
        "A slope on intensity is tested over the means of the subjects.",
        FalseRate(14.8, "slope on intensity", _DIFFERING, _OF_STUDIES),
    ),
    PaperRule("Two conditions are compared by Friedman's test over intensities, with rats as replicates."),
    PaperRule("A region is the peak if the regions differ by Friedman's test, and its mean is the highest."),
)
PAPER = PaperProcedure(
    settings={
        "bridge": "spline",
        "pulse_events": False,
        "reject_on": "channel_baselines",
        "wavelets": {"time_step": None},
        "power": {"familywise": False},
        "whisker": {"trials": WHISKER_TRIALS_OF_PAPER},
    },
    rules=_RULES,
    describe=lambda settings, rows, *_: describe(settings, rows, "paper"),
)


def for_claims_alone(settings: EvokedSettings) -> EvokedSettings:
    """Switch off the measures that no claim reads, for the procedure that runs only for the claims' sake.

    The two procedures bridge the stimulus differently, so they can share nothing after reading the files.
    """
    pcist = settings.pcist.model_copy(update={"sliding": None, "calibration": None})
    wavelets = settings.wavelets.model_copy(update={"bands": {}})
    unread = dict.fromkeys(("whisker_channel", "response_test", "subgroup"))
    return settings.model_copy(update={"pcist": pcist, "wavelets": wavelets} | unread)


def recordings_for_claims(
    labels: list[Label], series: Collection[str], claims: Iterable[Claim]
) -> list[Label]:
    """Leave out the series of intensities that no claim fits, unless the contrasts have nothing else."""
    if len(series) == len(labels):
        return labels
    tests = (test for claim in claims for test in (*claim.tests, *claim.paper_tests))
    fitted = {same_name(test.where["group"]) for test in tests if test.where.get("regression") == "intensity"}
    return [one for one in labels if one["recording"] not in series or same_name(one["condition"]) in fitted]
