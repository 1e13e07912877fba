"""The methods of `states`, in words."""

from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.study.analysis import Methods
from hypnoflow.study.prose import between, paragraph, series

_REFERENCES = (
    "Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111",
    "Hartigan and Hartigan 1985, Annals of Statistics 13:70",
)


def describe(settings: StatesSettings) -> Methods:
    """Return the methods paragraph for these settings, with its references."""
    outliers, walk, (fewest, most) = settings.outlier_db, settings.walk, settings.k
    k = (
        f"{most} states"
        if fewest == most
        else f"{fewest} to {most} states, of which the best silhouette was kept"
    )
    shortest_s = settings.window if settings.shortest_visit is None else settings.shortest_visit
    text = paragraph(
        "Spectral states were sought after Hudson et al. (2014).",
        f"Spectra of {series(settings.channels or ['all brain channels'])} came",
        f"from {settings.tapers} tapers on",
        f"windows of {settings.window:g} s, every {settings.step:g} s, at up to {settings.n_frequencies}",
        f"frequencies from {between(settings.frequencies, 'Hz')}.",
        settings.artifacts and "Windows with dropouts or clipping were left out.",
        "Each spectrum was taken as a share of its total, in dB, less the subject's mean.",
        outliers
        and f"Windows beyond {outliers.pca:g} dB were left out of the PCA, and "
        f"beyond {outliers.cluster:g} dB",
        outliers and "out of the clustering.",
        outliers and outliers.brief and "That applied to brief deviations only, and not to lasting ones.",
        f"k-means with {settings.n_starts} starts cut {settings.components} principal components into {k}.",
        "Modes were tested within each dose, by the largest dip over the components (Hartigan and Hartigan",
        f"1985) against {settings.n_dip_surrogates} surrogates with random phases,",
        f"whose dips were raised by {settings.dip_margin:.0%}.",
        shortest_s > 0 and f"Visits shorter than {shortest_s:g} s were not counted.",
        "Transitions of at least",
        f"{settings.edge_probability:g} a second formed the network.",
        walk
        and f"Given doses, {walk.n_walkers} random walks took up to "
        f"{walk.max_steps} observed steps towards waking.",
    )
    return Methods(text, _REFERENCES)
