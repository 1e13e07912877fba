"""From a run's header and its row to its masks, its usable volumes and its filter.

`hypnoflow check` and the features step both decide here, so they cannot disagree.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.masks import Masks, masks_for
from hypnoflow.burst.plan.rows import SheetRow, is_brain_mask
from hypnoflow.burst.plan.settings import FeatureSettings
from hypnoflow.core.errors import ExcludedError, InputError, UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.dsp.censoring import standardised_dvars
from hypnoflow.dsp.nuisance import residual_basis
from hypnoflow.io.censoring import Censoring, find_censored
from hypnoflow.io.confounds import read_confounds, read_displacement
from hypnoflow.io.events import clear_of_bad_spans, read_events
from hypnoflow.io.images import Run, read_volume
from hypnoflow.io.losses import enter_lost_volumes
from hypnoflow.io.timing import volumes_within


@dataclass(frozen=True)
class Timeline:
    """The volumes of a run that are used, and what its filter keeps."""

    tr_s: float
    span: range
    """The volumes of the raw file that the row takes."""
    volumes: np.ndarray
    """Those volumes of the span that lie in no bad span, and are not censored."""
    basis: np.ndarray
    """A basis of what filtering keeps, or with `preprocess: none` of all but the mean."""
    band_basis: np.ndarray
    """A basis of what filtering keeps, or would have kept."""
    fd_mm: np.ndarray | None


def plan_timeline(
    tr_s: float,
    span: range,
    n_volumes: int,
    row: SheetRow,
    settings: FeatureSettings,
    adapter: Adapter,
    motion: np.ndarray | None = None,
    censoring: Censoring | None = None,
) -> Timeline:
    """Decide a run's volumes and filter.

    `n_volumes` is the raw file's, and `motion` and `censoring` have a row for each volume of the span.
    """
    volumes = np.array(span)
    kept = clear_of_bad_spans(
        read_events(row.events) if row.events else [], volumes * tr_s, (volumes + 1) * tr_s
    )
    if not kept.all():
        adapter.notes.notice(f"volumes dropped as overlapping a bad span: {np.sum(~kept)} of {len(kept)}")
    enter_lost_volumes(adapter.notes, span, tr_s, kept, censoring if settings.censor else None)
    is_censored = False
    if censoring and settings.censor:
        censoring.require_enough(settings.censor)
        kept, is_censored = kept & ~censoring.is_censored, bool(censoring.is_censored.any())
    volumes = volumes[kept]
    if len(volumes) < settings.min_df:
        raise ExcludedError(f"it has {len(volumes)} usable volumes, and burst.min_df is {settings.min_df}")
    removed = [motion[kept]] if settings.regress_motion and motion is not None else []
    if settings.confounds:
        if row.confounds is None:
            raise InputError("burst.confounds names columns, but the sheet gives this run no confounds table")
        columns = read_confounds(row.confounds, settings.confounds, n_volumes, adapter.notes.notices)
        removed += [columns[volumes]] if columns.size else []
    try:
        band_hz = settings.bandpass and adapter.clip(
            "bandpass", settings.bandpass, (0, 0.5 / tr_s), "Hz", "the run"
        )
    except UnavailableError as problem:
        raise ExcludedError(str(problem)) from None
    confounds = np.hstack(removed) if removed else None
    band_basis = residual_basis(
        volumes, tr_s, band_hz, settings.detrend_degree, confounds, across_gaps=is_censored
    )
    basis = residual_basis(volumes, tr_s, None, 0) if settings.preprocess == "none" else band_basis
    if basis.shape[1] < settings.min_df:
        left = f"filtering leaves its {len(volumes)} volumes {basis.shape[1]} degrees of freedom"
        raise ExcludedError(f"{left}, and burst.min_df is {settings.min_df}")
    fd_mm = read_displacement(row.confounds, n_volumes) if row.confounds else None
    return Timeline(tr_s, span, volumes, basis, band_basis, None if fd_mm is None else fd_mm[volumes])


def plan_preprocessed(
    bold: Run,
    row: SheetRow,
    settings: FeatureSettings,
    adapter: Adapter,
    checks: dict[str, np.ndarray] | None = None,
) -> tuple[Masks, Timeline]:
    """Return the masks and timeline of a run that came aligned already.

    What is censored is added to `checks`, even if that excludes the run. Without `checks` no DVARS is
    measured, since that would read the whole run.
    """
    cortex, covered = _mask_files(row, row.mask, settings)
    masks = masks_for(bold.grid, bold.first_volume(), bold.path, cortex, settings, adapter.notes, covered)
    span = volumes_within(bold.path, bold.n_volumes, bold.tr_s, row.start_s, row.stop_s)
    censoring = None
    if settings.censor:
        measure = None if checks is None else lambda: standardised_dvars(bold.series(masks.brain, span))
        censoring = find_censored(settings.censor, row.confounds, span, bold.n_volumes, measure_dvars=measure)
        if checks is not None:
            checks |= censoring.to_arrays() | {"volumes": np.array([span.start, span.stop, bold.n_volumes])}
    return masks, plan_timeline(bold.tr_s, span, bold.n_volumes, row, settings, adapter, None, censoring)


def plan_aligned(
    bold: Run,
    space: Path,
    checks: dict[str, np.ndarray],
    row: SheetRow,
    settings: FeatureSettings,
    adapter: Adapter,
) -> tuple[Masks, Timeline]:
    """Return the masks and timeline of a run that the spatial steps have aligned."""
    carried = bold.path.with_name(files.CORTEX_FILE)
    cortex, covered = _mask_files(row, carried if carried.exists() else row.mask, settings)
    template, name = read_volume(space / files.TEMPLATE_FILE), settings.template or "the built template"
    masks = masks_for(bold.grid, template, name, cortex, settings, adapter.notes, covered)
    masks = Masks(checks["check_brain"], masks.cortex & checks["check_brain"], masks.atlas)
    first, stop, n_volumes = checks["volumes"].tolist()
    span, censoring = range(first, stop), Censoring.from_arrays(checks)
    timeline = plan_timeline(bold.tr_s, span, n_volumes, row, settings, adapter, checks["motion"], censoring)
    return masks, replace(timeline, fd_mm=checks["fd_mm"][timeline.volumes - first])


def _mask_files(
    row: SheetRow, own: Path | None, settings: FeatureSettings
) -> tuple[Path | None, Path | None]:
    """Return the cortex mask, and the brain mask that trims it. `own` is the row's mask, aligned."""
    if row.mask and is_brain_mask(row.mask) and settings.cortex_mask:
        return settings.cortex_mask, own
    return own or settings.cortex_mask, None
