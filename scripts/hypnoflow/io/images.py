"""Read and write MR images. Runs are read a few volumes at a time, and in single precision."""

import math
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from hypnoflow.core.errors import InputError, UnreadableFileError, unreadable
from hypnoflow.dsp.volumes import Grid, Volume
from hypnoflow.io.region_numbers import are_whole, scale_factor, whole_labels
from hypnoflow.io.sizes import require_bytes
from hypnoflow.io.timing import read_sidecars, repetition_time

_VOXELS_READ_AT_ONCE = 1_000_000
_AS_GZIP = 16 + zlib.MAX_WBITS
_MM_PER_UNIT = {"meter": 1e3, "micron": 1e-3}
_SECONDS_PER_UNIT = {"sec": 1.0, "msec": 1e-3, "usec": 1e-6}


@dataclass(frozen=True)
class Run:
    """An opened 4D fMRI run, whose volumes are read on demand."""

    path: Path
    grid: Grid
    n_volumes: int
    tr_s: float
    sidecar: dict[str, Any]
    notices: list[str]
    slice_axis: int | None = None
    """The axis along which the header says that the slices were taken."""

    def volumes(self, span: range | None = None) -> Iterator[np.ndarray]:
        """Yield the volumes in `span`, by default all, as 3D arrays in single precision."""
        span = span or range(self.n_volumes)
        at_once = max(1, _VOXELS_READ_AT_ONCE // int(np.prod(self.grid.shape)))
        with reading(self.path):
            # Keep the file open, or a compressed one would be unpacked from its start for each chunk.
            stored = _load(self.path, keep_file_open=True).dataobj
            for first in span[::at_once]:
                chunk = np.asarray(stored[..., first : min(first + at_once, span.stop)], dtype=np.float32)
                yield from np.moveaxis(chunk, -1, 0)

    def first_volume(self) -> Volume:
        return Volume(next(self.volumes(range(1))), self.grid)

    def series(self, mask: np.ndarray, span: range | None = None) -> np.ndarray:
        """Read the time series of a mask's voxels, shape (n_voxels, n_volumes).

        The voxels come in the order in which numpy indexes the mask. `span` limits the volumes.
        """
        places = np.ravel_multi_index(np.nonzero(mask), mask.shape, order="F")
        series = np.empty((len(span or range(self.n_volumes)), len(places)), dtype=np.float32)
        for row, values in zip(series, self.volumes(span), strict=True):
            values.ravel(order="F").take(places, out=row, mode="clip")  # the default mode would buffer
        return series.T

    def series_at(self, points_mm: np.ndarray) -> np.ndarray:
        """Read the series of the voxel nearest to each point, shape (n_points, n_volumes), or NaN outside."""
        numbers = np.arange(math.prod(self.grid.shape)).reshape(self.grid.shape)
        nearest = Volume(numbers, self.grid).at(points_mm, outside=-1)
        voxels, rows = np.unique(nearest.clip(0), return_inverse=True)
        series = np.ascontiguousarray(self.series(np.isin(numbers, voxels))[rows])
        series[nearest < 0] = np.nan
        return series


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Check that a file exists and is not empty, and turn a reader's errors into UnreadableFileError."""
    if not path.exists():
        raise InputError("no such file", place=path)
    if not path.stat().st_size:
        raise UnreadableFileError("the file is empty", place=path)
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # readers raise anything at all on a damaged file
        raise unreadable(path, error) from error


def open_run(path: Path, tr_s: float | None = None) -> Run:
    """Open a 4D fMRI run, reading its header and JSON sidecars but none of its volumes.

    Parameters
    ----------
    path : Path
        A 4D image in a format that nibabel reads, such as NIfTI.
    tr_s : float, optional
        The repetition time in seconds. It overrides the sidecar's, which overrides the header's.

    Returns
    -------
    run : Run
        The run's grid, length, repetition time and sidecar, with notices about conflicting times.

    Raises
    ------
    InputError
        If the file is missing, damaged or not 4D, or if it has no plausible repetition time.
    """
    with reading(path):
        image = _load(path)
        if len(image.shape) != 4 or image.shape[3] < 2:
            raise InputError(
                f"is not a 4D series of volumes; its shape is {tuple(map(int, image.shape))}", place=path
            )
    notices: list[str] = []
    sidecar = read_sidecars(path)
    tr_s = repetition_time(path, tr_in_header(image), sidecar, tr_s, notices)
    slice_axis = image.header.get_dim_info()[2] if hasattr(image.header, "get_dim_info") else None
    return Run(path, _grid(image), int(image.shape[3]), tr_s, sidecar, notices, slice_axis)


def read_volume(path: Path) -> Volume:
    """Read one 3D image in single precision, with its grid in mm."""
    return _read_3d(path, np.float32)[0]


def _read_3d(path: Path, dtype: type) -> tuple[Volume, float]:
    """Return one 3D image, and the scale factor with which it is stored."""
    with reading(path):
        image = _load(path)
        if len(image.shape) < 3 or np.prod(image.shape[3:]) != 1:
            raise InputError(f"is not one 3D volume; its shape is {tuple(map(int, image.shape))}", place=path)
        values: np.ndarray = np.asarray(image.dataobj, dtype=dtype).reshape(image.shape[:3])
        return Volume(values, _grid(image)), scale_factor(image)


def read_mask(path: Path) -> Volume:
    """Read a 3D image as a boolean mask.

    Parameters
    ----------
    path : Path
        A mask, an image of labels, or a map of probabilities.

    Returns
    -------
    mask : Volume
        True where the image is above 0. A map of probabilities, from 0 to 1, to 100 or to 255, is True above
        half of that range. NaN is False.

    Raises
    ------
    InputError
        If the file is not one 3D volume, or the mask is empty.
    """
    volume, scale = _read_3d(path, np.float32)
    values = np.nan_to_num(volume.values)
    if scale != 1 and are_whole(values, scale):  # or a background of 0.001 would count
        values = np.rint(values)
    mask = values > _range_of_probabilities(values) / 2
    if not mask.any():
        raise InputError("the mask is empty", place=path)
    return Volume(mask, volume.grid)


def _range_of_probabilities(values: np.ndarray) -> float:
    """Return the value that stands for certainty in a map of probabilities, or 0 for an image of labels."""
    top = values.max()
    if top <= 1.001:
        return 1
    # A label fills a region, so most of its voxels have an equal neighbour. Probabilities fade.
    is_between = (values[1:] > 0) & (values[1:] < top)
    is_graded = is_between.any() and (values[1:] == values[:-1])[is_between].mean() < 0.25
    if 50 < top <= 100.1:
        is_few_levels = len(np.unique(values)) < top / 2 and (top >= 100 or values.min() > 0)
        return 100 if is_graded or is_few_levels or (values % 1).any() else 0
    return 255 if is_graded and top == 255 else 0


def read_labels(path: Path, *, may_be_empty: bool = False) -> Volume:
    """Read an atlas as a volume of whole numbers, with 0 for no region."""
    volume, scale = _read_3d(path, np.float64)
    labels = whole_labels(volume.values, path, scale)
    if labels.max() < 1 and not may_be_empty:
        raise InputError("is no atlas, as it has no label above 0", place=path)
    return Volume(labels, volume.grid)


def write_volume(volume: Volume, path: Path, *, simulated: bool = False) -> None:
    """Write an image as NIfTI. With `simulated`, its header says that the data are simulated."""
    values = volume.values.astype(np.uint8) if volume.values.dtype == bool else volume.values
    header = _header(volume.grid, values.shape, values.dtype, simulated)
    nibabel.Nifti1Image(values, volume.grid.affine, header).to_filename(path)


def write_run(
    volumes: Iterable[np.ndarray],
    grid: Grid,
    n_volumes: int,
    tr_s: float,
    path: Path,
    *,
    simulated: bool,
    dtype: str = "f4",
) -> None:
    """Write a 4D NIfTI file one volume at a time, so that the run need not fit in memory."""
    header = _header(grid, (*grid.shape, n_volumes), np.dtype(dtype), simulated)
    header.set_zooms((*grid.voxel_mm, tr_s))
    with _writer(path) as write:
        header.write_to(start := BytesIO())
        write(start.getvalue())
        for values in volumes:
            write(values.astype(dtype, order="F").tobytes(order="F"))


@contextmanager
def _writer(path: Path) -> Iterator[Callable[[bytes], object]]:
    """Yield what adds bytes to a file, which is compressed if its name says so."""
    if path.suffix != ".gz":
        with nibabel.openers.ImageOpener(str(path), "wb") as opened:
            yield opened.write
        return
    # Noise repeats nothing, so a search for runs of one byte packs as well as gzip's own, in half the time.
    packer = zlib.compressobj(1, wbits=_AS_GZIP, strategy=zlib.Z_RLE)
    with path.open("wb") as file:
        yield lambda data: file.write(packer.compress(data))
        file.write(packer.flush())


def _load(path: Path, **options: Any) -> Any:
    image = nibabel.load(path, **({} if path.suffix in (".mgz", ".mgh") else options))
    if getattr(image, "affine", None) is None:
        raise InputError("holds no volume image", place=path)
    require_whole(image)
    return image


def require_whole(image: Any) -> None:
    """Raise ValueError if an image's file is shorter than its header claims.

    Call this before reading the values, so that no memory is set aside for data that are not there.
    """
    stored = image.dataobj
    if isinstance(stored, nibabel.arrayproxy.ArrayProxy):
        n_bytes = math.prod(map(int, stored.shape)) * stored.dtype.itemsize
        require_bytes(Path(str(stored.file_like)), int(stored.offset) + n_bytes)


def _header(grid: Grid, shape: tuple[int, ...], dtype: np.dtype, simulated: bool) -> Any:
    header = nibabel.Nifti1Header()
    header.set_data_shape(shape)
    header.set_data_dtype(dtype)
    header.set_qform(grid.affine, "aligned")
    header.set_sform(grid.affine, "aligned")
    header.set_xyzt_units("mm", "sec")
    header["descrip"] = "hypnoflow, simulated" if simulated else "hypnoflow"
    return header


def _units(image: Any) -> tuple[str, str]:
    if isinstance(image, nibabel.MGHImage):
        return "mm", "msec"
    return image.header.get_xyzt_units() if hasattr(image.header, "get_xyzt_units") else ("mm", "unknown")


def _grid(image: Any) -> Grid:
    affine = np.array(image.affine, dtype=float)
    affine[:3] *= _MM_PER_UNIT.get(_units(image)[0], 1)
    return Grid(tuple(int(n) for n in image.shape[:3]), affine)


def tr_in_header(image: Any) -> float | None:
    """Return the repetition time in seconds that the header states, or None if it states none."""
    step, unit = float(f"{image.header.get_zooms()[3]:.6g}"), _units(image)[1]
    # Programs that do not know the timing write a step of 1 without a unit.
    return None if unit == "unknown" and step == 1 else step * _SECONDS_PER_UNIT.get(unit, 1)
