"""Read BOLD as positions × times from CIFTI, GIFTI or MGZ hemispheres, masked volumes, tables and arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.overlap import space_mismatch
from hypnoflow.io.cifti import Cifti, open_cifti
from hypnoflow.io.grids import grid_of_positions, require_same_space
from hypnoflow.io.images import Run, open_run, read_labels, read_mask, reading, require_whole, tr_in_header
from hypnoflow.io.parcel_series import read_array_series, read_table_series
from hypnoflow.io.positions import Positions
from hypnoflow.io.sources import ARRAY_SUFFIXES, TABLE_SUFFIXES, both_hemispheres
from hypnoflow.io.surfaces import vertex_values
from hypnoflow.io.timing import read_sidecars, repetition_time


@dataclass(frozen=True)
class Series:
    """An opened BOLD recording, whose values `load` returns."""

    positions: Positions
    n_times: int
    step_s: float
    load: Callable[[], np.ndarray]
    """A function that returns the values in single precision, shape (n_positions, n_times)."""
    notices: list[str] = field(default_factory=list)


def open_series(
    path: Path,
    tr_s: float | None,
    mask: Path | None,
    variable: str | None = None,
    axes: Sequence[str] | None = None,
    atlas: Path | None = None,
    like: Positions | None = None,
) -> Series:
    """Open a BOLD recording, reading no more than its header where the format allows that.

    Parameters
    ----------
    path : Path
        A CIFTI series, a 4D volume, a table, a MAT or NumPy file, or the GIFTI or MGZ file of a left
        hemisphere. The right hemisphere is read too if it lies beside the left.
    tr_s : float or None
        The repetition time in seconds, if it is to override the file's.
    mask : Path or None
        A mask of the cortex in the run's space, on any grid. A volume needs it, and other formats ignore it.
    variable, axes : str and sequence of str, optional
        `read.variable` and `read.axes`, for a table or an array. Its positions are the axis `channel`.
    atlas : Path, optional
        A volume of labels on any grid. Its regions take the place of a missing `mask`.
    like : Positions, optional
        The positions of another run in the same space. A volume is read at those, whatever its own grid.

    Returns
    -------
    series : Series
        The positions, the number of times, the step in seconds, and a function that loads the values.
    """
    if path.suffix.casefold() in TABLE_SUFFIXES + ARRAY_SUFFIXES:
        with reading(path):
            is_table = path.suffix.casefold() in TABLE_SUFFIXES
            names, values, notices = (
                read_table_series(path, axes) if is_table else read_array_series(path, variable, axes)
            )
        series = _timed_series(
            path, Positions.named("table", names), values.shape[1], None, tr_s, lambda: values
        )
        return replace(series, notices=series.notices + notices)
    with reading(path):
        if cifti := open_cifti(path):
            return _open_cifti_series(path, cifti, tr_s)
        image: Any = nibabel.load(path, **({} if path.suffix == ".gii" else {"mmap": False}))
        if path.suffix == ".gii" or image.shape[1:3] == (1, 1):
            return _open_hemispheres(path, image, tr_s)
    return _open_volume(path, tr_s, mask, atlas, like)


def _timed_series(
    path: Path,
    positions: Positions,
    n_times: int,
    stated_s: float | None,
    tr_s: float | None,
    load: Callable[[], np.ndarray],
) -> Series:
    """Build a Series, taking its repetition time from `tr_s`, the sidecars or the header's `stated_s`."""
    if n_times < 2:
        raise InputError("is one map, and no series over time", place=path)
    notices: list[str] = []
    return Series(
        positions, n_times, repetition_time(path, stated_s, read_sidecars(path), tr_s, notices), load, notices
    )


def _open_cifti_series(path: Path, image: Cifti, tr_s: float | None) -> Series:
    if not isinstance(image.rows, nibabel.cifti2.SeriesAxis):
        raise InputError("holds maps, and no series over time", place=path)
    require_whole(image)

    def load() -> np.ndarray:
        with reading(path):
            return np.ascontiguousarray(np.asarray(image.dataobj, dtype=np.float32).T)

    return _timed_series(path, image.positions, len(image.rows), image.rows.step, tr_s, load)


def _open_hemispheres(path: Path, image: Any, tr_s: float | None) -> Series:
    files = both_hemispheres(path)
    parts = [vertex_values(file) for file in files]
    if len({part.shape[1] for part in parts}) > 1:
        raise InputError(f"differs in length from {files[1].name}", place=path)
    values, n_left = np.vstack(parts), len(parts[0])
    rows = np.arange(len(values))
    # A GIFTI file's time step has no agreed unit, so it is not trusted.
    stated_s = None if path.suffix == ".gii" or len(image.shape) < 4 else tr_in_header(image)
    positions = replace(
        Positions.named("hemispheres", rows), rows_of_left=rows[:n_left], rows_of_right=rows[n_left:]
    )
    series = _timed_series(path, positions, values.shape[1], stated_s, tr_s, lambda: values)
    if len(files) == 1:
        series.notices.append("no right hemisphere lies beside the file, so it is analysed alone")
    return series


def _open_volume(
    path: Path, tr_s: float | None, mask: Path | None, atlas: Path | None, like: Positions | None
) -> Series:
    run, notes = open_run(path, tr_s), Notes()
    if mask:
        points_mm = _voxels_of_mask(run, mask, notes)
    elif atlas:
        points_mm = _voxels_of_atlas(run, atlas, notes)
    else:
        raise InputError(
            "is a volume, so it needs a mask of the cortex (waves.mask) or an atlas volume", place=path
        )
    if not points_mm.size:
        raise InputError(f"has no region within the voxels of {path}", place=mask or atlas)
    positions = Positions.named("volume", np.arange(points_mm.shape[1]), points_mm.T)
    if like is not None and like.kind == "volume":
        tolerance_mm = 0.01 * run.grid.voxel_mm.min()
        if len(like.names) != len(positions.names) or abs(like.points_mm.T - points_mm).max() > tolerance_mm:
            notes.notice("it has another grid than the first run, and is aligned by the affines")
        positions = like
    load = partial(run.series_at, positions.points_mm.T)
    return Series(positions, run.n_volumes, run.tr_s, load, run.notices + notes.notices)


def _voxels_of_mask(run: Run, path: Path, notes: Notes) -> np.ndarray:
    """Return the centres of a mask's voxels that lie within a run, shape (3, n_voxels)."""
    mask = read_mask(path)
    if not mask.grid.matches(run.grid):
        require_same_space(path, mask, run.first_volume(), run.path, notes)
    grid = grid_of_positions(mask.grid, run.grid)
    points_mm = grid.points_mm(mask.on(grid).values)
    return points_mm[:, run.grid.holds(run.grid.indices(points_mm))]


def _voxels_of_atlas(run: Run, path: Path, notes: Notes) -> np.ndarray:
    """Return the centres of a run's voxels that lie in any region of an atlas, shape (3, n_voxels)."""
    atlas = read_labels(path)
    # Unlike a mask, an atlas of the whole brain may well reach beyond a slab or a masked run.
    if not atlas.grid.matches(run.grid) and (problem := space_mismatch(atlas, run.first_volume())):
        notes.notice(f"{path.name} may not be in the space of the run: {problem}")
    return run.grid.points_mm(atlas.on(run.grid).values > 0)
