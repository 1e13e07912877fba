"""Triangle meshes in GIFTI and FreeSurfer files or by name, and values on their vertices."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.io.images import reading, require_whole
from hypnoflow.io.positions import Positions
from hypnoflow.io.standard_cortex import N_VERTICES, SurfaceKind, locate, surface_files

# FreeSurfer's files have no fixed ending, but their first bytes tell what they hold.
_FREESURFER_MESH, _FREESURFER_VALUES = b"\xff\xff\xfe", b"\xff\xff\xff"


def read_mesh(path: Path) -> Mesh:
    """Read the vertices and triangles of a GIFTI or FreeSurfer surface, in the scanner's coordinates."""
    with reading(path):
        if _first_bytes(path) == _FREESURFER_MESH:
            return _freesurfer_mesh(path)
        image = nibabel.load(path)
        parts: Any = image.agg_data(("pointset", "triangle")) if isinstance(image, nibabel.GiftiImage) else ()
    if [np.shape(part)[1:] for part in parts] != [(3,), (3,)]:
        raise InputError("is no GIFTI surface with vertices and triangles", place=path)
    return Mesh(np.array(parts[0], dtype=float), np.array(parts[1], dtype=np.int64))


def read_meshes(source: Sequence[Path] | str, kind: SurfaceKind) -> list[Mesh]:
    """Read the hemispheres from their files, or this kind of a standard surface by its name."""
    if not isinstance(source, str):
        return [_centred(read_mesh(file)) if kind == "sphere" else read_mesh(file) for file in source]
    sides = [[read_mesh(file) for file in files] for files in surface_files(source, kind)]
    return [Mesh(np.mean([one.vertices_mm for one in own], axis=0), own[0].triangles) for own in sides]


def standard_surface_of(positions: Positions) -> str | None:
    """Return the name of the standard surface that has as many vertices as the recordings, if any."""
    sizes = {len(rows) for rows in positions.rows_of_vertices} - {0}
    name = next((name for name, size in N_VERTICES.items() if sizes == {size}), None)
    # fsLR also comes with 10,242 vertices, in another order, and that is what a CIFTI file would hold.
    return None if name == "fsaverage5" and positions.kind != "hemispheres" else name


def standard_values(name: str) -> list[np.ndarray]:
    """Read a named map's value at each vertex, for the left and the right hemisphere."""
    with reading(path := locate(name)):
        return np.split(np.loadtxt(path), 2)


def is_freesurfer_map(path: Path) -> bool:
    """Tell whether a file holds values as `lh.thickness` does."""
    return path.is_file() and _first_bytes(path) == _FREESURFER_VALUES


def write_mesh(mesh: Mesh, path: Path) -> None:
    parts = {"pointset": mesh.vertices_mm.astype(np.float32), "triangle": mesh.triangles.astype(np.int32)}
    arrays = [nibabel.gifti.GiftiDataArray(values, intent) for intent, values in parts.items()]
    nibabel.GiftiImage(darrays=arrays).to_filename(path)


def vertex_values(path: Path, dtype: type = np.float32) -> np.ndarray:
    """Read a GIFTI, MGZ or FreeSurfer file as an array of shape (n_vertices, n_columns)."""
    with reading(path):
        if is_freesurfer_map(path):
            return nibabel.freesurfer.read_morph_data(path).astype(dtype)[:, np.newaxis]
        image: Any = nibabel.load(path)
        if path.suffix == ".gii":
            return np.column_stack([array.data for array in image.darrays]).astype(dtype)
        require_whole(image)
        return np.asarray(image.dataobj, dtype=dtype).reshape(image.shape[0], -1)


def _first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(len(_FREESURFER_MESH))


def _freesurfer_mesh(path: Path) -> Mesh:
    with warnings.catch_warnings(action="ignore"):  # that the file says nothing of its volume
        vertices_mm, triangles, volume = nibabel.freesurfer.read_geometry(path, read_metadata=True)
    # FreeSurfer counts from the centre of the anatomical volume.
    return Mesh(vertices_mm + volume.get("cras", 0), triangles.astype(np.int64))


def _centred(sphere: Mesh) -> Mesh:
    """Move a sphere to the origin, if it lies clearly off it."""
    centre_mm = (sphere.vertices_mm.min(axis=0) + sphere.vertices_mm.max(axis=0)) / 2
    is_off = np.linalg.norm(centre_mm) > 0.01 * np.ptp(sphere.vertices_mm)
    return Mesh(sphere.vertices_mm - is_off * centre_mm, sphere.triangles)
