"""The figures of `waves` in the order of the page. Captions name the panels of Gu et al. 2020."""

from dataclasses import replace

from hypnoflow.plot.censoring import CENSORING_CAPTION
from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing
from hypnoflow.waves.figures import anatomy, counts, graphs, profiles, variants
from hypnoflow.waves.figures.results import Results

DRAWINGS: list[Drawing[Results]] = [
    Drawing(
        "profile",
        "The principal delay profile",
        "The second p also asks that waves travel along the reference map (paper: 2C, 2D, 3A).",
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
        "Grey lines are troughs (paper: 1B, 2A).",
        graphs.of_a_run,
    ),
    Drawing(
        "events",
        "Single waves",
        "That run's clearest; dots are the bins' peaks (paper: 1C, 3B).",
        graphs.single_events,
    ),
    Drawing(
        "distributions",
        "Segments along each direction",
        "Control directions are grey. The band is the median limit of lag-free surrogates (paper: 1D, 3C).",
        counts.distributions,
    ),
    Drawing(
        "averages",
        "Average waves",
        "Maps are 0 where FDR q is 0.05 or more (paper: 2E, 3D).",
        graphs.averages,
    ),
    Drawing("animation", "Average waves in motion", "Not thresholded.", graphs.film),
    Drawing(
        "bands",
        "The profile in each band",
        "Maps are the first subject's. Bars are |r| of the runs' own profiles, mean ± SEM (paper: 4).",
        profiles.bands,
    ),
    *anatomy.DRAWINGS,
    Drawing(
        "arousal",
        "Waves and arousal",
        "A dot is a run; p is from permuting subjects (paper: 7).",
        counts.arousal,
    ),
    Drawing(
        "filters",
        "The profile with other filters",
        "r is with the main profile. Smoothing and filtering are linear, so with their order swapped they "
        "give the main profile itself. Parcels are never smoothed.",
        variants.filters,
    ),
    Drawing("contrasts", "Contrasts", "A dot is a subject.", counts.contrasts),
    Drawing(
        "two_axes", "Two planted axes (simulated)", "This uses no recording (paper: 2B).", profiles.two_axes
    ),
]
_CAPTIONS_AS_PAPER = {
    "profile": "Its p takes all positions as independent (paper: 2C, 2D, 3A).",
    "distributions": "Control directions are grey. The band is the limit that they set (paper: 1D, 3C).",
    "bands": "Bars are |r| of the runs' own profiles, mean ± SEM, with p against the main band (paper: 4).",
    "arousal": "A dot is a run, and a bar their mean; p is from permuting runs (paper: 7).",
}


def drawings_for(results: Results) -> list[Drawing[Results]]:
    """Return the figures that apply. Where each subject has a layout, `profile` already shows its own."""
    applies = {"censoring": results.is_censored, "subjects": not any(results.layouts.values())}
    captions = _CAPTIONS_AS_PAPER if results.procedure == "paper" else {}
    return [
        replace(one, caption=captions.get(one.name, one.caption))
        for one in DRAWINGS
        if applies.get(one.name, True)
    ]
