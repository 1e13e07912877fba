"""The figures of `burst` in the order of the page."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeVar

from matplotlib.figure import Figure

from hypnoflow.burst.figures import eeg, maps, runs, seeds, surfaces
from hypnoflow.burst.figures.results import Cohort
from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.censoring import Censoring
from hypnoflow.plot.censoring import CENSORING_CAPTION
from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing
from hypnoflow.plot.slices import DIRECTIONS_CAPTION

Item = TypeVar("Item")
_CORRECTED = "Significant means by TFCE, corrected for all voxels."
_CARPETS = "Carpet and components of each run"

OF_COHORT: list[Drawing[Cohort]] = [
    Drawing(
        "selection",
        "Asymmetry of each run",
        "A dot is a component.",
        runs.selection,
    ),
    Drawing("controls", "Each run against its surrogates", CONTROLS_CAPTION, runs.controls),
    Drawing(
        "eeg_model",
        "Bursts in EEG and BOLD",
        "One selected run. The model is the bursts, convolved with the haemodynamic response and filtered.",
        eeg.model,
    ),
    Drawing("eeg_lags", "The component against the EEG", "A line or dot is a run.", eeg.lags),
    Drawing(
        "two_regressors",
        "One run's map from either regressor",
        "The upper two rows are not thresholded. All share one scale, which is stretched around 0.",
        eeg.two_regressors,
    ),
    Drawing(
        "group_map",
        "The group's burst-suppression map",
        f"{_CORRECTED} Lines outline the seeds, or else the regions of an atlas. {DIRECTIONS_CAPTION}",
        lambda one: maps.on_slices(maps.component_rows(one)),
    ),
    Drawing(
        "group_surface",
        "The map on the surface",
        f"Grey has no value, and lines outline the seeds. {DIRECTIONS_CAPTION}",
        lambda one: maps.on_surfaces(maps.component_rows(one)),
    ),
    Drawing("areas", "Areas of the atlas", "The views are those of the map on the surface.", surfaces.areas),
    Drawing(
        "subcortex",
        "Deep structures",
        "The map, and below it the structures that it outlines.",
        maps.subcortex,
    ),
    Drawing("involvement", "Regions that take part", _CORRECTED, maps.involvement),
    Drawing(
        "tsnr",
        "Temporal signal-to-noise ratio",
        "Before preprocessing; the mean of all runs.",
        lambda one: maps.on_slices(maps.tsnr_rows(one), "tSNR"),
    ),
    Drawing(
        "seeds",
        "The seeds against each other",
        "Mean ± SEM over the selected runs; a dot is a run.",
        lambda one: seeds.against_each_other([one]),
    ),
    Drawing(
        "seed_maps",
        "Maps of the seeds",
        _CORRECTED,
        lambda one: maps.on_slices(maps.seed_rows(one)),
    ),
    Drawing(
        "seed_surfaces",
        "Maps of the seeds on the surface",
        _CORRECTED,
        lambda one: maps.on_surfaces(maps.seed_rows(one)),
    ),
    Drawing("dose_traces", "The seeds at each dose", "One subject.", seeds.dose_traces),
    Drawing(
        "doses",
        "Across doses",
        "Subjects who burst at the highest only, as dots. Beside them are the"
        " least-squares means with their t intervals. Pairs of"
        " doses have Tukey's p.",
        seeds.doses,
    ),
    Drawing(
        "time_scales",
        "Time scales",
        "Selected runs; dashes mark the band.",
        lambda one: seeds.time_scales([one]),
    ),
    Drawing(
        "line_profile",
        "Along a line",
        "One selected run. Dashes mark a burst of median length in its EEG, if it has one.",
        runs.line_profile,
    ),
    Drawing("contrasts", "Contrasts", "A dot is a subject, over all of its runs.", runs.contrasts),
]


def of_runs(cohort: Cohort) -> Iterator[Drawing[Cohort]]:
    """Yield the carpet plot and the checks of each run that has the arrays for them."""
    role_of = {}
    for role, title, find in (
        ("selected_run", "A selected run", Cohort.example),
        ("symmetric_run", "A run without an asymmetric component", Cohort.symmetric_example),
    ):
        try:
            role_of[find(cohort)] = role
        except UnavailableError:  # this entry will give the reason
            yield Drawing(role, title, "", partial(_carpet_of, find), _CARPETS, role=role)
    for folder in sorted((cohort.maps / "runs").iterdir()):
        name, arrays = folder.name, cohort.arrays(folder.name)
        if "carpet" in arrays:
            caption = "Voxels by their correlation with the mean."
            draw = partial(runs.carpet, recording=name)
            yield Drawing(
                f"run_{name}", cohort.title(name), caption, draw, _CARPETS, role=role_of.get(name, "")
            )
        if "check_bold" in arrays:
            caption = "The outline is the template's brain mask, which every row should fill."
            draw = partial(runs.alignment, recording=name)
            yield Drawing(
                f"check_{name}", cohort.title(name), caption, draw, "Registration and motion of each run"
            )
        if Censoring.from_arrays(arrays):
            draw = partial(runs.censored, recording=name)
            yield Drawing(
                f"censor_{name}", cohort.title(name), CENSORING_CAPTION, draw, "Censored volumes of each run"
            )


def _carpet_of(find: Callable[[Cohort], str], cohort: Cohort) -> Figure:
    return runs.carpet(cohort, find(cohort))


def _significant_row(cohort: Cohort) -> list[maps.Row]:
    return [maps.Row(cohort, "Significant", cohort.image("component_thresholded"))]


def _gather(cohorts: list[Cohort], take: Callable[[Cohort], list[Item]]) -> list[Item]:
    """Join the lists that `take` returns for the cohorts, skipping those for which it is unavailable.

    Raise UnavailableError if fewer than two cohorts are left.
    """
    found = []
    for cohort in cohorts:
        with suppress(UnavailableError):
            found.append(take(cohort))
    if len(found) < 2:
        raise UnavailableError("fewer than two datasets have it; their own sections say why")
    return [item for items in found for item in items]


def _cohort_rows(
    cohorts: list[Cohort], take: Callable[[Cohort], list[maps.Row]], *, with_title: bool = False
) -> list[maps.Row]:
    """Gather the cohorts' rows of maps, and title each with its cohort's label."""
    return [
        row._replace(title=f"{row.cohort.label}: {row.title}" if with_title else row.cohort.label)
        for row in _gather(cohorts, take)
    ]


def _with_seeds(cohort: Cohort) -> list[Cohort]:
    """Return the cohort in a list if it has measured seeds and selected runs, or else an empty list."""
    return [cohort] if cohort.measured_seeds and len(cohort.selected) else []


ACROSS: list[Drawing[list[Cohort]]] = [
    Drawing(
        "seeds",
        "The seeds in each cohort",
        "As in each dataset's section.",
        lambda all_: seeds.against_each_other(_gather(all_, _with_seeds)),
    ),
    Drawing(
        "seed_maps",
        "Maps of the seeds",
        _CORRECTED,
        lambda all_: maps.on_slices(_cohort_rows(all_, maps.seed_rows, with_title=True)),
    ),
    Drawing(
        "significant_maps",
        "Significant burst-suppression maps",
        _CORRECTED,
        lambda all_: maps.on_slices(_cohort_rows(all_, _significant_row)),
    ),
    Drawing(
        "group_maps",
        "Burst-suppression maps",
        "Not thresholded.",
        lambda all_: maps.on_slices(_cohort_rows(all_, lambda one: maps.component_rows(one)[-1:])),
    ),
    Drawing(
        "tsnr",
        "Temporal signal-to-noise ratio",
        "Each has its own scale.",
        lambda all_: maps.on_slices(_cohort_rows(all_, maps.tsnr_rows), "tSNR"),
    ),
    Drawing(
        "time_scales",
        "Time scales",
        "Dashes mark each band.",
        lambda all_: seeds.time_scales(_gather(all_, _with_seeds)),
    ),
]
