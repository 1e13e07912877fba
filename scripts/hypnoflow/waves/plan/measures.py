"""The table of measures of `waves`: its columns, tables, questions and statistical methods."""

from dataclasses import replace
from enum import Enum, auto

from hypnoflow.study.glossary import Column, Glossary, Method, ResultTable, Term, Use, used_as
from hypnoflow.study.prose import within_sentence
from hypnoflow.study.shared_terms import SHARED


class WavesUse(Enum):
    ALONG = auto()
    """It is a segment's time–position correlation along one direction."""
    CENSORING = auto()
    """It describes a recording only if volumes are censored."""
    DEPENDS_ON_LENGTH = auto()
    """A short run has a noisier profile, and loses a larger share of its events at its two ends."""


_SHARED = {column.name: column for column in SHARED.measures}
_COLUMNS = [
    Column("duration_s", "Duration", "s",
           "The time that was analysed, without the segments that censoring took.", (Use.FACT, Use.QUALITY)),
    Column("n_invalid", "Invalid positions", "", "The positions that hold no usable signal.",
           (Use.FACT, Use.QUALITY)),
    *used_as(WavesUse.CENSORING, _SHARED["n_censored"], *used_as(Use.QUALITY, _SHARED["censored_share"])),
    Column("n_segments", "Segments", "", "The stretches from one trough of the global signal to the next.",
           (Use.FACT,)),
    Column("n_global", "Global events", "", "The segments whose global peak is higher than chance.",
           (Use.FACT, Use.QUALITY)),
    Column("n_forward", "Forward waves", "", "The number of waves along the profile.", (Use.FACT,)),
    Column("n_backward", "Backward waves", "", "The number of waves against the profile.", (Use.FACT,)),
    *used_as(
        (Use.COMPARED, Use.HEADLINE, WavesUse.DEPENDS_ON_LENGTH),
        Column("forward_per_min", "Forward waves", "per min",
               "Waves along the profile; with a reference map, bottom-up ones."),
        Column("backward_per_min", "Backward waves", "per min",
               "Waves against the profile; with a reference map, top-down ones."),
        Column("global_per_min", "Global events", "per min", "Segments in which the whole cortex rises."),
    ),
    Column("speed_mm_s", "Speed", "mm/s",
           "The speed of a wave over the cortex, or the median over waves. The paper's procedure takes the "
           "mean.", (Use.COMPARED, Use.HEADLINE)),
    Column("wave_share", "Share of waves along the profile", "",
           "The share of global events that travel along it.", (Use.CONTROLLED,)),
    Column("reference_wave_share", "Share of waves along the reference", "",
           "The share that travel along the reference map.", (Use.CONTROLLED,)),
    Column("run_reference_r", "Absolute match of the run's profile", "r",
           "The absolute correlation of the run's own delay profile with the reference map.",
           (Use.COMPARED, Use.QUALITY, Use.CONTROLLED, WavesUse.DEPENDS_ON_LENGTH)),
    Column("drowsiness", "Index of drowsiness", "", "How strongly the run follows the template of arousal.",
           (Use.COMPARED,)),
    Column("speed_mm_s_paper", "Speed, paper's rule", "mm/s", "The speed from regressing position on time."),
    Column("speed_low_mm_s", "Speed, from", "mm/s", "The lower end of the median speed's interval."),
    Column("speed_high_mm_s", "Speed, to", "mm/s", "The upper end of the median speed's interval."),
    Column("mean_speed_mm_s", "Mean speed", "mm/s", "The mean over waves."),
    Column("forward_speed_mm_s", "Speed of forward waves", "mm/s",
           "The median speed of the waves along the profile."),
    Column("backward_speed_mm_s", "Speed of backward waves", "mm/s",
           "The median speed of the waves against the profile."),
    Column("ratio", "Ratio of top-down to bottom-up waves", "",
           "The number of the former over that of the latter."),
    Column("wave_share_<band>", "Share of waves along the profile, <band>", "",
           "That share in another band."),
    Column("reference_wave_share_<band>", "Share of waves along the reference, <band>", "",
           "That share in another band."),
    Column("third", "Third of drowsiness", "", "Which third of the runs, by drowsiness, this one is in."),
    Column("n_judged", "Events judged", "", "The global events that could be held against a profile."),
    Column("n_profiles", "Delay profiles", "", "The segments that gave a delay profile."),
    Column("n_bottom_up", "Bottom-up waves", "", "The number of waves from sensory to association cortex."),
    Column("n_top_down", "Top-down waves", "", "The number of waves from association to sensory cortex."),
    Column("n_forward_paper", "Forward waves, paper's rule", "", "That number by the paper's rule."),
    Column("n_backward_paper", "Backward waves, paper's rule", "", "That number by the paper's rule."),
    Column("n_bottom_up_paper", "Bottom-up waves, paper's rule", "", "That number by the paper's rule."),
    Column("n_top_down_paper", "Top-down waves, paper's rule", "", "That number by the paper's rule."),
    Column("forward_time_share", "Share of time in forward waves", "", "From 0 to 1."),
    Column("backward_time_share", "Share of time in backward waves", "", "From 0 to 1."),
    Column("peak_s", "Peak", "s", "When the global signal peaks."),
    Column("global_peak", "Height of the peak", "", "The global signal at its peak."),
    Column("is_global", "Global", "", "Whether that peak is higher than chance."),
    Column("has_profile", "Has a profile", "", "Whether enough positions peak within the segment."),
    Column("map_tests.r", "Correlation", "r",
           "Pearson's r of the two maps over positions, with the reference map as it is given."),
    Column("map_tests.reference", "Reference map", "",
           "Whether its values are rising or falling from sensory to association cortex."),
    Column("main_r", "Match with the main profile", "r",
           "The correlation of a variant's principal profile with that of the main analysis."),
    Column("session_halves.n", "Subjects", "", "The number of subjects that were split in two."),
    Column("profile_r", "Match with the profile", "r",
           "The halves' mean absolute correlation with the profile of all runs."),
    Column("snr", "Signal to noise", "", "A simulated wave's peak over the SD of the noise."),
    Column("arousal.n_first", "Units, first level", "", "The number of subjects or runs at the first level."),
    Column("arousal.n_second", "Units, second level", "",
           "The number of subjects or runs at the second level."),
    Column("arousal_means.level", "Level", "", "The third of drowsiness, or the level of the column."),
    Column("arousal_means.n", "Units", "", "The number of subjects, or under the paper's procedure of runs."),
    Column("arousal_means.value", "Value", "",
           "The measure from the level's pooled counts, or under the paper's procedure its mean over runs."),
    Column("arousal_means.sem", "Standard error", "",
           "From leaving out each subject in turn, or under the paper's procedure over runs."),
    Column("band_means.mean", "Mean", "",
           "The mean over subjects, or under the paper's procedure over runs."),
    Column("two_axes.r", "Correlation", "r", "Of the component with the planted axis."),
    *used_as(
        WavesUse.ALONG,
        Column("r", "Time–position correlation", "r",
               "Of a segment's peak times with position along the held-out profile. The paper's procedure "
               "holds nothing out."),
        Column("r_profile", "Along the profile", "r",
               "The correlation of peak time with position along the principal profile."),
        Column("r_reference", "Along the reference", "r", "The same along the reference map."),
        Column("r_second_gradient", "Along the second gradient", "r",
               "The same along the second gradient, as a control."),
        Column("r_front_back", "From front to back", "r", "The same along that axis, as a control."),
        Column("r_top_bottom", "From top to bottom", "r", "The same along that axis, as a control."),
        Column("r_rotated", "Along a rotated map", "r", "The same along a rotated map, as a control."),
    ),
    Column("threshold_r", "Limit for a wave", "r",
           "The correlation that a segment must exceed to count as a wave."),
    Column("direction", "Direction", "", "The way that the wave travels."),
    Column("direction_paper", "Direction, paper's rule", "", "The same by the paper's rule."),
    Column("span_s", "Span of the delays", "s", "How long the wave takes to cross the cortex."),
    Column("component", "Component", "", "The component's number, from 1."),
    Column("is_principal", "Principal", "", "Whether this component is taken as the principal profile."),
    Column("explained_variance", "Share of variance", "", "The component's share of the delays' variance."),
    Column("reference_r", "Match with the reference", "r",
           "The profile's correlation with the reference map."),
    Column("split_half_r", "Similarity of halves", "r",
           "The correlation between the profiles of two halves of the data."),
    Column("group_r", "Match with the group", "r",
           "The absolute correlation of the subject's own profile with that of the other half of the "
           "subjects."),
    Column("range_s", "Range of the delays", "s", "The time from the earliest to the latest position."),
    Column("range_low_s", "Range, from", "s", "The lower end of that range's interval."),
    Column("range_high_s", "Range, to", "s", "The upper end of that range's interval."),
    Column("position", "Position", "", "The vertex, parcel, voxel or electrode."),
    Column("delay_s", "Delay", "s", "When the position peaks, relative to the global signal."),
    Column("mean_lag.lag_s", "Mean lag", "s",
           "The position's mean delay over segments, and then over subjects."),
    Column("subject_maps.lag_s", "Mean lag", "s", "The position's mean delay over the subject's segments."),
    Column("sem_s", "Standard error of the lag", "s", "Its standard error over subjects."),
    Column("mean_lag.n_subjects", "Subjects", "", "The number of subjects with a lag at this position."),
    Column("loading", "Loading", "", "The position's weight in the principal component."),
    Column("sd_s", "SD of the delay", "s", "The delay's spread within the region."),
    Column("sense", "Sense", "", "The sensory hierarchy that the region is in."),
    Column("hierarchies.level", "Level", "", "The region's place in that hierarchy."),
    Column("slope_s", "Delay for each level", "s", "The slope of the delay over the hierarchy's levels."),
    Column("p_by_position", "p by position", "", "The paper's p, which counts positions as independent."),
    Column("reference_mean", "Reference map", "", "The mean of the reference map in the region."),
    Column("reference_sd", "SD of the reference map", "", "Its spread within the region."),
    Column("trajectories.hemisphere", "Hemisphere", "", "The side on which the path lies."),
    Column("trajectories.lag_s", "Peak", "s",
           "When the step's positions peak in the average wave, from the global peak."),
    Column("trajectories.n", "Positions", "", "The number of positions in the step."),
    Column("mean_level", "Mean level", "", "Their mean level in the hierarchy of the sense."),
    Column("trajectories.position", "Position", "", "The position in the middle of the step."),
    Column("deactivations.n", "Positions", "", "The number of the structure's voxels or parcels."),
    Column("n_deactivated", "Deactivated positions", "",
           "Those whose z lies below waves.deactivation_z at the global peak of forward waves."),
    Column("deactivations.z", "Signal", "z", "The mean of the deactivated positions around the waves."),
    Column("structure", "Structure", "", "The subcortical structure."),
    Column("lag_s", "From the global peak", "s", "The time from the peak of the global signal."),
    Column("z", "Signal", "z", "The structure's mean signal around the waves, against chance."),
    Column("z_residual", "Signal beyond the global one", "z",
           "The same once the global signal is regressed out."),
    Column("about", "About", "", "The map, band or structure that the question is about."),
    Column("column", "Column", "", "The column of the recordings that is compared."),
    Column("value_first", "Value, first level", "", "The measure at the first level."),
    Column("value_second", "Value, second level", "", "The measure at the second level."),
    Column("method", "Method", "", "The decomposition that is tried on two simulated axes."),
    Column("axis", "Axis", "", "The planted axis."),
]  # fmt: skip
_OF_TESTS = "question about n estimate summary test statistic p smallest_p reason ci_low ci_high p_paper"
_TABLES = [
    ResultTable("summary", "Summary", "band"),
    ResultTable("segments", "Segments", "segment of a run, and band",
                "band start_s peak_s stop_s global_peak is_global has_profile r r_profile r_reference "
                "r_second_gradient r_front_back r_top_bottom r_rotated direction direction_paper "
                "speed_mm_s speed_mm_s_paper span_s threshold_r"),
    ResultTable("recording_bands", "Recordings by band", "run and band"),
    ResultTable("band_means", "Means by band", "band and measure"),
    ResultTable("profiles", "Delay profiles", "component, band, and subject if each has its own",
                "subject band component is_principal n_profiles explained_variance reference_r "
                "split_half_r threshold_r range_s range_low_s range_high_s"),
    ResultTable("subject_profiles", "Subjects' own profiles", "subject",
                "subject n_profiles explained_variance split_half_r group_r reference_r reason"),
    ResultTable("variant_profiles", "Profiles with other filters", "variant, and subject if each has its own",
                "variant subject band n_profiles explained_variance main_r reference_r reason"),
    ResultTable("session_halves", "Halves of each session", "session and run",
                "session run n split_half_r profile_r reason"),
    ResultTable("tests", "Tests", "question", _OF_TESTS, backed_by="wave_share"),
    ResultTable("map_tests", "Tests of maps", "map that the profile is compared with",
                f"{_OF_TESTS} r reference", backed_by="wave_share"),
    ResultTable("hierarchies", "Sensory hierarchies", "region",
                "subject sense region level n delay_s sd_s slope_s p_by_position reference_mean "
                "reference_sd"),
    ResultTable("trajectories", "Paths through the senses", "sense, hemisphere and step of the forward wave",
                "subject sense hemisphere lag_s n mean_level position region"),
    ResultTable("deactivations", "Deactivated parts of structures", "direction, structure and lag",
                "subject direction structure n n_deactivated lag_s z"),
    ResultTable("structures", "Subcortical structures", "direction, structure and lag"),
    ResultTable("arousal", "Arousal", "contrast and measure",
                "contrast column measure first second n_first n_second value_first value_second estimate "
                "summary n p smallest_p reason statistic ci_low ci_high p_paper", backed_by="wave_share"),
    ResultTable("arousal_means", "Levels of arousal", "column, level and measure",
                "column level measure n value sem"),
    ResultTable("two_axes", "Two simulated axes", "method, component, axis and ratio of signal to noise"),
]  # fmt: skip
_QUESTIONS = [
    Column("reference", "Correlation of the profile with the reference map", "r",
           backed_by="reference_wave_share"),
    Column("map", "Correlation of the profile with another map", "r"),
    Column("hierarchy", "Delay against the level in a sense", "s a level"),
    Column("reference_hierarchy", "Height in the reference hierarchy against the level in a sense"),
    Column("nuclei", "Early signal of the arousal nuclei, beyond the global one", "SD"),
    Column("nucleus", "Signal of a nucleus around the waves", "SD"),
    Column("top_down_dip",
           "Dip of the arousal nuclei in top-down waves, as a share of that in bottom-up ones"),
    Column("travel", "Share of waves along the profile, minus that in surrogates"),
    Column("travel_along_reference", "Share of waves along the reference map, minus that in surrogates"),
    Column("lag", "Agreement of the mean lag between halves", "r"),
    Column("lag_along_reference", "Correlation of the mean lag with the reference map", "r"),
    Column("dip", "Dip of the time–position correlations"),
    Column("ks", "Distance between two distributions of time–position correlations"),
    Column("dip_excess", "Dip along the held-out profile, minus a control's"),
    Column("bottom_up_to_top_down", "Bottom-up waves for each top-down one"),
    Column("bottom_up_less_top_down", "Bottom-up minus top-down waves", "per min"),
    Column("band_against_main", "Match with the reference map, main band minus another", "r"),
    Column("band_advantage", "Share of waves beyond chance, main band minus the others",
           backed_by="reference_wave_share"),
]  # fmt: skip
_METHODS = [
    Method("test", "surrogates", "surrogate test",
           "The subjects' mean share of waves was tested against that in the surrogates, one-sided"),
    Method("test", "dip", "dip test",
           "Two modes in the time–position correlations were sought by Hartigan's dip test, with all "
           "subjects' segments pooled", "Hartigan and Hartigan 1985, Annals of Statistics 13:70"),
    Method("test", "kolmogorov-smirnov", "Kolmogorov–Smirnov",
           "The pooled time–position correlations were compared with those along control directions by the "
           "Kolmogorov–Smirnov test, two-sided"),
    Method("test", "rotation", "rotation test",
           "A map was held against another, or against the levels of a sense, by a rotation test "
           "(Alexander-Bloch et al. 2018), two-sided, which speaks of the maps at hand and not of other "
           "subjects", "Alexander-Bloch et al. 2018, NeuroImage 178:540"),
    Method("test", "sign flips of subjects", "sign flips",
           "The agreement of the subjects' mean lags was tested by sign flips of each subject's map, "
           "one-sided"),
    Method("test", "sign flips of blocks of segments", "sign flips",
           "The agreement of the mean lags within subjects was tested by sign flips of the maps of blocks "
           "of their segments, one-sided"),
    Method("test", "permutation", "permutation",
           "Levels of arousal were compared by a permutation test of the subjects' own rates of waves and "
           "shares of top-down waves, two-sided; the estimates pool the subjects' counts"),
    Method("test", "permutation of runs", "permutation",
           "Levels of arousal were compared by permutation of the runs, two-sided"),
    Method("test", "pearson, over positions", "Pearson",
           "Maps were compared by Pearson's correlation over positions, two-sided; where each subject had "
           "a profile, we give the mean estimate with the largest p and its n"),
    Method("test", "paired t, over runs", "paired t",
           "Each band was compared with the main one by a paired t test over runs, two-sided"),
    Method("test", "z, over waves", "z test",
           "The mean signal of a nucleus was tested as a z over waves, two-sided"),
    Method("interval", "rotation", "rotation",
           "A rotation interval reaches to each side by the size that the test needs for significance, for "
           "a correlation on Fisher's scale", inverts_test=True),
    Method("interval", "jackknife", "jackknife",
           "A jackknife interval takes its error from leaving out each subject, or each block, in turn"),
    Method("control", "travel", "given travel",
           "Covariance alone gives still events a direction, so a controlled p (given travel) is the "
           "larger of a test's own and that of the surrogate test of the share of waves"),
    Method("control", "travel along the reference", "given travel",
           "For a result on the reference map, the controlled p (given travel) is the larger of its own "
           "and that of the surrogate test of the share of waves along the reference map"),
    Method("control", "late dip", "given the late dip",
           "The early dip of the nuclei also had to exceed the late dip that lay as far after the global "
           "peak, by Wilcoxon's test"),
    Method("control", "late dip and travel", "given the late dip and travel",
           "The early dip of the nuclei also had to exceed the late dip that lay as far after the global "
           "peak, by Wilcoxon's test, and its controlled p is the largest of these two and that of travel"),
    Method("control", "sign flips", "given sign flips",
           "The match of the mean lag with the reference map also had to pass sign flips of its single "
           "maps, two-sided, and its controlled p is the larger of the two"),
]  # fmt: skip

MEASURES = Glossary(_COLUMNS, _TABLES, _QUESTIONS, SHARED, _METHODS)


def direction_words(about: str) -> str:
    """Say along what the segments of a row of tests.tsv were scored, such as `from front to back`."""
    without_column = {"held_out": "along the held-out profile", "controls": "along all control directions"}
    return without_column.get(about) or within_sentence(MEASURES.term(f"r_{about}").words)


def directed_term(measure: str, has_reference: bool) -> Term:
    """Return a measure's term, in which a reference map makes forward waves bottom-up ones."""
    counts = {"forward_per_min": "n_bottom_up", "backward_per_min": "n_top_down"} if has_reference else {}
    return replace(MEASURES.term(measure), words=MEASURES.term(counts.get(measure, measure)).words)
