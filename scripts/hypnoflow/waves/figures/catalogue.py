"""The figures of `waves` in the order of the page."""

from contextlib import suppress
from dataclasses import replace

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.censoring import CENSORING_CAPTION
from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing
from hypnoflow.waves.figures import anatomy, arousal, bands, checks, counts, films, graphs, profiles, variants
from hypnoflow.waves.figures.results import Results

_FILM = "The wave that the figure of single waves shows."
DRAWINGS: list[Drawing[Results]] = [
    Drawing(
        "profile",
        "The principal delay profile",
        "Blue places lead a bottom-up wave. A p given travel also asks that waves follow the reference map.",
        profiles.principal,
    ),
    Drawing("controls", "Waves against lag-free surrogates", CONTROLS_CAPTION, counts.controls),
    Drawing(
        "mean_lag",
        "The mean lag",
        "From the global peak, over all global segments. Opposite waves cancel. p is from sign flips.",
        profiles.mean_lag,
    ),
    Drawing(
        "subjects",
        "Each subject's own profile",
        "The first 20 subjects. |r| is with the profile of the other half of the subjects.",
        profiles.subjects,
    ),
    Drawing("censoring", "The most censored run", CENSORING_CAPTION, counts.censoring),
    Drawing(
        "time_position",
        "Time–position graphs of a run",
        "The stretch with the most waves, so it is not a typical one. Grey lines are troughs.",
        graphs.of_a_run,
    ),
    Drawing(
        "events",
        "Single waves",
        "That run's clearest. Dots are the bins' peaks, with their regression line. Time is from the global "
        "peak. A surface is the left hemisphere, seen from the side and from the middle.",
        graphs.single_events,
    ),
    Drawing("bottom_up_film", "A single wave along the profile", _FILM, films.single_wave("forward")),
    Drawing("top_down_film", "A single wave against the profile", _FILM, films.single_wave("backward")),
    Drawing(
        "distributions",
        "Segments along each direction",
        "The band is the median limit of lag-free surrogates. Control directions are grey, and the "
        "Kolmogorov–Smirnov (K–S) test holds each against the first panel.",
        counts.distributions,
    ),
    Drawing(
        "averages",
        "Average waves",
        "Maps are 0 where the false discovery rate is 5% or more.",
        graphs.averages,
    ),
    Drawing("animation", "Average waves in motion", "Not thresholded.", films.film),
    Drawing(
        "bands",
        "The profile in each band",
        "Bars are mean ± SEM. A run's own profile follows its band's covariance even without waves, so "
        "tests.tsv also compares the bands by their waves.",
        bands.bands,
    ),
    Drawing(
        "subject_bands",
        "Each band's profile in each subject",
        "The first 8 subjects. Grey electrodes have no value.",
        bands.of_subjects,
    ),
    Drawing(
        "rotations",
        "The profile and its rotated controls",
        "Each run has a rotation of its own. These are those of each subject's first three runs.",
        bands.rotations,
    ),
    *anatomy.DRAWINGS,
    Drawing(
        "arousal",
        "Waves and arousal",
        "A dot is a run. A bar pools a level's counts, ± its jackknife standard error over subjects. Each p "
        "is from permuting subjects, and is not corrected for the others.",
        arousal.arousal,
    ),
    Drawing(
        "further_profiles",
        "The components of the delays",
        "Where each subject has its own, the share of variance is their mean.",
        profiles.further_components,
    ),
    Drawing(
        "replication",
        "The profile in halves of each session",
        "The subjects are split at random, and r is between the two halves.",
        profiles.replication,
    ),
    Drawing("other_maps", "The profile against other maps", "A dot is a position.", profiles.other_maps),
    Drawing(
        "global_peaks",
        "Global peaks and delays against chance",
        "Each position, or bin of a dense map, is shifted in time on its own. The limit is the runs' median.",
        checks.global_peaks,
    ),
    Drawing(
        "filter_phase",
        "What the temporal filter does to a test signal",
        "This uses no recording, only a run's length and time step.",
        checks.filter_phase,
    ),
    Drawing(
        "filters",
        "The profile with other filters",
        "r is with the main profile. Smoothing and filtering are linear, so with their order swapped they "
        "give the main profile itself. Parcels are never smoothed.",
        variants.filters,
    ),
    Drawing("contrasts", "Contrasts", "A dot is a subject.", counts.contrasts),
    Drawing("two_axes", "Two planted axes (simulated)", "This uses no recording.", checks.two_axes),
]
_CAPTIONS_AS_PAPER = {
    "profile": "Blue places lead a bottom-up wave. The p takes all positions as independent.",
    "distributions": "Control directions are grey, and the band is the limit that they set. The "
    "Kolmogorov–Smirnov (K–S) test holds each against the reference map in fMRI, or else the profile.",
    "bands": "Bars are mean ± SEM.",
    "arousal": "A dot is a run, and a bar their mean ± SEM. Each p is from permuting runs.",
}


def drawings_for(results: Results) -> list[Drawing[Results]]:
    """Return the figures that apply. Where each subject has a layout, `profile` already shows its own."""
    applies = {"censoring": results.is_censored}
    applies |= dict.fromkeys(("subjects", "replication"), not any(results.layouts.values()))
    applies |= dict.fromkeys(("subject_bands", "rotations"), not results.is_bold)
    applies |= dict.fromkeys(anatomy.ONLY_OF_BOLD, results.is_bold)
    with suppress(UnavailableError):
        results.canvases  # noqa: B018  # rendered here, the surfaces are shared by the workers that draw
    captions = _CAPTIONS_AS_PAPER if results.procedure == "paper" else {}
    return [
        replace(one, caption=captions.get(one.name, one.caption))
        for one in DRAWINGS
        if applies.get(one.name, True)
    ]
