"""How `states` runs under `procedure: paper`, and what the paper's claims need of a dataset."""

from hypnoflow.states.findings.methods import describe
from hypnoflow.study.analysis import Need, PaperProcedure
from hypnoflow.study.procedure import FalseRate, PaperRule

_RULES_OF_SEARCH = (
    PaperRule("Every window beyond the limit in dB is an outlier, however long the deviation lasts."),
    PaperRule("Every visit to a state counts, however short, and also if a gap or an end cuts it off."),
    PaperRule(
        "Modes are sought in the second component over all doses, by a dip test that takes overlapping "
        "windows as independent.",
        FalseRate(
            0,
            "modes in each subject",
            "a stepped dose",
            "of studies whose spectra follow the dose, in noise in which it finds no states either",
        ),
    ),
    PaperRule(
        "The agreement between subjects is tested against random centroids and random labellings.",
        FalseRate(
            66.5,
            "subjects agree",
            "each subject has its own states",
            "of studies in which each subject has states of its own",
        ),
    ),
    PaperRule("The variance, slowness, hubs, waking and random walks are described, and not tested."),
    PaperRule("No result on states depends on a test against a smooth drift."),
    PaperRule("The random walk's goal surrounds the awake state at all doses, and not only at the lowest."),
)
RULES_OF_BREATHING = (
    PaperRule("The rate of breathing is the highest peak of every window, whether or not it is clear."),
    PaperRule(
        "Breathing is tested by an ANOVA over all parts of all doses, without any correction.",
        FalseRate(
            11.5, "breathing differs within a dose", "rates that wander", "of studies whose rates only wander"
        ),
    ),
)
PAPER = PaperProcedure(
    settings={"outlier_db": {"brief": None}, "shortest_visit": 0},
    rules=(*_RULES_OF_SEARCH, *RULES_OF_BREATHING),
    describe=lambda settings, *_: describe(settings, "paper"),
)
# Doses, wakings and an ECG may lie in the recordings themselves, so the sheet cannot show that they lack.
NEEDS = {
    "search": Need(
        "the search for states (states.search)", lambda settings, _: settings.search, is_switch=True
    ),
    "walk": Need("the random walk (states.walk)", lambda settings, _: settings.walk is not None),
    "respiration": Need(
        "the rate of breathing (states.respiration)", lambda settings, _: settings.respiration is not None
    ),
}
