"""Triangle meshes in GIFTI files, and values on their vertices."""

from pathlib import Path
from typing import Any

import nibabel
import numpy as np

from hypnoflow.core.errors import InputError
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.io.images import reading, require_whole


def read_mesh(path: Path) -> Mesh:
    """Read the vertices and triangles of a GIFTI surface."""
    with reading(path):
        image = nibabel.load(path)
        parts: Any = image.agg_data(("pointset", "triangle")) if isinstance(image, nibabel.GiftiImage) else ()
    if [np.shape(part)[1:] for part in parts] != [(3,), (3,)]:
        raise InputError(f"{path}: is no GIFTI surface with vertices and triangles")
    return Mesh(np.array(parts[0], dtype=float), np.array(parts[1], dtype=np.int64))


def write_mesh(mesh: Mesh, path: Path) -> None:
    parts = {"pointset": mesh.vertices_mm.astype(np.float32), "triangle": mesh.triangles.astype(np.int32)}
    arrays = [nibabel.gifti.GiftiDataArray(values, intent) for intent, values in parts.items()]
    nibabel.GiftiImage(darrays=arrays).to_filename(path)


def vertex_values(path: Path) -> np.ndarray:
    """Read a GIFTI or MGZ file as an array of shape (n_vertices, n_columns)."""
    with reading(path):
        image: Any = nibabel.load(path)
        if path.suffix == ".gii":
            return np.column_stack([array.data for array in image.darrays]).astype(np.float32)
        require_whole(image)
        return np.asarray(image.dataobj, dtype=np.float32).reshape(image.shape[0], -1)
