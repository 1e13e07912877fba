"""The figures of `evoked` in the order of the page. Captions name the panels of Arena et al. 2021."""

from dataclasses import replace

from hypnoflow.evoked.figures import complexity, differences, field, overview, relations, responses, wavelets
from hypnoflow.evoked.figures.overview import contrasts_of
from hypnoflow.evoked.figures.results import Results
from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing
from hypnoflow.study.procedure import Procedure

_ESTIMATES = "A dot is a subject. The mean difference has its interval (bar) and its bootstrap (grey)."
_IN_TABLE = "The tests between conditions are in condition_tests.tsv."

DRAWINGS: list[Drawing[Results]] = [
    Drawing(
        "quality", "Trials and channels", "What preprocessing kept. A dot is a recording.", overview.quality
    ),
    Drawing("measures", "Main measures", "A dot is a recording.", overview.headline),
    Drawing("controls", "Controls", CONTROLS_CAPTION, overview.controls),
    Drawing("spontaneous", "Spontaneous EEG", "Before the stimulus (paper: 1B, 4B).", responses.spontaneous),
    Drawing(
        "spectral_exponent",
        "Spectral exponent",
        f"{_ESTIMATES} (Paper: 1B, 4B.)",
        contrasts_of("spectral_exponent"),
    ),
    Drawing("responses", "Mean responses", "A line is a channel (paper: 1C).", responses.butterflies),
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
        "topographies", "Responses in space", "Seen from above, front up (paper: 1D).", responses.topographies
    ),
    Drawing(
        "components",
        "Components of PCIst",
        "Each is scaled to its own peak and labelled with its score (paper: 1E).",
        complexity.components,
    ),
    Drawing(
        "pcist_time",
        "PCIst over time",
        "Mean ± SEM over subjects, in sliding windows (paper: 1F, 4C).",
        complexity.over_time,
    ),
    Drawing(
        "pcist",
        "Perturbational complexity",
        f"{_ESTIMATES} (Paper: 1F–H, 4C–E.)",
        contrasts_of("pcist", "pcist_components", "pcist_transitions"),
    ),
    Drawing(
        "time_frequency",
        "Power and phase locking",
        "One channel: trials and their mean, then power and ITPC, 0 where not significant. The white line is "
        "the ITPC of the band on a scale of 0 to 1, and the orange one its drop time (paper: 2A).",
        wavelets.time_frequency,
    ),
    Drawing(
        "channel_courses",
        "Every channel over time",
        "HF power and the band's ITPC, 0 where not significant (paper: 2B, 4A, 5A).",
        wavelets.channels_over_time,
    ),
    Drawing("channel_maps", "Measures in space", "Means over subjects; front is up.", overview.channel_maps),
    Drawing(
        "off_period",
        "HF power and phase locking",
        f"{_ESTIMATES} (Paper: 2C, 2D, 4F, 4G.)",
        contrasts_of("hf_power_db", "itpc_drop_s"),
    ),
    Drawing(
        "off_timing",
        "The OFF period",
        "A dot is a recording: the mean over its channels that have one (paper: 2-1, 2-3, 4-1).",
        overview.off_timing,
    ),
    Drawing(
        "slow_component",
        "The slow component",
        f"{_ESTIMATES} (Paper: 2-2.)",
        contrasts_of("slow_peak_uv", "slow_latency_s", "lf_peak_db", "lf_itpc_latency_s"),
    ),
    Drawing(
        "slow_relations",
        "What the slow component goes with",
        "A dot is a subject (paper: 2-1, 2-2).",
        relations.slow_relations,
    ),
    Drawing(
        "late_hf",
        "The late rise of HF power",
        f"{_ESTIMATES} (Paper: 4H, 4I.)",
        contrasts_of("late_hf_share", "late_hf_lag_s"),
    ),
    Drawing(
        "intensity_examples",
        "Weakest and strongest stimuli",
        "As for every channel over time (paper: 3A).",
        relations.intensity_examples,
    ),
    Drawing(
        "intensity",
        "Stimulus intensity",
        "Mean ± SEM over subjects, with fits weighted by the SEM and tested over subjects "
        f"(paper: 3B, 3C, 3-2). {_IN_TABLE}",
        relations.intensity,
    ),
    Drawing(
        "off_relations",
        "What the OFF period goes with",
        "A dot is a subject at one intensity; slopes are tested over subjects (paper: 3D, 3E, 3-1).",
        relations.off_relations,
    ),
    Drawing(
        "connectivity",
        "Connectivity",
        "The change of ISPC in the connected pairs, and each channel's degree (paper: 5A).",
        wavelets.connectivity,
    ),
    Drawing(
        "degree",
        "Connectivity degree",
        f"{_ESTIMATES} (Paper: 5B, 5C, 5-1.)",
        contrasts_of("degree_early", "degree_late"),
    ),
    Drawing(
        "degree_relations",
        "PCIst against degree",
        "A dot is a subject in one condition. The paper pools them (5D); the other fit is within subjects.",
        relations.degree_relations,
    ),
    Drawing(
        "degree_regions",
        "Degree by region",
        f"Mean ± SEM over subjects; p tests whether the regions differ (paper: 5E). {_IN_TABLE}",
        overview.degree_regions,
    ),
    Drawing("bands", "Measures by band", "Mean ± SEM over subjects (paper: 5-2).", overview.bands),
    Drawing(
        "covariate_examples",
        "The two ends of the covariate",
        "Mean responses at its lowest and highest value (paper: 6A).",
        relations.covariate_examples,
    ),
    Drawing(
        "covariates", "Covariates", "A dot is a subject (paper: 6B, 1-3, 6-1, 6-2).", relations.covariates
    ),
    Drawing(
        "halves",
        "Halves of a recording",
        "The mean response of the earlier and of the later trials (paper: 1-2).",
        responses.halves,
    ),
    Drawing(
        "sessions",
        "Responses across sessions",
        "A dot is two sessions of one subject in one condition (paper: 1-2).",
        overview.between_sessions,
    ),
    Drawing(
        "whisker",
        "Whisker control",
        "Single trials and their mean, with the RMS before and after the stimulus (paper: 1-1).",
        responses.whisker_traces,
    ),
]
_PAPER_CAPTIONS = {
    "intensity": "Mean ± SEM over subjects, with fits weighted by the SEM and tested over the means "
    f"(paper: 3B, 3C, 3-2). {_IN_TABLE}",
    "off_relations": "A dot is a subject at one intensity; slopes are tested over dots (paper: 3D, 3E, 3-1).",
    "connectivity": "The rise of ISPC in each pair that has one, and each channel's degree (paper: 5A).",
    "degree_relations": "A dot is a subject in one condition; the slope is tested over all dots (paper: 5D).",
}


def drawings_under(procedure: Procedure) -> list[Drawing[Results]]:
    """Return the figures, with captions that tell what this procedure did."""
    captions = _PAPER_CAPTIONS if procedure == "paper" else {}
    return [replace(one, caption=captions.get(one.name, one.caption)) for one in DRAWINGS]
