"""The table of measures of `burst`: each column with its words, unit and uses, its tables and its tests."""

from collections.abc import Iterable
from enum import Enum, auto

from hypnoflow.study.glossary import Column, Glossary, Method, ResultTable, Term, Use, used_as
from hypnoflow.study.shared_terms import SHARED


class BurstUse(Enum):
    OPTIONAL_FACT = auto()
    """It describes a run in recordings.tsv, unless the sheet has a column of its name."""
    AGAINST_EEG = auto()
    """It tells how a selected run matches its EEG, and is a question of tests.tsv."""
    OF_SEED = auto()
    """Each seed has it, and it is compared across doses."""
    ANY_LENGTH = auto()
    """It does not depend on the length of a run. A short one has less slow variance and noisier maps."""


_SHARED = {column.name: column for column in SHARED.measures}
_COLUMNS = [
    *used_as(
        Use.CONTROLLED,
        Column("two_state_share", "Share of variance in two levels", "",
               "How closely that time course keeps to two levels."),
        Column("rise_skew", "Skew of the changes", "",
               "How much faster that time course rises than it falls: the L-skewness of its changes, from "
               "−1 to 1."),
        Column("largest_cluster", "Largest cluster", "voxels", "The largest cluster of the run's map."),
    ),
    *used_as(
        Use.COMPARED,
        Column("max_median_r", "Largest median correlation", "r",
               "The highest median correlation of a component with the cortical voxels (its asymmetry).",
               uses=(Use.HEADLINE, Use.QUALITY)),
        Column("tsnr", "Temporal signal-to-noise ratio", "",
               "A voxel's mean over its SD in time; the median over the brain.", uses=(Use.QUALITY,)),
        Column("mean_fd_mm", "Mean head displacement", "mm",
               "The mean framewise displacement of the volumes that are kept.",
               uses=(Use.QUALITY, BurstUse.ANY_LENGTH)),
        Column("suppression_share", "Share of suppression", "",
               "The share of time in which the EEG is suppressed.", uses=(Use.HEADLINE, BurstUse.ANY_LENGTH)),
    ),
    *used_as(
        (Use.COMPARED, BurstUse.AGAINST_EEG),
        Column("eeg_r", "Correlation with the EEG", "r",
               "Between the selected time course and the EEG's model, with no lag.",
               uses=(Use.HEADLINE, Use.CONTROLLED, BurstUse.ANY_LENGTH), backed_by="eeg_r"),
        Column("eeg_peak_r", "Peak correlation with the EEG", "r", "The same at the best lag.",
               uses=(Use.CONTROLLED,)),
        Column("eeg_lag_s", "Lag behind the EEG", "s",
               "The lag of that peak; positive if BOLD is later than the model.",
               uses=(BurstUse.ANY_LENGTH,)),
        Column("map_r", "Similarity of the two maps", "r",
               "The neighbourhood correlation of the component's and the EEG's maps. The paper's procedure "
               "squares each local r.", backed_by="largest_cluster"),
    ),
    *used_as(
        (Use.COMPARED, BurstUse.OF_SEED),
        Column("sd_<seed>", "Fluctuation, <seed>", "%",
               "The SD of the seed's signal, in percent of its mean."),
        Column("low_power_<seed>", "Slow power, <seed>", "log₁₀ %²", "The seed's power in the low band."),
        Column("high_power_<seed>", "Fast power, <seed>", "log₁₀ %²", "The seed's power in the high band."),
    ),
    *used_as(
        Use.FACT,
        Column("n_volumes", "Volumes", "", "The number of volumes that were analysed.", uses=(Use.QUALITY,)),
        Column("tr_s", "Repetition time", "s", "The time from one volume to the next."),
        Column("recordings.df", "Degrees of freedom", "",
               "What filtering and regression leave of the volumes."),
        Column("n_voxels", "Voxels", "", "The number of voxels that were analysed."),
        Column("n_invalid_voxels", "Invalid voxels", "",
               "The voxels of the brain that hold no usable signal."),
        Column("mask_dice", "Overlap with the template", "",
               "The Dice overlap of the registered brain with the template's.", uses=(Use.QUALITY,)),
        Column("coverage", "Coverage", "",
               "The share of the brain, or of the region, that the images cover."),
        Column("selected", "Selected", "",
               "Whether the run, or the component, was taken to show burst-suppression.",
               uses=(Use.QUALITY,)),
        Column("selected_pc", "Selected component", "",
               "The component's number, from 1. 0 is the cortical mean."),
        Column("selection", "Why", "", "Why the run was or was not selected."),
        Column("n_cluster_voxels", "Significant voxels", "",
               "The voxels in clusters larger than those of surrogates; under the paper's procedure, than "
               "random field theory allows."),
        Column("eeg_state", "State by the EEG", "",
               "Whether the EEG shows burst-suppression or continuous activity."),
        Column("selected_paper", "Selected, paper's rule", "",
               "Whether exactly one component passes the paper's threshold."),
        Column("n_cluster_voxels_paper", "Significant voxels, paper's rule", "",
               "The same by the paper's procedure, if that selects the run."),
        Column("artefacts", "Artefacts", "",
               "The spikes and steps that were regressed out, with volumes counted from 0."),
        Column("mean_median_r", "Median correlation of the cortical mean", "r",
               "The same for the mean of the cortex."),
        Column("n_swings", "Swings", "", "How often the best time course swings by half of its range."),
        Column("eeg_dropout_share", "Share of EEG dropouts", "",
               "The share of time in which the EEG is flat or missing."),
    ),
    *used_as(BurstUse.OPTIONAL_FACT, _SHARED["n_censored"], *used_as(Use.QUALITY, _SHARED["censored_share"])),
    Column("orientation_score", "Orientation score", "",
           "The match as given over that of the best other orientation. Below 0.95 the image looks flipped.",
           uses=(BurstUse.OPTIONAL_FACT,)),
    Column("pc", "Component", "", "The principal component's number, from 1. 0 is the cortical mean."),
    Column("explained_variance", "Share of variance", "",
           "The component's share of the variance, from 0 to 1."),
    Column("median_r", "Median correlation", "r",
           "The median of the component's correlations with the cortical voxels."),
    Column("fd_r", "Correlation with motion", "r",
           "The component's correlation with framewise displacement."),
    Column("map", "Map", "", "The regressor of the group map: the component or a seed."),
    Column("share_positive", "Share significantly positive", "",
           "The share of the region's voxels that rise with bursts."),
    Column("share_negative", "Share significantly negative", "",
           "The share of the region's voxels that fall with bursts."),
    Column("slope", "Slope", "% per SD",
           "The change of the signal for each SD of the regressor. Under the paper's procedure, that of a "
           "seed's map is for each percent of the seed."),
    Column("involvement.estimate", "Median t", "", "The median of the region's t values."),
    Column("region_tests.estimate", "Mean slope", "% per SD",
           "The subjects' mean slope, or the difference of two regions'."),
    Column("dose_means.estimate", "Least-squares mean", "",
           "The mean over the subjects who have every dose."),
    Column("eta_squared", "Effect size (η²)", "", "The share of variance that the dose explains."),
    Column("mauchly_p", "p of sphericity", "", "The p of Mauchly's test."),
    Column("epsilon", "Sphericity (ε)", "", "The Greenhouse–Geisser factor on the degrees of freedom."),
    Column("step", "Step", "", "It marks the pair of the two highest doses."),
    Column("t", "t", "", "The difference over its standard error."),
    Column("characteristic", "Characteristic", "", "The column of the sheet that the row describes."),
    Column("cohort.level", "Level", "", "The value that is counted, in a column of words."),
    Column("cohort.mean", "Mean", "", "The mean of a column of numbers, over the subjects or runs."),
    Column("minimum", "Minimum", "", "Its lowest value."),
    Column("maximum", "Maximum", "", "Its highest value."),
    Column("power", "Power", "%²/Hz", "The seed's power spectral density, by Welch's method."),
    Column("log_power", "Power", "log₁₀ %²/Hz", "Its logarithm."),
    Column("spectrum_means.mean", "Mean power", "log₁₀ %²/Hz", "The mean over runs."),
    Column("tests.agreement", "Agreement with the EEG", "",
           "The share of runs that are selected just if their EEG shows bursts."),
    Column("dose_tests.estimate", "Difference", "",
           "The second dose's mean less the first's, in the measure's unit."),
]  # fmt: skip
_TABLES = [
    ResultTable("tests", "Tests", "question",
                "question unit n estimate summary test statistic p smallest_p reason ci_low ci_high "
                "p_paper agreement"),
    ResultTable("components", "Components", "run and principal component",
                "n_voxels pc explained_variance median_r selected fd_r"),
    ResultTable("involvement", "Involvement of regions", "group map and atlas region",
                "map region n n_voxels coverage share_positive share_negative slope estimate p smallest_p "
                "summary reason", backed_by="largest_cluster"),
    ResultTable("region_tests", "Tests of regions", "named region, or pair of regions",
                "region n estimate ci_low ci_high test statistic p smallest_p reason",
                backed_by="largest_cluster"),
    ResultTable("dose_anova", "Analysis of variance over doses", "measure",
                "measure n f df df_error p eta_squared mauchly_p epsilon reason"),
    ResultTable("dose_tests", "Tests between doses", "measure and pair of doses",
                "measure first second step n estimate se t df p reason ci_low ci_high"),
    ResultTable("dose_means", "Least-squares means by dose", "measure and dose",
                "measure level n estimate se ci_low ci_high interval confidence"),
    ResultTable("dose_values", "Subjects' values by dose", "measure, dose and subject",
                "measure level subject value"),
    ResultTable("cohort", "The cohort", "column of the sheet, or level of a column of words",
                "characteristic level unit n mean minimum maximum"),
    ResultTable("spectra", "Spectra", "run, seed and frequency", "region frequency_hz power log_power"),
    ResultTable("spectrum_means", "Mean spectra", "group of runs, seed and frequency"),
]  # fmt: skip
_QUESTIONS = [
    Column("separation", "Share of runs selected, with bursts in the EEG minus without",
           backed_by="rise_skew"),
    Column("selected_runs", "Share of runs selected"),
    Column("selected_subjects", "Share of subjects with a selected run"),
    *(column for column in _COLUMNS if BurstUse.AGAINST_EEG in column.uses),
    Column("sd_<seed>_less_<other>", "Fluctuation, <seed> minus <other>", "%"),
    Column("sd_<seed>_less_<other>_share", "Fluctuation, <seed> minus <other>, as a share of the former"),
    Column("region_tests.<first>_less_<second>", "Slope, <first> minus <second>", "% per SD"),
    Column("region_tests.<region>", "Slope, <region>", "% per SD"),
    Column("involvement.<region>", "Median t, <region>"),
]  # fmt: skip
_METHODS = [
    Method("test", "permutation", "permutation",
           "Whether runs with bursts in the EEG were selected more often than those without was tested by "
           "a permutation test of subjects, two-sided"),
    Method("test", "Poisson binomial", "Poisson binomial",
           "The number of subjects with a selected run was tested against chance by the Poisson binomial "
           "distribution, one-sided"),
    Method("test", "sign flips", "sign flips, median voxel",
           "A region's p was the median over its voxels of the corrected p from the sign flips of the "
           "group's map, one-sided in the direction of its median t"),
    Method("test", "repeated-measures ANOVA", "ANOVA",
           "Doses were compared by a repeated-measures ANOVA, with the Greenhouse–Geisser correction where "
           "Mauchly's test gave p < 0.05"),
    Method("test", "Tukey", "Tukey",
           "Pairs of doses were compared by Tukey's test, two-sided, with each pair's own standard error"),
    Method("interval", "Tukey", "Tukey", "Tukey intervals hold for all pairs of doses at once",
           inverts_test=True),
    Method("interval", "Clopper–Pearson", "Clopper–Pearson",
           "A Clopper–Pearson interval of a share of runs counts the runs for less the more their subjects "
           "differ (Korn and Graubard 1998)", "Korn and Graubard 1998, Survey Methodology 24:193"),
    Method("interval", "Newcombe", "Newcombe",
           "The interval of a difference of two shares joins their Clopper–Pearson intervals in squares "
           "(Newcombe 1998)", "Newcombe 1998, Statistics in Medicine 17:873"),
    Method("control", "ANOVA", "given the ANOVA",
           "A pair of doses counted as different only after a significant ANOVA; otherwise the larger of "
           "the two p values is given"),
]  # fmt: skip

MEASURES = Glossary(_COLUMNS, _TABLES, _QUESTIONS, SHARED, _METHODS)


def seed_measures(seed: str) -> list[str]:
    return MEASURES.names(BurstUse.OF_SEED, seed=[seed])


def measure_columns(seeds: Iterable[str]) -> list[str]:
    """Return the measures of recordings.tsv, in which those of one seed stand together."""
    return [*MEASURES.names(Use.COMPARED), *(name for seed in seeds for name in seed_measures(seed))]


def asked(name: str, table: str = "tests") -> Term:
    """Return what a row of a table of tests estimates, by its question or else its measure."""
    return MEASURES.question(name, table) or MEASURES.term(name)
