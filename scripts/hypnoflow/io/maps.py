"""Read and write maps, which have one value or label for each position of a series, in any of its formats."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from hypnoflow.core.errors import InputError, listing
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.cifti import write_scalars
from hypnoflow.io.grids import grid_of_positions, notice_lost_regions
from hypnoflow.io.images import (
    open_run,
    read_labels,
    read_mask,
    read_volume,
    reading,
    require_whole,
    write_volume,
)
from hypnoflow.io.positions import Positions, of_cifti
from hypnoflow.io.region_numbers import scale_factor, whole_labels
from hypnoflow.io.sources import TABLE_SUFFIXES, both_hemispheres
from hypnoflow.io.surfaces import is_freesurfer_map, standard_values, vertex_values
from hypnoflow.io.text import Row, column_name, read_rows, same_name
from hypnoflow.io.vertex_labels import file_labels, name_regions, standard_labels

MapSource = Sequence[Path] | str
"""The files of a map or an atlas, or the name of a standard one."""
_SURFACE_SUFFIXES = (".gii", ".mgz", ".mgh", ".annot")
_NO_REGION = re.compile(r"(?i)(^|_)(unknown|medial.?wall|corpuscallosum|\?+)$")


def read_map(
    files: MapSource, positions: Positions, subject: str | None = None, which: int | str | None = None
) -> np.ndarray:
    """Read a map and return its value at each position of a series.

    Parameters
    ----------
    files : sequence of Path, or str
        One table, CIFTI file or volume; or the GIFTI, MGZ or FreeSurfer files of the left and right
        hemispheres. Given only the left one, the right one is looked for beside it. Text names a standard
        map, such as `principal_gradient`.
    positions : Positions
        The positions of the recordings.
    subject : str, optional
        The subject whose rows to use, if the map is a table with the column `subject`.
    which : int or str, optional
        The number, from 1, or the name of the map. A file that holds several maps is refused without it.

    Returns
    -------
    values : ndarray, shape (n_positions,)
        The values, with NaN where the map has none.
    """
    values = _map_values(files, positions, subject, which)
    if len(np.unique(values[np.isfinite(values) & (positions.structures == "")])) < 2:
        raise InputError("has no values that vary over the cortex", place=origin_of(files))
    return values


def read_atlas(files: MapSource, positions: Positions, which: int | str | None = None) -> np.ndarray:
    """Read an atlas and return the name of the region at each position of a series.

    Parameters
    ----------
    files : sequence of Path, or str
        The atlas, in any of the forms that `read_map` takes, or as FreeSurfer annotations.
    positions : Positions
        The positions of the recordings.
    which : int or str, optional
        As for `read_map`.

    Returns
    -------
    regions : ndarray of str, shape (n_positions,)
        The names, or the numbers as text where the file has no names. A position in no region gets empty
        text. So does a parcel that spans several.
    """
    if isinstance(files, str):
        regions = _shared_regions(standard_labels(files), [Path(files)] * 2, positions)
    elif is_table(files):
        rows = table_rows(files[0], positions, ("value",))
        regions = np.array([row.cells.get("value", "") if row else "" for row in rows])
    elif _is_on_surface(files[0], positions):
        sides, path = _hemisphere_files(files), files[0]
        n_maps = 1 if path.suffix == ".annot" else vertex_values(path).shape[1]
        index = _map_index(path, _gifti_names(path, n_maps), which)
        regions = _shared_regions([file_labels(file, index) for file in sides], sides, positions)
    else:
        regions = _image_regions(files[0], positions, which)
        if len(np.unique(regions[positions.structures == ""])) < 2:
            raise InputError("has no values that vary over the cortex", place=files[0])
    regions[np.isin(regions, [name for name in np.unique(regions) if _NO_REGION.search(name)])] = ""
    return regions


def notice_regions_off_grid(files: MapSource | None, positions: Positions, notes: Notes) -> None:
    """Name the regions of an atlas volume that hold none of the positions."""
    if files and not isinstance(files, str) and not is_table(files) and positions.kind == "volume":
        atlas = read_labels(files[0])
        notice_lost_regions(files[0], atlas.values, atlas.at(positions.points_mm.T), notes)


def is_table(files: MapSource) -> bool:
    """Tell whether a map is a table, which lists the positions by name."""
    return not isinstance(files, str) and files[0].name.endswith(TABLE_SUFFIXES)


def origin_of(files: MapSource) -> Path:
    """Return what a message calls a map or surface: its first file, or its name."""
    return Path(files) if isinstance(files, str) else files[0]


def table_rows(
    path: Path, positions: Positions, columns: tuple[str, ...], subject: str | None = None
) -> list[Row | None]:
    """Read a table with the column `position`, and return the row of each position in order.

    Only subcortical positions may lack a row; they get None. `columns` are the further columns that the table
    must have, and `subject` is as in `read_map`.
    """
    header, rows = read_rows(path, required=("position", *columns))
    if "subject" in header:
        if subject is None:
            raise InputError("has a column 'subject', which needs waves.per_subject", place=path)
        rows = [row for row in rows if row.cells.get("subject") == subject]
    by_name = {column_name(row.required("position")): row for row in rows}
    names = [column_name(name) for name in positions.names]
    if len(by_name) < len(rows):
        raise InputError("a position stands twice", place=path)
    absent = [
        name
        for name, key, deep in zip(positions.names, names, positions.structures, strict=True)
        if not deep and key not in by_name
    ]
    if absent:
        raise InputError(
            f"has {len(rows)} positions, and lacks {len(absent)}: {listing(absent, 3)}", place=path
        )
    if unknown := by_name.keys() - set(names):
        raise InputError(
            f"has {len(unknown)} positions that the recordings lack: {listing(sorted(unknown), 3)}",
            place=path,
        )
    return [by_name.get(key) for key in names]


def write_maps(
    values: np.ndarray, names: list[str], positions: Positions, like: Path, mask: Path | None, stem: Path
) -> None:
    """Write maps of shape (n_maps, n_positions) in the image format of the recording `like`.

    The format's ending is added to `stem`. Volumes take the grid of their positions.
    Nothing is written for tables and electrodes.
    """
    values = values.astype(np.float32)
    if positions.kind in ("dense", "parcels"):
        letter, intent = ("d", "ConnDenseScalar") if positions.kind == "dense" else ("p", "ConnParcelScalr")
        write_scalars(values, names, like, intent, Path(f"{stem}.{letter}scalar.nii"))
    elif positions.kind == "hemispheres":
        for side, rows in zip("LR", positions.rows_of_vertices, strict=True):
            if len(rows):
                arrays = [
                    nibabel.gifti.GiftiDataArray(one[rows], meta={"Name": name})
                    for name, one in zip(names, values, strict=True)
                ]
                nibabel.GiftiImage(darrays=arrays).to_filename(f"{stem}.{side}.func.gii")
    elif positions.kind == "volume":
        grid = open_run(like, tr_s=1).grid
        grid = grid_of_positions(read_mask(mask).grid, grid) if mask else grid
        volumes = np.full((*grid.shape, len(values)), np.nan, dtype=np.float32)
        volumes[tuple(np.rint(grid.indices(positions.points_mm.T)).astype(int))] = values.T
        write_volume(Volume(volumes[..., 0] if len(values) == 1 else volumes, grid), Path(f"{stem}.nii.gz"))


def _hemisphere_files(files: Sequence[Path]) -> list[Path]:
    return both_hemispheres(files[0]) if len(files) == 1 else list(files)


def _is_on_surface(path: Path, positions: Positions) -> bool:
    """Tell whether a file holds vertices. FreeSurfer's format holds volumes too."""
    is_volume = positions.kind == "volume" and path.suffix in (".mgz", ".mgh")
    return path.suffix in _SURFACE_SUFFIXES and not is_volume


