"""The figures of `states` in the order of the page."""

from collections.abc import Callable

from matplotlib.figure import Figure

from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing, Film
from hypnoflow.plot.style import VERMILION
from hypnoflow.states.figures import (
    artefacts,
    changes,
    channels,
    covariates,
    density,
    depth,
    dynamics,
    rotation,
    signals,
    space,
    spectra,
    walks,
)
from hypnoflow.states.figures.results import Results


def _about_states(draw: Callable[[Results], Figure | Film]) -> Callable[[Results], Figure | Film]:
    """Return a drawing that warns in the picture itself, if the data do not support discrete states."""

    def with_warning(results: Results) -> Figure | Film:
        drawn = draw(results)
        if not results.table("summary")["states_supported"].all():
            warning = "No discrete states: these clusters may be cuts through one cloud"
            if results.procedure == "paper":
                warning = "The dip test does not find several modes in every subject"
            (drawn.figure if isinstance(drawn, Film) else drawn).supxlabel(
                warning, color=VERMILION, fontsize=7
            )
        return drawn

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
        "Means over subjects: on maps with the nose at the top, or with their SEM along channels that have"
        " no places.",
        channels.by_condition,
    ),
    Drawing(
        "channel_contrasts",
        "Contrasts over the head",
        "Larger black dots mark the channels that are significant after the correction over channels.",
        channels.by_contrast,
    ),
    Drawing("regions", "Depth by region", "Mean ± SEM over subjects.", channels.by_region),
    Drawing(
        "power_spectrogram",
        "Spectrogram of the power",
        "Of one recording; artefacts are grey.",
        signals.power_spectrogram,
    ),
    Drawing(
        "spectrogram",
        "Spectrogram",
        "One recording's power, less its subject's mean at each frequency; artefacts are grey.",
        signals.spectrogram,
    ),
    Drawing("depth", "Depth of anaesthesia", "Of one recording; artefacts leave gaps.", depth.courses),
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
        "Up to an hour at one dose. Unless the settings choose other moments, those below are the clearest"
        " change in suppression, rise of gamma and switch from delta to theta, as far as the recording has"
        " them. Dots mark those that lie in the hour.",
        changes.transitions,
    ),
    Drawing(
        "variance",
        "Variance explained",
        "At right, a dot is a subject, and the test is against 50%.",
        space.variance,
    ),
    Drawing(
        "distances",
        "Own and shared components",
        "At left, mean ± SD over sets of random pairs of windows. At right, a dot is such a pair, from any"
        " subject.",
        space.distances,
    ),
    Drawing("loadings", "Loadings", "A line is a channel; up to five are named.", space.loadings),
    Drawing("pooled_density", "Density of all windows", "Empty bins are white.", density.pooled_density),
    Drawing(
        "density",
        "Occupancy and speed",
        "Red places are visited much and left slowly, green ones are crossed quickly, and yellow ones are "
        "both full and fast. Empty bins are white.",
        density.density_by_dose,
    ),
    Drawing(
        "subjects",
        "Each subject's density",
        "Our test takes the largest dip of any component within a dose; the paper's takes the component that "
        "is shown.",
        density.density_by_subject,
    ),
    Drawing("clusters", "The states", "A dot is a window.", _about_states(space.clusters)),
    Drawing(
        "clusters_film",
        "The states, turning",
        "A dot is a window.",
        _about_states(rotation.cloud_film),
        has_pdf=False,
    ),
    Drawing(
        "state_spectra",
        "Spectra of the states",
        "Each frequency's share of the power, in the windows nearest each centroid, in up to five channels.",
        _about_states(space.state_spectra),
    ),
    Drawing(
        "agreement",
        "Agreement between subjects",
        "At left, a dot is another subject, whose windows are sorted by the template's centroids. At "
        "right, the bands are 90% intervals from leaving out each template.",
        space.agreement,
    ),
    Drawing(
        "sequence",
        "States over time",
        "Stars are awake events, and windows without a state are white.",
        _about_states(signals.sequence),
    ),
    Drawing(
        "network",
        "The network of states",
        "Each state lies at its centroid, and wider arrows are likelier. In the matrix, a transition that "
        "never happened is white.",
        _about_states(dynamics.network),
    ),
    Drawing(
        "network_film",
        "The network, turning",
        "Wider arrows are likelier.",
        _about_states(rotation.network_film),
        has_pdf=False,
    ),
    Drawing(
        "subject_transitions",
        "Each subject's transitions",
        "A transition that never happened is white.",
        _about_states(dynamics.subject_transitions),
    ),
    Drawing(
        "dwelling",
        "Time in each state",
        "A colour is a state.",
        _about_states(dynamics.dwelling),
    ),
    Drawing(
        "walk",
        "Random walks to waking",
        "At the lowest dose. Above, a triangle is a subject's first waking.",
        walks.arrivals,
    ),
    Drawing("steps", "The walk's steps", "Differences of consecutive spectra.", walks.steps),
    Drawing(
        "step_density",
        "Distribution of the steps",
        "In their own leading components. One round cloud in each plane is what noise gives.",
        walks.step_density,
    ),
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
    *("distances", "pooled_density", "clusters_film", "network_film", "subject_transitions", "step_density"),
)


def drawings(results: Results) -> list[Drawing[Results]]:
    """Return the figures of what the settings ask for."""
    is_asked = dict.fromkeys(_OF_THE_SEARCH, results.has_search)
    is_asked |= {"regions": results.has_regions, "further_contrasts": bool(depth.further_columns(results))}
    return [one for one in DRAWINGS if is_asked.get(one.name, True)]
