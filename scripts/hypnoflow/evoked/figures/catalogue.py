"""The figures of `evoked` in the order of the page."""

from dataclasses import replace

from hypnoflow.evoked.figures import (
    baselines,
    complexity,
    differences,
    field,
    overview,
    relations,
    responses,
    slow,
    wavelets,
)
from hypnoflow.evoked.figures.overview import contrasts_of
from hypnoflow.evoked.figures.results import Results
from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing
from hypnoflow.study.procedure import Procedure

_ESTIMATES = "A dot is a subject. The mean difference has its interval (bar) and its bootstrap (grey)."
_OF_SERIES = "In black are the tests between intensities, and between conditions over all intensities."

DRAWINGS: list[Drawing[Results]] = [
    Drawing(
        "quality", "Trials and channels", "What preprocessing kept. A dot is a recording.", overview.quality
    ),
    Drawing("measures", "Main measures", "A dot is a recording.", overview.headline),
    Drawing("controls", "Controls", CONTROLS_CAPTION, overview.controls),
    Drawing("spontaneous", "Spontaneous EEG", "Before the stimulus.", responses.spontaneous),
    Drawing(
        "spectral_exponent",
        "Spectral exponent",
        _ESTIMATES,
        contrasts_of("spectral_exponent"),
    ),
    Drawing("responses", "Mean responses", "A line is a channel.", responses.butterflies),
    Drawing(
        "response_differences",
        "Where the mean responses differ",
        "Differences between the levels of the first six contrasts. Strong colours and black dots mark "
        "p < 0.05, corrected over channels and times. A line is a channel.",
        differences.over_channels_and_time,
    ),
    Drawing(
        "parts",
        "Responses by site or kind of stimulus",
        "One subject's first 12 recordings, as its events split them. A line is a channel.",
        responses.parts,
    ),
    Drawing(
        "field_power",
        "Mean field power and peaks",
        "The strength of the mean response over channels. A dot is a named peak (evoked.peaks).",
        field.courses,
    ),
    Drawing("field_contrasts", "Field power and peaks compared", _ESTIMATES, field.contrasts),
    Drawing(
        "topographies",
        "Responses in space",
        "Seen from above, front up. On a rat's skull, a cross marks bregma.",
        responses.topographies,
    ),
    Drawing(
        "components",
        "Components of PCIst",
        "Each is scaled to its own peak and labelled with its score.",
        complexity.components,
    ),
    Drawing(
        "pcist_time",
        "PCIst over time",
        "Mean ± SEM over subjects, in sliding windows.",
        complexity.over_time,
    ),
    Drawing(
        "pcist",
        "Perturbational complexity",
        _ESTIMATES,
        contrasts_of("pcist", "pcist_components", "pcist_transitions"),
    ),
    Drawing(
        "time_frequency",
        "Power and phase locking",
        "One channel: trials and their mean, then power and ITPC, 0 where not significant. The white line is "
        "the ITPC of the band on a scale of 0 to 1, and the orange one its drop time.",
        wavelets.time_frequency,
    ),
    Drawing(
        "channel_courses",
        "Every channel over time",
        "HF power and the band's ITPC, 0 where not significant.",
        wavelets.channels_over_time,
    ),
    Drawing("channel_maps", "Measures in space", "Means over subjects; front is up.", overview.channel_maps),
    Drawing(
        "off_period",
        "HF power and phase locking",
        _ESTIMATES,
        contrasts_of("hf_power_db", "itpc_drop_s"),
    ),
    Drawing(
        "off_timing",
        "The OFF period",
        "A dot is a recording: the mean over its channels that have one.",
        overview.off_timing,
    ),
    Drawing(
        "slow_trials",
        "The slow component in single trials",
        "One channel's first five trials, and the mean of all. The dot is the slow peak, and the shaded "
        "time is the OFF period.",
        slow.single_trials,
    ),
    Drawing(
        "slow_component",
        "The slow component",
        _ESTIMATES,
        contrasts_of("slow_peak_uv", "slow_latency_s", "lf_peak_db", "lf_itpc_latency_s"),
    ),
    Drawing(
        "slow_relations",
        "What the slow component goes with",
        "A dot is a subject. On the dotted line both are equal, which the tests in black ask.",
        relations.slow_relations,
    ),
    Drawing(
        "late_hf",
        "The late rise of HF power",
        _ESTIMATES,
        contrasts_of("late_hf_share", "late_hf_lag_s"),
    ),
    Drawing(
        "late_hf_lag",
        "When the late rise begins",
        "A dot is a subject, and p tests each condition against 0. Below 0, fast power rises while phases "
        "are still locked.",
        baselines.late_rise_lag,
    ),
    Drawing(
        "intensity_examples",
        "Weakest and strongest stimuli",
        "As for every channel over time.",
        relations.intensity_examples,
    ),
    Drawing(
        "intensity",
        "Stimulus intensity",
        "Mean ± SEM over subjects, with fits weighted by the SEM and tested over subjects. " + _OF_SERIES,
        relations.intensity,
    ),
    Drawing(
        "off_relations",
        "What the OFF period goes with",
        "A dot is a subject at one intensity; slopes are tested over subjects.",
        relations.off_relations,
    ),
    Drawing(
        "connectivity",
        "Connectivity",
        "The change of ISPC in the connected pairs, and each channel's degree.",
        wavelets.connectivity,
    ),
    Drawing(
        "degree",
        "Connectivity degree",
        _ESTIMATES,
        contrasts_of("degree_early", "degree_late"),
    ),
    Drawing(
        "degree_relations",
        "PCIst against degree",
        "A dot is a subject in one condition. The paper pools them; the other fit is within subjects.",
        relations.degree_relations,
    ),
    Drawing(
        "degree_regions",
        "Degree by region",
        "Mean ± SEM over subjects. The legend tests whether the regions differ, and the rows below compare "
        "two conditions in each region.",
        overview.degree_regions,
    ),
    Drawing("bands", "Measures by band", "Mean ± SEM over subjects.", overview.bands),
    Drawing(
        "covariate_examples",
        "The two ends of the covariate",
        "Mean responses at its lowest and highest value.",
        relations.covariate_examples,
    ),
    Drawing("covariates", "PCIst against the covariates", "A dot is a subject.", relations.covariates),
    Drawing(
        "covariate_responses",
        "Size and duration against the covariates",
        "A dot is a subject. A response lasts until its phase locking ends.",
        relations.covariate_responses,
    ),
    Drawing(
        "covariate_measures",
        "Other measures against the covariates",
        "A dot is a subject.",
        relations.covariate_measures,
    ),
    Drawing("subgroup", "Contrasts in a subgroup", _ESTIMATES, overview.subgroup),
    Drawing(
        "halves",
        "Halves of a recording",
        "The mean response of the earlier and of the later trials.",
        responses.halves,
    ),
    Drawing(
        "sessions",
        "Responses across sessions",
        "A dot is two sessions of one subject in one condition.",
        overview.between_sessions,
    ),
    Drawing(
        "whisker",
        "Whisker control",
        "Above are single trials and their mean. Below, a dot is a subject, and p tests the time after the "
        "stimulus against that before it (open dots). Trains (evoked.trains) are the positive control.",
        baselines.whisker_traces,
    ),
]
_PAPER_CAPTIONS = {
    "intensity": "Mean ± SEM over subjects, with fits weighted by the SEM and tested over the means. "
    + _OF_SERIES,
    "off_relations": "A dot is a subject at one intensity; slopes are tested over dots.",
    "connectivity": "The rise of ISPC in each pair that has one, and each channel's degree.",
    "degree_relations": "A dot is a subject in one condition; the slope is tested over all dots.",
}


def drawings_under(procedure: Procedure) -> list[Drawing[Results]]:
    """Return the figures, with captions that tell what this procedure did."""
    captions = _PAPER_CAPTIONS if procedure == "paper" else {}
    return [replace(one, caption=captions.get(one.name, one.caption)) for one in DRAWINGS]