def _shared_regions(of_vertices: list[np.ndarray], files: list[Path], positions: Positions) -> np.ndarray:
    """Return the region that all vertices of each position lie in, or empty text."""
    names = np.unique(np.concatenate([[""], *of_vertices]))
    keys = [np.searchsorted(names, side).astype(float) for side in of_vertices]
    means = (positions.from_vertices([side**power for side in keys], files) for power in (1, 2))
    return _where_alike(names, *means)


def _where_alike(names: np.ndarray, mean: np.ndarray, mean_square: np.ndarray) -> np.ndarray:
    """Name each position whose vertices' indices into `names` have no variance. The first name is empty."""
    return names[np.where(mean_square - mean**2 < 1e-6, np.rint(mean), 0).astype(int)]


def _image_regions(path: Path, positions: Positions, which: int | str | None) -> np.ndarray:
    """Return the region of each position in an atlas that is a CIFTI file or a volume."""
    image, index, values = _open_image(path, positions, which)
    if values is None:
        return name_regions(read_labels(path).at(positions.points_mm.T), {})
    axis = image.header.get_axis(0)
    table = {key: name for key, (name, _) in axis.label[index].items()} if hasattr(axis, "label") else {}
    regions = name_regions(whole_labels(values, path, scale_factor(image)), table)
    names = np.union1d([""], regions)
    keys = np.where(np.isnan(values), np.nan, np.searchsorted(names, regions))
    return _where_alike(names, *(_from_cifti(path, keys**power, image, positions) for power in (1, 2)))


