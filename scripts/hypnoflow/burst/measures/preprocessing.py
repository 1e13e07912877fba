"""A run as the measures need it: the brain's voxels over time, filtered and smoothed."""

from dataclasses import dataclass

import numpy as np

from hypnoflow.burst.asymmetry import means_and_spreads
from hypnoflow.burst.plan.masks import Masks
from hypnoflow.burst.plan.runs import Timeline
from hypnoflow.burst.plan.settings import FeatureSettings
from hypnoflow.burst.resampling import smooth_within
from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.nuisance import project_onto
from hypnoflow.dsp.volumes import Grid, unmasked
from hypnoflow.io.images import Run


@dataclass(frozen=True)
class CleanRun:
    """A run's brain voxels over time, filtered and smoothed."""

    series: np.ndarray
    """The voxels of `valid` × volumes."""
    valid: np.ndarray
    grid: Grid
    masks: Masks
    timeline: Timeline
    tsnr: np.ndarray
    """The temporal SNR before filtering and smoothing."""


def load_clean(
    bold: Run, masks: Masks, timeline: Timeline, settings: FeatureSettings, notes: Notes
) -> CleanRun:
    """Read a run's usable volumes within the brain, and filter and smooth them."""
    series = bold.series(masks.brain, None if settings.preprocess == "full" else timeline.span)
    if len(timeline.volumes) < len(timeline.span):
        series = series[:, timeline.volumes - timeline.span.start]
    means, spreads = means_and_spreads(series)
    varies = spreads > 0
    if not varies.any():
        raise ExcludedError("every voxel of the brain is constant or missing")
    if not varies.all():
        notes.notice("voxels that are constant, missing or out of view are left out; see n_invalid_voxels")
        for values in series.T:  # in place, as a copy would double the job's memory
            values[: varies.sum()] = values[varies]
        series = series[: varies.sum()]
    valid = unmasked(varies, masks.brain, 0) > 0
    if settings.preprocess != "none":
        project_onto(series, timeline.basis)
        if settings.fwhm:
            if settings.fwhm * settings.voxel_scale < bold.grid.voxel_mm.min() / 2:
                notes.notice("burst.fwhm is under half a voxel; for enlarged images set burst.voxel_scale")
            smooth_within(series, valid, bold.grid.voxel_mm, settings.fwhm * settings.voxel_scale)
    return CleanRun(
        series, valid, bold.grid, masks, timeline, unmasked(means[varies] / spreads[varies], valid)
    )
