"""The table of measures of `states`: its columns, tables, questions and tests."""

from dataclasses import dataclass
from enum import Enum

from hypnoflow.states.plan.settings import DepthSettings
from hypnoflow.states.plan.window_columns import CONNECTIVITY, IN_VOLTS
from hypnoflow.study.glossary import Column, Glossary, Method, ResultTable, Use, used_as
from hypnoflow.study.shared_terms import SHARED

BAND = "<band>"
HARTIGAN = "Hartigan and Hartigan 1985, Annals of Statistics 13:70"


@dataclass(frozen=True, kw_only=True)
class DepthMeasure(Column):
    """A measure that `measures/depth.py` takes in every window. Tables, tests and figures all take it up."""

    method: str
    """Its sentence of the methods. A key of `states.depth` in braces is replaced by its value."""
    reference: str = ""
    needs: str = ""
    """A result, as the notes name it, without which it is not measured."""
    further: str = ""
    """Its name in `states.depth.further`, if it is taken only when that lists it."""
    is_sparse: bool = False
    """Many windows have none, so its course is drawn as dots."""
    uses: tuple[Enum, ...] = (Use.FURTHER,)

    def columns(self, depth: DepthSettings) -> list[str]:
        """Return its columns under these settings, which may be none."""
        if self.further and self.further not in depth.further:
            return []
        return [self.name.replace(BAND, band) for band in depth.bands] if BAND in self.name else [self.name]