def _open_image(
    path: Path, positions: Positions, which: int | str | None
) -> tuple[Any, int, np.ndarray | None]:
    """Return an image, the index of its wanted map, and that map's values unless it is a volume."""
    with reading(path):
        image: Any = nibabel.load(path)
        require_whole(image)
        if isinstance(image, nibabel.Cifti2Image):
            names = getattr(image.header.get_axis(0), "name", [""] * image.shape[0])
            index = _map_index(path, list(names), which)
            return image, index, np.asarray(image.dataobj[index], dtype=float)
    if positions.kind != "volume":
        raise InputError("is a volume, and the recordings are not", place=path)
    return image, 0, None


def _from_cifti(path: Path, values: np.ndarray, image: Any, positions: Positions) -> np.ndarray:
    own = of_cifti(image.header.get_axis(1))
    same_rows = all(map(np.array_equal, own.rows_of_vertices, positions.rows_of_vertices))
    if same_rows and np.array_equal(own.names, positions.names):
        return values
    return positions.from_vertices(
        [np.where(rows >= 0, values[rows], np.nan) for rows in own.rows_of_vertices], [path, path]
    )


def _map_values(
    files: MapSource, positions: Positions, subject: str | None, which: int | str | None
) -> np.ndarray:
    if isinstance(files, str):
        return positions.from_vertices(standard_values(files), [Path(files)] * 2)
    path = files[0]
    if is_table(files):
        values = np.array(
            [row and row.number("value") for row in table_rows(path, positions, ("value",), subject)], float
        )
    elif _is_on_surface(path, positions) or is_freesurfer_map(path):
        files = _hemisphere_files(files)
        columns = [vertex_values(file) for file in files]
        index = _map_index(path, _gifti_names(path, columns[0].shape[1]), which)
        if len({one.shape[1] for one in columns}) > 1:
            raise InputError(f"holds another number of maps than {files[-1].name}", place=path)
        values = positions.from_vertices([one[:, index].astype(float) for one in columns], files)
    else:
        image, _, own = _open_image(path, positions, which)
        if own is None:
            values = read_volume(path).at(positions.points_mm.T, order=0, outside=np.nan).astype(float)
        else:
            values = _from_cifti(path, own, image, positions)
    return values


def _map_index(path: Path, names: list[str], which: int | str | None) -> int:
    """Return the index of the wanted map among those of a file, or refuse a file that leaves it open."""
    numbers = [str(number + 1) for number in range(len(names))]
    held = listing(f"{number} {name}".strip() for number, name in zip(numbers, names, strict=True))
    if which is None and len(names) > 1:
        raise InputError(f"holds {len(names)} maps; name one in waves.map_in_file: {held}", place=path)
    for known in (numbers, [same_name(name) for name in names]):
        if (wanted := same_name(str(1 if which is None else which))) in known:
            return known.index(wanted)
    raise InputError(f"has no map '{which}', which waves.map_in_file names, only: {held}", place=path)


def _gifti_names(path: Path, n_maps: int) -> list[str]:
    """Return the name of each map of a surface file, or empty text if it has none."""
    image: Any = nibabel.load(path) if path.suffix == ".gii" else None
    names = [array.meta.get("Name", "") for array in image.darrays] if image else []
    return names if len(names) == n_maps else [""] * n_maps
