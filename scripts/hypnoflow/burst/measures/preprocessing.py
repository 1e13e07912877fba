"""A run as the measures need it: the brain's voxels over time, filtered and smoothed."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hypnoflow.burst.asymmetry import means_and_spreads
from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.masks import require_same_space
from hypnoflow.burst.plan.rows import SheetRow
from hypnoflow.burst.plan.settings import FeatureSettings
from hypnoflow.burst.resampling import smooth_within
from hypnoflow.core.errors import ExcludedError, InputError, UnavailableError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.dsp.nuisance import keep_only, kept_basis
from hypnoflow.dsp.volumes import Grid, Volume, foreground, unmasked
from hypnoflow.io.confounds import read_confounds, read_displacement
from hypnoflow.io.events import clear_of_bad_spans, read_events
from hypnoflow.io.images import Run, read_labels, read_mask, read_volume
from hypnoflow.io.timing import volumes_within


@dataclass(frozen=True)
class Masks:
    """On the run's grid."""

    brain: np.ndarray
    cortex: np.ndarray
    atlas: np.ndarray | None


@dataclass(frozen=True)
class Timeline:
    tr_s: float
    span: range
    """The volumes of the raw file that the row takes."""
    volumes: np.ndarray
    """Those of them that lie in no bad span."""
    basis: np.ndarray
    """Of what filtering keeps, or with `preprocess: none` of all but the mean."""
    band_basis: np.ndarray
    """Of what filtering keeps, or would have kept."""
    fd_mm: np.ndarray | None


@dataclass(frozen=True)
class Clean:
    series: np.ndarray
    """The voxels of `valid` × volumes."""
    valid: np.ndarray
    grid: Grid
    masks: Masks
    timeline: Timeline
    tsnr: np.ndarray
    """Before filtering and smoothing."""


def masks_for(
    grid: Grid,
    reference: Volume,
    reference_name: object,
    cortex_file: Path | None,
    settings: FeatureSettings,
    notes: Notes,
) -> Masks:
    """`reference` is the image in whose space the masks must be: the template, or a run that is
    aligned already."""

    def placed(path: Path, volume: Volume) -> np.ndarray:
        if path.name != files.CORTEX_FILE or not volume.grid.matches(grid):
            require_same_space(path, volume, reference, reference_name, notes)
        return volume.on(grid).values

    cortex = placed(cortex_file, read_mask(cortex_file)) if cortex_file else None
    if settings.brain_mask:
        brain = placed(settings.brain_mask, read_mask(settings.brain_mask))
    else:
        brain = Volume(foreground(reference.values), reference.grid).on(grid).values
    if cortex is None:
        notes.notice(
            "without a cortex mask the whole brain is used, though the paper's thresholds assume cortex"
        )
        cortex = brain
    return Masks(
        brain | cortex,
        cortex,
        placed(settings.atlas, read_labels(settings.atlas)) if settings.atlas else None,
    )


def plan_timeline(
    tr_s: float,
    span: range,
    n_volumes: int,
    row: SheetRow,
    settings: FeatureSettings,
    adapter: Adapter,
    motion: np.ndarray | None = None,
) -> Timeline:
    """`n_volumes` is the raw file's, and `motion` has a row for each volume of the span."""
    volumes = np.array(span)
    kept = clear_of_bad_spans(
        read_events(row.events) if row.events else [], volumes * tr_s, (volumes + 1) * tr_s
    )
    if not kept.all():
        adapter.notes.notice(f"volumes dropped as overlapping a bad span: {np.sum(~kept)} of {len(kept)}")
    volumes = volumes[kept]
    if len(volumes) < settings.min_df:
        raise ExcludedError(f"it has {len(volumes)} usable volumes, and burst.min_df is {settings.min_df}")
    removed = [motion[kept]] if settings.regress_motion and motion is not None else []
    if settings.confounds:
        if row.confounds is None:
            raise InputError("burst.confounds names columns, but the sheet gives this run no confounds table")
        removed.append(read_confounds(row.confounds, settings.confounds, n_volumes)[volumes])
    try:
        band_hz = settings.bandpass and adapter.clip(
            "bandpass", settings.bandpass, (0, 0.5 / tr_s), "Hz", "the run"
        )
    except UnavailableError as problem:
        raise ExcludedError(str(problem)) from None
    band_basis = kept_basis(
        volumes, tr_s, band_hz, settings.detrend_degree, np.hstack(removed) if removed else None
    )
    basis = kept_basis(volumes, tr_s, None, 0) if settings.preprocess == "none" else band_basis
    if basis.shape[1] < settings.min_df:
        left = f"filtering leaves its {len(volumes)} volumes {basis.shape[1]} degrees of freedom"
        raise ExcludedError(f"{left}, and burst.min_df is {settings.min_df}")
    fd_mm = read_displacement(row.confounds, n_volumes) if row.confounds else None
    return Timeline(tr_s, span, volumes, basis, band_basis, None if fd_mm is None else fd_mm[volumes])


def plan_as_it_is(
    bold: Run, row: SheetRow, settings: FeatureSettings, adapter: Adapter
) -> tuple[Masks, Timeline]:
    """For a run that is aligned already. `hypnoflow check` decides here too, so the two cannot disagree."""
    masks = masks_for(
        bold.grid, bold.first_volume(), bold.path, row.mask or settings.cortex_mask, settings, adapter.notes
    )
    span = volumes_within(bold.path, bold.n_volumes, bold.tr_s, row.start_s, row.stop_s)
    return masks, plan_timeline(bold.tr_s, span, bold.n_volumes, row, settings, adapter)


def plan_aligned(
    bold: Run,
    space: Path,
    checks: dict[str, np.ndarray],
    row: SheetRow,
    settings: FeatureSettings,
    adapter: Adapter,
) -> tuple[Masks, Timeline]:
    """For a run that the spatial steps have aligned."""
    carried = bold.path.with_name(files.CORTEX_FILE)
    cortex_file = carried if carried.exists() else row.mask or settings.cortex_mask
    template, name = read_volume(space / files.TEMPLATE_FILE), settings.template or "the built template"
    masks = masks_for(bold.grid, template, name, cortex_file, settings, adapter.notes)
    masks = Masks(checks["check_brain"], masks.cortex & checks["check_brain"], masks.atlas)
    first, stop, n_volumes = checks["volumes"].tolist()
    timeline = plan_timeline(
        bold.tr_s, range(first, stop), n_volumes, row, settings, adapter, checks["motion"]
    )
    return masks, Timeline(**vars(timeline) | {"fd_mm": checks["fd_mm"][timeline.volumes - first]})


def load_clean(bold: Run, masks: Masks, timeline: Timeline, settings: FeatureSettings, notes: Notes) -> Clean:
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
        keep_only(series, timeline.basis)
        if settings.fwhm:
            if settings.fwhm * settings.voxel_scale < bold.grid.voxel_mm.min() / 2:
                notes.notice("burst.fwhm is under half a voxel; for enlarged images set burst.voxel_scale")
            smooth_within(series, valid, bold.grid.voxel_mm, settings.fwhm * settings.voxel_scale)
    return Clean(series, valid, bold.grid, masks, timeline, unmasked(means[varies] / spreads[varies], valid))
