"""The table of measures of `evoked`: its columns with their words and uses, its tables and its tests.

The columns stand in the order that they have in recordings.tsv.
"""

from enum import Enum, auto

from hypnoflow.study.glossary import Column, Glossary, Method, ResultTable, Use, used_as
from hypnoflow.study.shared_terms import SHARED


class Role(Enum):
    """What `evoked` does with a column, beside the uses that all analyses have."""

    OF_CHANNEL = auto()
    """It describes a channel in channels.tsv."""
    OF_RECORDING = auto()
    """It is measured on the whole recording, so channels.tsv lacks it."""
    OF_SINGLE_TRIALS = auto()
    """It is a mean over single trials. Every other measure depends on their number."""
    BESIDE = auto()
    """It stands beside the measures, and is not compared between conditions."""
    PER_BAND = auto()
    """It is measured in each frequency band."""
    NEEDS_RESPONSE = auto()
    """Noise alone can make it differ, so a contrast of it needs the measure that backs it to beat shams."""
    OF_PAPER = auto()
    """It needs a response, and the paper compared it without that control."""
    BY_INTENSITY = auto()
    """It is tested and fitted over a series of intensities."""
    MAIN = auto()
    """The figure `measures` shows it, and a subgroup repeats its contrasts."""
    MAPPED = auto()
    """The figure `channel_maps` shows it."""
    OF_OFF_PERIOD = auto()
    """The figure `off_timing` shows it."""
    BY_COVARIATE = auto()
    """A figure of the covariates shows it."""