DEPTH_MEASURES = [
    DepthMeasure("sef95_hz", "Spectral edge", "Hz", "The frequency below which 95% of the power lies.",
                 method="The spectral edge was the frequency below which lay 95% of the power from {band}.",
                 uses=(Use.FURTHER, Use.HEADLINE)),
    DepthMeasure("suppression_ratio", "Suppression ratio", "",
                 "The share of time in which the signal is suppressed, from 0 to 1.",
                 method="The suppression ratio was the share of time in which the trace stayed within "
                        "±{suppression_uv} µV for at least {suppression_duration} s (Rampil 1998).",
                 reference="Rampil 1998, Anesthesiology 89:980", needs=IN_VOLTS,
                 uses=(Use.FURTHER, Use.HEADLINE, Use.QUALITY)),
    DepthMeasure("aperiodic_slope", "Aperiodic slope", "",
                 "The slope of the spectrum without its peaks, on logarithmic axes.",
                 method="The aperiodic slope was that of a power law, fitted from {slope_band} without the "
                        "bins of peaks.",
                 needs="aperiodic_slope"),
    DepthMeasure("alpha_peak_hz", "Alpha peak", "Hz",
                 "The frequency of the spectral peak in the alpha range.",
                 method="The alpha peak was sought as the highest from {peak_band} that stood at least "
                        "{peak_db} dB above its sides, and above the window's noise.",
                 is_sparse=True),
    DepthMeasure("lempel_ziv", "Lempel–Ziv complexity", "", "How hard the binarised signal is to compress.",
                 method="Complexity (Lempel and Ziv 1976) was that of each segment of the trace, split at "
                        "its median.",
                 reference="Lempel and Ziv 1976, IEEE Transactions on Information Theory 22:75"),
    DepthMeasure("power_<band>_db", "Power, <band>", "dB", "The power in the <band> band, in dB of µV².",
                 method="Power was summed in the bands {bands}.", needs=IN_VOLTS),
    DepthMeasure("relative_power_<band>", "Relative power, <band>", "",
                 "The <band> band's share of the power in `depth.band` and all bands, from 0 to 1.",
                 method="Relative power was the share of each band, which were {bands}, in the power from "
                        "the lowest to the highest frequency that was measured.",
                 further="relative_power"),
    DepthMeasure("alpha_peak_power_db", "Alpha peak above the fit", "dB",
                 "How far the alpha peak stands above the aperiodic fit, where there is a peak.",
                 method="The alpha peak's power was its height above the power law (Donoghue et al. 2020), "
                        "in the spectrum smoothed over 1 Hz.",
                 reference="Donoghue et al. 2020, Nature Neuroscience 23:1655", needs="aperiodic_slope",
                 further="alpha_peak_power", is_sparse=True),
    DepthMeasure("permutation_entropy", "Permutation entropy", "",
                 "How varied the orders of neighbouring samples are, from 0 to 1.",
                 method="Permutation entropy (Bandt and Pompe 2002) was that of each segment of the trace, "
                        "in patterns of {entropy_order} samples {entropy_lag} s apart, as a share of its "
                        "maximum.",
                 reference="Bandt and Pompe 2002, Physical Review Letters 88:174102",
                 further="permutation_entropy"),
    DepthMeasure("wpli_<band>", "Debiased wPLI², <band>", "",
                 "The debiased squared weighted phase lag index in the <band> band: a channel's mean with "
                 "all others, averaged over the channels. Unrelated channels give 0 on average.",
                 method="Connectivity was the debiased squared weighted phase lag index (Vinck et al. 2011) "
                        "over each window's abutting half segments, averaged over a band's frequencies and "
                        "a channel's pairs with all others.",
                 reference="Vinck et al. 2011, NeuroImage 55:1548", needs=CONNECTIVITY, further="wpli"),
]  # fmt: skip
_COLUMNS = [
    Column("n_windows", "Windows", "", "The number of windows.", (Use.FACT, Use.QUALITY)),
    *used_as(
        (Use.COMPARED, Use.QUALITY),
        Column("artifact_share", "Share of artefacts", "",
               "The share of windows with a dropout, clipping or a bad span."),
        Column("outlier_share", "Share of outliers", "",
               "The share of windows whose spectrum briefly lies far from the mean."),
    ),
    *DEPTH_MEASURES,
    *used_as(
        (Use.COMPARED, Use.HEADLINE),
        Column("changes_per_min", "Changes of state", "per min",
               "How often a visit to one state gives way to another."),
        Column("awake_share", "Share in the awake state", "",
               "The share of windows with a state that are in the awake one."),
    ),
    Column("breaths_per_min", "Breathing rate", "per min", "The rate of breathing, read from the ECG.",
           (Use.COMPARED,)),
    Column("alpha_peak_share", "Share with an alpha peak", "", "The share of windows that show such a peak."),
    Column("channels.channel", "Channel", "",
           "The channel or region. An electrode has the label that its first recording gives it."),
    Column("kind", "Kind", "", "Whether the row is a `channel`, or a `region` of `states.regions`."),
    Column("channel_tests.kind", "Kind", "",
           "Whether the row is a `channel` or a `region`. Each kind is corrected apart."),
    Column("channel_tests.p", "p, corrected", "",
           "The p, corrected over the channels or regions of this contrast and measure."),
    Column("spectrum_tests.p", "p, corrected", "", "The p, corrected over the frequencies of this contrast."),
    Column("power_db", "Power", "dB",
           "The spectrum in dB of µV²/Hz: the channels' mean power, averaged in dB over the windows."),
    Column("outlier_share_paper", "Share of outliers, paper's rule", "",
           "The share of outliers, whether or not they are brief."),
    Column("n_clustered", "Windows with a state", "", "The number of windows that were clustered."),
    Column("windows.time_s", "Time", "s", "The centre of the window."),
    Column("left_out", "Left out as", "",
           "Why the window has no state. An outlier still has its measures of depth."),
    Column("cause", "Cause", "",
           "A dropout, clipping, or the label of the bad span that covers most of a window. It is `none` for "
           "the windows that are kept."),
    Column("artefacts.share", "Share", "", "Their share of the recording's windows in that condition."),
    Column("is_outlier_paper", "Outlier, paper's rule", "",
           "Whether the paper's limit alone would leave the window out."),
    Column("windows.deviation_db", "Largest deviation", "dB",
           "The farthest that any frequency of the window lies from the subject's mean."),
    Column("deviation_db", "From the subject's mean", "dB",
           "How far the spectrum lies from the subject's mean spectrum."),
    Column("state_spectra.deviation_db", "From the subject's mean", "dB",
           "How far a frequency's share of the power lies from the subject's mean share."),
    Column("in_pca", "In the PCA", "", "Whether the components were fitted to this window."),
    Column("pc<n>", "Component <n>", "dB", "The score on principal component <n> of the spectra."),
    Column("state", "State", "", "The state's number, from 1, in order along the first component."),
    Column("visit_state", "State of the visit", "",
           "The state once visits shorter than a window have gone to neighbours."),
    Column("event_condition", "Condition within the recording", "",
           "Which of `states.conditions` the window has, by events or by covariates."),
    Column("k", "Number of states", "", "The number of clusters."),
    Column("silhouette", "Silhouette", "", "How well the clusters are separated, from −1 to 1."),
    Column("variance_kept", "Share of variance kept", "",
           "The share of the spectra's variance in the kept components."),
    Column("awake_state", "Awake state", "", "The number of the state that is taken as awake."),
    Column("awake_by", "Awake state chosen by", "", "How that state was chosen."),
    Column("states_supported", "Discrete states", "",
           "Whether the spectra have several modes, by the test in `states_by`."),
    Column("states_p", "p of discrete states", "", "The p of that test."),
    Column("states_by", "Test of discrete states", "",
           "The cohort against surrogates that drift, or the paper's dip test in every subject."),
    Column("magnitude", "Size, as the paper gives it", "",
           "The number by which the paper reports the finding: a percentage, or for `hub_count` a count."),
    Column("tests.n_first", "Count, first group", "", "For a test of two groups, the size of the first."),
    Column("tests.n_second", "Count, second group", "", "For a test of two groups, the size of the second."),
    Column("share", "Share", "", "The share of windows that are in the state."),
    Column("variance.share", "Share of variance", "", "The component's share of the variance."),
    Column("cumulative", "Cumulative share", "",
           "The share of variance in this component and those before it."),
    Column("component", "Component", "", "The principal component's number, from 1."),
    Column("is_kept", "Kept", "", "Whether the states are sought in this component."),
    Column("n_visits", "Visits", "", "The number of visits to the state."),
    Column("n_visits_paper", "Visits, paper's rule", "", "The same with visits of any length."),
    Column("median_dwell_s", "Median dwell time", "s",
           "The median length of the whole visits; by the paper, of all."),
    Column("dwell_s", "Dwell time", "s", "The length of the visit."),
    Column("is_whole", "Whole visit", "", "Whether the visit meets no gap and no end of the recording."),
    Column("is_awake", "Awake", "", "Whether this is the awake state."),
    Column("centrality", "Centrality", "",
           "How much the state lies on the paths from other states to the awake one."),
    Column("source", "From state", "", "The state that is left."),
    Column("target", "To state", "", "The state that is entered."),
    Column("probability", "Probability", "per step",
           "The chance of this transition from one window to the next."),
    Column("per_s", "Rate of transition", "per s", "That chance for each second."),
    Column("count", "Transitions", "", "How often the transition happened."),
    Column("count_paper", "Transitions, paper's rule", "", "The same with visits of any length."),
    Column("is_edge", "In the network", "", "Whether the transition is common enough to be an edge."),
    Column("since_dose_s", "Time since the last dose", "s",
           "How long the dose had been held when the subject woke."),
    Column("squared_step", "Mean squared step", "", "How fast the spectrum moves while it is in this bin."),
    Column("dip", "Dip", "", "Hartigan's dip, which grows as a distribution splits into modes.",
           (Use.CONTROLLED,)),
    Column("dip_paper", "Dip, paper's test", "", "The dip of the second component, in all windows."),
    Column("n_paper", "Windows, paper's test", "", "The number of windows in that test."),
    Column("dip_overlapping", "Dip, overlapping windows", "", "The same as `dip_paper`."),
    Column("n_overlapping", "Overlapping windows", "", "The same as `n_paper`."),
    Column("p_overlapping", "p, overlapping windows", "",
           "The same as `p_paper`, which takes the windows as independent."),
    Column("dip_separate", "Dip, separate windows", "",
           "The second component's dip in windows that do not overlap."),
    Column("n_separate", "Separate windows", "", "The number of those windows."),
    Column("p_separate", "p, separate windows", "", "The p of the dip test on them."),
    Column("template", "Template subject", "", "The subject whose centroids are borrowed."),
    Column("agreement.test", "Test subject", "", "The subject whose windows are classified."),
    Column("centroids", "Centroids", "",
           "Whether the comparison is with the subject's own centroids or random ones."),
    Column("hamming", "Disagreement", "",
           "The share of windows that the two classifications put in different states."),
    Column("chance", "Disagreement by chance", "", "What unrelated classifications would give."),
    Column("least_by_chance", "Least disagreement by chance", "",
           "That of the best of the random labellings."),
    Column("agreement_curves.share", "Cumulative share", "",
           "The share of pairs with at most this disagreement."),
    Column("low", "Band, from", "", "The lower end of the 90% band."),
    Column("high", "Band, to", "", "The upper end of the 90% band."),
    Column("distance_r", "Correlation of distances", "r",
           "How well the kept components preserve distances between spectra."),
    Column("distance_r_sd", "SD of that correlation", "", "Its spread over samples of windows."),
    Column("part", "Part", "", "Which of the equal parts of the time at a dose, from 1."),
    Column("deviation", "From the dose's mean", "per min", "The breathing rate less its mean at that dose."),
    Column("arrived_share", "Share that arrive", "",
           "The share of random walks that reach the awake spectrum."),
    Column("radius_db", "Radius of the goal", "dB", "How near to the awake spectrum a walk must come."),
    Column("log10_volume_share", "Size of the goal", "log₁₀",
           "The goal's share of the space that the walks can visit."),
    Column("n_dimensions_70", "Dimensions of the steps", "",
           "How many directions hold 70% of the steps' variance."),
    Column("start_distance", "Distance at the start", "radii", "How far from the goal the walk starts."),
    Column("arrival_s", "Time of arrival", "s", "When the walk reaches the goal, if it does."),
    Column("limit_s", "Time limit", "s", "When the walk is given up."),
    Column("covariate", "Covariate", "", "The signal that varies in time, as the settings name it."),
    Column("pk", "Prediction probability", "",
           "Pk, the chance that the measure is higher in the window with the higher covariate, within a "
           "subject. 0.5 tells nothing, and a measure that falls with the covariate lies below that."),
    Column("pk_sem", "SEM of Pk", "", "Its standard error over subjects."),
    Column("against", "Compared with", "", "The measure whose Pk is taken off."),
    Column("pk_measure", "Pk of the measure", "",
           "The subjects' mean Pk in the windows that have both measures, or 1 − Pk if that is higher."),
    Column("pk_against", "Pk of the other", "", "The same for the measure that it is compared with."),
    Column("with_others", "With other subjects' courses", "",
           "The estimate when a subject's measure is paired with the covariate of another subject, which "
           "shows what the passing of time alone gives."),
]  # fmt: skip
_OF_TESTS = "question n estimate summary test statistic p smallest_p reason ci_low ci_high p_paper"
_OF_PLACES = "paired first second n_first n_second mean_first mean_second estimate ci_low ci_high p"
_LABELS = "recording subject session run condition"
# These are empty where no window has a state.
STATE_TABLES = [
    ResultTable("summary", "Summary", "dataset",
                "k silhouette variance_kept n_windows n_clustered awake_state awake_by states_supported "
                "states_p states_by"),
    ResultTable("states", "States", "state",
                "state share n_visits median_dwell_s is_awake centrality n_visits_paper"),
    ResultTable("state_spectra", "Spectra of the states", "state, channel and frequency",
                "state channel frequency_hz deviation_db"),
    ResultTable("state_shares", "Subjects' time in each state", "subject and state", "subject state n share"),
    ResultTable("silhouettes", "Separation of the clusters", "number of clusters", "k silhouette"),
    ResultTable("transitions", "Transitions", "pair of states",
                "source target probability count per_s is_edge count_paper"),
    ResultTable("subject_transitions", "Subjects' transitions", "subject and pair of states",
                "subject source target probability count"),
    ResultTable("visits", "Visits", "visit to a state", f"{_LABELS} state time_s dwell_s is_whole"),
    ResultTable("wakings", "Wakings", "awake event", "recording subject time_s dose since_dose_s state"),
    ResultTable("left_out", "Windows left out", "dose",
                "dose n artifact_share outlier_share outlier_share_paper"),
    ResultTable("occupancy", "Occupancy", "dose and bin of the first two components",
                "dose pc1 pc2 n squared_step"),
    ResultTable("dip", "Tests for modes", "subject",
                "subject n dip p n_paper dip_paper p_paper n_overlapping dip_overlapping p_overlapping "
                "n_separate dip_separate p_separate"),
    ResultTable("agreement", "Agreement between subjects", "pair of subjects and set of centroids",
                "template test centroids n hamming chance least_by_chance"),
    ResultTable("agreement_curves", "Distribution of the agreement", "kind of centroids and disagreement",
                "centroids hamming share low high"),
]  # fmt: skip
COVARIATE_TABLES = [
    ResultTable("covariates", "Relations to covariates", "covariate and measure",
                "covariate measure n estimate ci_low ci_high with_others test p p_adjusted reason pk pk_sem"),
    ResultTable("covariate_subjects", "Subjects' relations to covariates", "covariate, measure and subject",
                "covariate measure subject n_windows estimate with_others pk"),
    ResultTable("pk_tests", "Measures compared by Pk", "covariate and pair of measures",
                "covariate measure against n pk_measure pk_against estimate ci_low ci_high test p p_adjusted "
                "reason"),
    ResultTable("covariate_states", "Covariates by state", "covariate and state",
                "covariate state n mean sem"),
]  # fmt: skip
_TABLES = [
    ResultTable("tests", "Tests", "question", f"{_OF_TESTS} magnitude n_first n_second"),
    # The components, the depth measures and the covariates come on top.
    ResultTable("windows", "Windows", "window of a recording",
                f"{_LABELS} time_s dose left_out deviation_db in_pca is_outlier_paper state visit_state "
                "event_condition simulated"),
    ResultTable("artefacts", "Windows lost to artefacts", "recording, condition and cause",
                f"{_LABELS} event_condition cause n_windows share"),
    ResultTable("depth", "Depth of anaesthesia", "subject, condition and dose"),
    ResultTable("depth_means", "Mean depth over subjects", "condition, dose and measure"),
    # The depth measures come on top.
    ResultTable("channels", "Depth by channel", "recording, condition, and channel or region",
                f"{_LABELS} event_condition channel kind n_windows"),
    ResultTable("spectra", "Spectra", "recording, condition and frequency",
                f"{_LABELS} event_condition n_windows frequency_hz power_db"),
    ResultTable("channel_means", "Mean depth by channel", "condition, channel or region, and measure",
                "condition event_condition channel kind measure n mean sem"),
    ResultTable("spectrum_means", "Mean spectra", "condition and frequency",
                "condition event_condition frequency_hz measure n mean sem"),
    ResultTable("channel_tests", "Tests by channel", "contrast, measure, and channel or region",
                f"contrast measure channel kind {_OF_PLACES}"),
    ResultTable("spectrum_tests", "Tests by frequency", "contrast and frequency",
                f"contrast measure frequency_hz {_OF_PLACES}"),
    ResultTable("variance", "Variance of the components", "component"),
    ResultTable("subjects", "Subjects", "subject"),
    *STATE_TABLES,
    ResultTable("walk", "Test of the random walks", "question",
                f"{_OF_TESTS} magnitude arrived_share radius_db log10_volume_share n_dimensions_70"),
    ResultTable("walkers", "Random walks", "walk", "start_distance arrival_s limit_s"),
    ResultTable("respiration", "Breathing", "window of a recording",
                f"{_LABELS} time_s dose breaths_per_min"),
    ResultTable("respiration_parts", "Breathing within a dose", "subject, dose and part of its time"),
    *COVARIATE_TABLES,
]  # fmt: skip
_QUESTIONS = [
    Column("variance", "Variance in each subject's own components", "%"),
    Column("multimodality", "Dip of the subject whose modes are least clear", backed_by="dip"),
    Column("cohort_modes", "Mean dip of the subjects", backed_by="dip"),
    Column("agreement", "Windows on which two subjects' states agree", "%"),
    Column("random_centroids", "Windows that agree, against those with random centroids", "%"),
    Column("excess_windows", "Windows that agree, own centroids minus random ones", "windows"),
    Column("random_labels", "Agreement of the two subjects who agree least", "%"),
    Column("slowness", "Rank correlation of occupancy with speed", "r"),
    Column("hubs", "Visits to a hub, minus those to another state", "visits"),
    Column("hub_count", "States on the shortest paths to the awake one", "states"),
    Column("waking", "Subjects who first wake in the same state", "%", backed_by="dip"),
    Column("arrival", "Random walks that arrive at the awake state", "%"),
    Column("breathing", "F of the breathing rate across the parts of the doses"),
    Column("breathing_drift", "Change of the breathing rate within a dose", "%"),
]  # fmt: skip
_METHODS = [
    Method("test", "dip", "dip against drifts",
           "Modes were tested by ranking the dip among those of the surrogates, one-sided", HARTIGAN),
    Method("test", "uniform dip", "dip test",
           "Modes were tested by Hartigan's dip test against uniform samples, one-sided, with the windows "
           "taken as independent", HARTIGAN),
    Method("test", "rotation", "rotation test",
           "The mean agreement between subjects was ranked among those after a random rotation of each "
           "subject's states, one-sided"),
    Method("test", "t", "t test",
           "The excess of agreeing windows over random centroids was tested by a t test, two-sided, with "
           "the ordered pairs of subjects taken as independent"),
    Method("test", "random labellings", "random labellings",
           "The least agreement of any pair of subjects was ranked among the highest agreements of the "
           "random labellings, one-sided"),
    Method("test", "binomial", "binomial test",
           "Shares were compared with their stated reference by an exact binomial test"),
    Method("test", "anova", "corrected ANOVA",
           "The parts of all doses were compared in their breathing rate by a repeated-measures ANOVA, "
           "with the Greenhouse–Geisser correction"),
    Method("test", "uncorrected anova", "ANOVA",
           "The parts of all doses were compared in their breathing rate by an uncorrected "
           "repeated-measures ANOVA"),
    Method("test", "pairing", "pairing test",
           "Mean relations to a covariate were tested by permuting the pairing of subjects and whole time "
           "courses, each stretched to one length, two-sided"),
    Method("test", "pk", "Wilcoxon on Pk",
           "Two measures' prediction probabilities, or 1 − Pk for one that fell, were compared over subjects "
           "by Wilcoxon's signed-rank test, two-sided; as the directions came from the data, the test was "
           "repeated with one of them reversed, and the larger p is given"),
    Method("interval", "binomial", "binomial",
           "A binomial interval holds the shares that the two-sided binomial test does not reject",
           inverts_test=True),
    Method("interval", "clopper-pearson", "Clopper–Pearson",
           "The Clopper–Pearson interval of the commonest state of waking allows for the number of states, "
           "as its test does"),
    Method("control", "states", "given states",
           "A result on states counted only if the cohort had more modes than its surrogates; otherwise "
           "its p was raised to at least the p of that test"),
    Method("control", "rotation and states", "given rotation and states",
           "An agreement beyond random centroids or labellings counted only if the rotation test and the "
           "cohort's test for states were significant too; otherwise the largest of the three p values is "
           "given"),
]  # fmt: skip

MEASURES = Glossary(_COLUMNS, _TABLES, _QUESTIONS, SHARED, _METHODS)
_OF_THE_SEARCH = ("outlier_share", "changes_per_min", "awake_share")


def depth_columns(depth: DepthSettings | None) -> list[str]:
    """Return the columns of the measures of depth that these settings give."""
    return [name for measure in DEPTH_MEASURES for name in measure.columns(depth)] if depth else []


def compared_measures(has_search: bool) -> list[str]:
    """Return the measures of a recording that are compared beside those of depth."""
    return [name for name in MEASURES.names(Use.COMPARED) if has_search or name not in _OF_THE_SEARCH]
