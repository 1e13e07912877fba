"""The figures of `states` in the order of the page. Captions name the panels of Hudson et al. 2014."""

from collections.abc import Callable

from matplotlib.figure import Figure

from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing
from hypnoflow.plot.style import VERMILION
from hypnoflow.states.figures import artefacts, channels, covariates, depth, dynamics, signals, space, spectra
from hypnoflow.states.figures.results import Results


def _about_states(draw: Callable[[Results], Figure]) -> Callable[[Results], Figure]:
    """Return a drawing that warns in the picture itself, if the data do not support discrete states."""

    def with_warning(results: Results) -> Figure:
        figure = draw(results)
        if not results.table("summary")["states_supported"].all():
            warning = "No discrete states: these clusters may be cuts through one cloud"
            if results.procedure == "paper":
                warning = "The dip test does not find several modes in every subject"
            figure.supxlabel(warning, color=VERMILION)
        return figure

    return with_warning


DRAWINGS: list[Drawing[Results]] = [
    Drawing("controls", "Are there discrete states?", CONTROLS_CAPTION, space.controls),
    Drawing(
        "spectra",
        "Spectra by condition",
        "Mean ± SEM over subjects. Red dots mark the differences that are significant after the correction "
        "over frequencies.",
        spectra.by_condition,
    ),
    Drawing(
        "channels",
        "Depth over the head",
        "Means over subjects: on maps with the nose at the top, or along channels that have no places.",
        channels.by_condition,
    ),
    Drawing(
        "channel_contrasts",
        "Contrasts over the head",
        "Black dots mark the channels that are significant after the correction over channels.",
        channels.by_contrast,
    ),
    Drawing("regions", "Depth by region", "Mean ± SEM over subjects.", channels.by_region),
    Drawing(
        "power_spectrogram",
        "Spectrogram of the power",
        "Of the longest recording; artefacts are grey.",
        signals.power_spectrogram,
    ),
    Drawing(
        "spectrogram",
        "Spectrogram",
        "The longest recording's power, less its subject's mean at each frequency; artefacts are grey.",
        signals.spectrogram,
    ),
    Drawing(
        "depth", "Depth of anaesthesia", "Of the longest recording; artefacts leave gaps.", depth.courses
    ),
    Drawing(
        "artefacts",
        "Windows left out",
        "By recording, condition and cause. Artefacts often take more of one condition than of another.",
        artefacts.lost_windows,
    ),
    Drawing(
        "depth_example",
        "How depth is measured",
        "In one window; suppressed stretches are shaded.",
        depth.example,
    ),
    Drawing(
        "depth_levels",
        "Depth by condition and dose",
        "A line is a subject; mean ± SEM over subjects.",
        depth.levels,
    ),
    Drawing(
        "covariates",
        "What follows the dose and the covariates",
        "A dot is a subject, a bar their mean, and a cross the mean with other subjects' covariates. "
        "Each p is adjusted for the false discovery rate.",
        covariates.associations,
    ),
    Drawing(
        "transitions",
        "Abrupt changes",
        "Where a recording's spectrum changes most (paper: S3).",
        signals.transitions,
    ),
    Drawing(
        "variance",
        "Variance explained",
        "At right, a dot is a subject, and the test is against 50% (paper: 3A, S4).",
        space.variance,
    ),
    Drawing("loadings", "Loadings", "A line is a channel.", space.loadings),
    Drawing(
        "density",
        "Occupancy and speed",
        "In bins of the first two components (paper: 3B, S8).",
        space.density_by_dose,
    ),
    Drawing(
        "subjects",
        "Each subject's density",
        "Our test takes the largest dip of any component within a dose; the paper's takes the component that "
        "is shown (paper: S5A, S5B).",
        space.density_by_subject,
    ),
    Drawing("clusters", "The states", "A dot is a window (paper: 3C).", _about_states(space.clusters)),
    Drawing(
        "state_spectra",
        "Spectra of the states",
        "Each frequency's share of the power, in the windows nearest each centroid (paper: 4).",
        _about_states(space.state_spectra),
    ),
    Drawing(
        "agreement",
        "Agreement between subjects",
        "The lines are chance and the best random labelling; bands are jackknifed (paper: S5C, S6).",
        space.agreement,
    ),
    Drawing(
        "sequence", "States over time", "Stars are awake events (paper: 4).", _about_states(signals.sequence)
    ),
    Drawing(
        "network",
        "The network of states",
        "Wider arrows are likelier (paper: 4C, S9).",
        _about_states(dynamics.network),
    ),
    Drawing(
        "dwelling",
        "Time in each state",
        "A colour is a state (paper: S7).",
        _about_states(dynamics.dwelling),
    ),
    Drawing("walk", "Random walks to the awake state", "At the lowest dose (paper: 1D).", dynamics.arrivals),
    Drawing("steps", "The walk's steps", "Differences of consecutive spectra (paper: S2).", dynamics.steps),
    Drawing("respiration", "Breathing", "From the ECG; a dot is a subject.", signals.respiration),
    Drawing("contrasts", "Contrasts", "A dot is a subject.", dynamics.contrasts),
    Drawing("depth_contrasts", "Contrasts of depth", "A dot is a subject.", depth.contrasts),
    Drawing(
        "further_contrasts",
        "Contrasts of the further measures",
        "A dot is a subject.",
        depth.further_contrasts,
    ),
]
_OF_THE_SEARCH = (
    *("controls", "transitions", "variance", "loadings", "density", "subjects", "clusters", "state_spectra"),
    *("agreement", "sequence", "network", "dwelling", "walk", "steps", "contrasts"),
)


def drawings(results: Results) -> list[Drawing[Results]]:
    """Return the figures of what the settings ask for."""
    is_asked = dict.fromkeys(_OF_THE_SEARCH, results.has_search)
    is_asked |= {"regions": results.has_regions, "further_contrasts": bool(depth.further_columns(results))}
    return [one for one in DRAWINGS if is_asked.get(one.name, True)]