_SHARED = {column.name: column for column in SHARED.measures}
_COLUMNS = [
    *used_as(
        Use.FACT,
        Column("in_series", "In an intensity series", "",
               "Whether the recording is fitted against intensity and not contrasted."),
        *used_as(Use.QUALITY, _SHARED["n_trials"]),
        Column("n_rejected", "Trials rejected", "", "The number of trials that were too noisy to keep.",
               (Use.QUALITY,)),
        *used_as(Use.QUALITY, _SHARED["n_channels"]),
        _SHARED["bad_channels"],
        _SHARED["sfreq_hz"],
    ),
    *used_as(
        Role.OF_CHANNEL,
        _SHARED["channel"],
        _SHARED["region"],
        Column("x_mm", "Position, left to right", "mm", "The electrode's position."),
        Column("y_mm", "Position, back to front", "mm", "The electrode's position."),
    ),
    *used_as(
        (Use.COMPARED, Role.MAIN),
        Column("pcist", "PCIst", "",
               "The perturbational complexity index: how many state transitions the response adds to those "
               "of the baseline.",
               (Use.HEADLINE, Use.QUALITY, Use.CONTROLLED, Role.OF_RECORDING, Role.NEEDS_RESPONSE,
                Role.OF_PAPER, Role.BY_INTENSITY, Role.BY_COVARIATE),
               backed_by="pcist"),
        Column("pcist_components", "PCIst components", "",
               "The number of principal components that rise above the noise.",
               (Role.OF_RECORDING, Role.NEEDS_RESPONSE, Role.OF_PAPER, Role.BY_COVARIATE), backed_by="pcist"),
        Column("spectral_exponent", "Spectral exponent", "",
               "The slope of the spontaneous spectrum, on logarithmic axes.",
               (Use.HEADLINE, Role.OF_RECORDING, Role.OF_SINGLE_TRIALS)),
        Column("hf_power_db", "High-frequency power", "dB",
               "The significant change of fast power from baseline, after the stimulus.",
               (Use.HEADLINE, Role.MAPPED, Role.BY_INTENSITY, Role.BY_COVARIATE), backed_by="hf_change_db"),
        Column("itpc_drop_s", "End of phase locking", "s",
               "The last time at which trials share their phase (the ITPC drop time).",
               (Use.HEADLINE, Role.MAPPED, Role.BY_INTENSITY, Role.BY_COVARIATE), backed_by="itpc_peak"),
        Column("degree_early", "Early connectivity", "",
               "The share of a channel's partners with which its phase coupling rises soon after the "
               "stimulus (the degree).", (Use.CONTROLLED,), backed_by="degree_early"),
        Column("degree_late", "Late connectivity", "", "The same share in the late window.",
               (Use.HEADLINE, Use.CONTROLLED, Role.MAPPED, Role.BY_COVARIATE), backed_by="degree_late"),
    ),
    *used_as(
        Use.COMPARED,
        Column("pcist_transitions", "Transitions per component", "", "PCIst over its number of components.",
               (Role.OF_RECORDING, Role.NEEDS_RESPONSE, Role.OF_PAPER, Role.BY_COVARIATE), backed_by="pcist"),
        Column("pcist_full", "PCIst, full window", "", "PCIst with the early response included.",
               (Role.OF_RECORDING, Role.NEEDS_RESPONSE), backed_by="pcist_full"),
        Column("calibrated_min_snr", "Calibrated minimum SNR", "",
               "The threshold that this recording's baseline suggests for PCIst's components. It is "
               "reported and not applied.", (Role.OF_RECORDING,)),
        Column("early_rms_uv", "Early response", "µV",
               "The root mean square of the mean response in the early window.",
               (Use.CONTROLLED, Role.MAPPED, Role.BY_INTENSITY, Role.BY_COVARIATE)),
        Column("slow_peak_uv", "Slow component, peak", "µV",
               "The largest deflection of the low-passed mean response.", (Use.CONTROLLED,)),
        Column("slow_latency_s", "Slow component, latency", "s", "The time of that deflection."),
        Column("slow_rms_uv", "Slow activity after", "µV",
               "The root mean square of low-passed trials after the stimulus.", (Role.OF_SINGLE_TRIALS,)),
        Column("slow_baseline_rms_uv", "Slow activity before", "µV", "The same before the stimulus.",
               (Role.OF_SINGLE_TRIALS,)),
    ),
    *used_as(
        (Use.COMPARED, Role.OF_OFF_PERIOD),
        Column("off_share", "Share of channels with an OFF period", "",
               "An OFF period is a significant fall of fast power."),
        Column("off_start_s", "OFF period, start", "s", "When fast power falls."),
        Column("off_end_s", "OFF period, end", "s", "When fast power returns."),
        Column("off_duration_s", "OFF period, duration", "s", "Its end less its start.",
               (Role.BY_INTENSITY,)),
        Column("off_depth_db", "OFF period, depth", "dB", "The lowest fast power in it."),
        Column("off_latency_s", "OFF period, latency", "s", "The time of that lowest power."),
    ),
    *used_as(
        Use.COMPARED,
        Column("late_hf_share", "Share of channels with a late rise", "",
               "The share whose fast power rises in the late window.", backed_by="hf_change_db"),
        Column("late_hf_onset_s", "Late rise, onset", "s", "When fast power begins to rise."),
        Column("late_hf_lag_s", "Late rise after phase locking", "s",
               "That onset less the end of phase locking.", backed_by="itpc_peak"),
        Column("lf_peak_db", "Low-frequency power, peak", "dB",
               "The largest significant rise of slow power."),
        Column("lf_peak_latency_s", "Low-frequency power, latency", "s", "The time of that rise."),
        Column("lf_itpc_latency_s", "Low-frequency phase locking, latency", "s",
               "When slow phase locking is strongest."),
        Column("split_half_r", "Similarity of halves", "r",
               "The correlation between the mean responses of two halves of trials.",
               (Use.QUALITY, Role.OF_RECORDING)),
        Column("whisker_rms_deg", "Whisker movement after", "°",
               "The root mean square of the whisker's angle after the stimulus.",
               (Role.OF_RECORDING, Role.OF_SINGLE_TRIALS)),
        Column("whisker_baseline_rms_deg", "Whisker movement before", "°", "The same before the stimulus.",
               (Role.OF_RECORDING, Role.OF_SINGLE_TRIALS)),
        Column("whisker_power_db", "Whisker power", "dB", "The change of the whisker's power from baseline.",
               (Role.OF_RECORDING,)),
    ),
    *used_as(
        (Use.COMPARED, Role.PER_BAND),
        Column("power_<band>_db", "Power, <band>", "dB",
               "The significant change of power from baseline in the <band> band."),
        Column("itpc_drop_<band>_s", "End of phase locking, <band>", "s",
               "The ITPC drop time in the <band> band."),
        Column("degree_early_<band>", "Early connectivity, <band>", "",
               "The early degree in the <band> band."),
        Column("degree_late_<band>", "Late connectivity, <band>", "", "The late degree in the <band> band."),
    ),
    *used_as(
        Role.BESIDE,
        Column("pcist_sham", "PCIst of shams", "",
               "The mean PCIst of averages that hold the noise and no response.", (Role.OF_RECORDING,)),
        Column("pcist_p", "p of PCIst", "", "The p of PCIst against its shams.", (Role.OF_RECORDING,)),
        Column("pcist_full_sham", "PCIst of shams, full window", "",
               "The shams' mean PCIst in the full window.", (Role.OF_RECORDING,)),
        Column("pcist_full_p", "p of PCIst, full window", "",
               "The p of the full window's PCIst against its shams.", (Role.OF_RECORDING,)),
        Column("degree_early_paper", "Early connectivity, paper's rule", "",
               "The early degree by the paper's rule."),
        Column("degree_late_paper", "Late connectivity, paper's rule", "",
               "The late degree by the paper's rule."),
        Column("whisker_rms_p", "p of the whisker's movement", "",
               "Wilcoxon's p over trials, of its RMS after against before.", (Role.OF_RECORDING,)),
        Column("degree_early_<band>_paper", "Early connectivity, <band>, paper's rule", "",
               "The same by the paper's rule."),
        Column("degree_late_<band>_paper", "Late connectivity, <band>, paper's rule", "",
               "The same by the paper's rule."),
    ),
    *used_as(
        Use.CONTROLLED,
        Column("hf_change_db", "Size of the high-frequency change", "dB",
               "The absolute change of fast power from baseline."),
        Column("itpc_peak", "Peak phase locking", "",
               "The highest inter-trial phase clustering (ITPC) above the baseline's."),
    ),
    # Which of these a dataset has follows from its settings; see `FieldColumns`.
    Column("gmfp_uv", "Global mean field power", "µV",
           "The SD of the mean response over channels, averaged over its window.", (Use.HEADLINE,)),
    Column("gmfp_peak_uv", "Global field power, peak", "µV", "Its largest value in that window."),
    Column("gmfp_latency_s", "Global field power, latency", "s", "The time of that value."),
    Column("gmfp_p", "p of the global field power", "", "Its p against shams.", (Use.QUALITY,)),
    Column("lmfp_uv", "Local mean field power", "µV",
           "The root mean square of the local channels, averaged over its window."),
    Column("lmfp_peak_uv", "Local field power, peak", "µV", "Its largest value in that window."),
    Column("lmfp_latency_s", "Local field power, latency", "s", "The time of that value."),
    Column("lmfp_p", "p of the local field power", "", "Its p against shams."),
    Column("peak_<name>_uv", "<name> amplitude", "µV",
           "The peak of a channel, or of the local channels' mean, in its window."),
    Column("peak_<name>_latency_s", "<name> latency", "s", "The time of that peak."),
    Column("peak_<name>_p", "p of peak <name>", "", "That peak's p against shams."),
    Column("peak_<name>_gmfp_uv", "<name> amplitude, global field", "µV",
           "The peak of the global field power in its window."),
    Column("peak_<name>_gmfp_latency_s", "<name> latency, global field", "s", "The time of that peak."),
    Column("peak_<name>_gmfp_p", "p of peak <name>, global field", "", "That peak's p against shams."),
    # The sheet's columns that presets use, and the keys of the other tables.
    Column("intensity", "Stimulus intensity", "", "The intensity, in the unit of your sheet."),
    Column("depth_mm", "Depth of stimulation", "mm",
           "The depth of the stimulating electrode, from the sheet."),
    Column("rostral_mm", "Rostral position of stimulation", "mm",
           "How far the stimulating electrode lies in front of bregma, from the sheet."),
    Column("layer", "Layer", "", "The cortical layer of the stimulating electrode, from the sheet."),
    Column("stimulus", "Stimulus", "", "The kind of stimulus, such as a pulse or a train, from the sheet."),
    Column("site", "Site", "", "Where the stimulus was given."),
    Column("electrical_stimulation_site", "Site", "",
           "Where the stimulus was given, from a BIDS events table."),
    Column("event_condition", "Condition by events", "",
           "Which of `evoked.conditions` the stimuli belong to, if the sheet has conditions too."),
    Column("comparison", "Comparison", "",
           "What is compared within the condition, or what it is compared with."),
    Column("session_similarity.first", "First recording", "", "One recording of the pair."),
    Column("session_similarity.second", "Second recording", "", "The other recording of the pair."),
    Column("response_differences.time_s", "Time", "s", "The time from the stimulus."),
    Column("response_differences.estimate", "Difference", "µV",
           "The second level's mean response less the first's."),
    Column("response_differences.p", "p, corrected", "", "The p, corrected over channels and times."),
    Column("response_tests.time_s", "Clearest moment", "s",
           "The time of the smallest p. The row's test is that of this moment, so its estimate tends to be "
           "too large."),
    Column("response_tests.start_s", "Significant from", "s", "The first time at which p is below 0.05."),
    Column("response_tests.stop_s", "Significant until", "s", "The last such time of the stretch."),
    Column("r", "Similarity", "r", "The correlation between the two mean responses."),
]  # fmt: skip
_TABLES = [
    ResultTable("channels", "Channels", "recording and channel"),
    ResultTable("condition_tests", "Tests of conditions", "comparison, measure and condition",
                "comparison measure condition n estimate test statistic p smallest_p reason ci_low ci_high "
                "p_paper n_first n_second"),
    ResultTable("pcist_time", "PCIst over time", "recording and sliding window"),
    ResultTable("pcist_time_means", "Mean PCIst over time", "condition and sliding window"),
    ResultTable("pcist_time_tests", "Tests of PCIst over time", "contrast and sliding window",
                "contrast first second start_s test statistic p smallest_p reason p_paper n_first n_second"),
    ResultTable("response_tests", "Tests of the mean responses",
                "contrast, channel and significant stretch, or channel without one",
                "contrast channel time_s start_s stop_s paired first second n_first n_second mean_first "
                "mean_second estimate p"),
    ResultTable("response_differences", "Differences of the mean responses", "contrast, channel and time",
                "contrast channel time_s n estimate statistic p"),
    ResultTable("subgroup_contrasts", "Contrasts in the subgroup", "contrast and main measure"),
    ResultTable("subgroup_contrast_values", "Subjects' values in the subgroup",
                "contrast, main measure, level and subject"),
    ResultTable("subgroup_contrast_densities", "Bootstrap distributions in the subgroup",
                "bin of a contrast's bootstrap distribution"),
    ResultTable("regions", "Means by region", "condition, region and measure"),
    ResultTable("session_similarity", "Similarity between sessions",
                "pair of recordings of one subject and condition"),
]  # fmt: skip
_METHODS = [
    Method("test", "approximate friedman", "Friedman's χ²",
           "Three or more regions or intensities were compared by Friedman's test, with the approximate p "
           "of the χ² distribution"),
    Method("test", "replicated friedman", "replicated Friedman",
           "Two conditions were compared over a series by the replicated Friedman test, which takes "
           "intensities as blocks, subjects as independent replicates, and its p from the χ² distribution"),
]  # fmt: skip

MEASURES = Glossary(_COLUMNS, _TABLES, shared=SHARED, methods=_METHODS)
