"""The places at which a series has values: vertices, parcels, voxels, electrodes or a table's columns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.core.errors import InputError

HEMISPHERES = ("CIFTI_STRUCTURE_CORTEX_LEFT", "CIFTI_STRUCTURE_CORTEX_RIGHT")


@dataclass(frozen=True)
class Positions:
    kind: str
    """`dense`, `parcels`, `hemispheres`, `volume`, `table` or `electrodes`."""
    names: np.ndarray
    """The file's own, or else the numbers of the rows, from 0."""
    structures: np.ndarray
    """Empty text for cortex."""
    points_mm: np.ndarray
    """Positions × 3; NaN where the file does not say."""
    rows_of_left: np.ndarray
    """For each vertex of that hemisphere, its position or −1. Empty without a surface."""
    rows_of_right: np.ndarray

    @classmethod
    def named(cls, kind: str, names: Any, points_mm: np.ndarray | None = None) -> "Positions":
        points_mm = np.full((len(names), 3), np.nan) if points_mm is None else points_mm
        return cls(
            kind, np.array(names, dtype=str), np.full(len(names), ""), points_mm, *np.empty((2, 0), dtype=int)
        )

    @property
    def rows_of_vertices(self) -> list[np.ndarray]:
        return [self.rows_of_left, self.rows_of_right]

    def from_vertices(self, by_hemisphere: list[np.ndarray], files: list[Path]) -> np.ndarray:
        """Values of each hemisphere's vertices, averaged for each position; NaN where there are none."""
        if not any(map(len, self.rows_of_vertices)):
            raise InputError(f"{files[0]}: lies on a surface, and the recordings do not")
        totals, counts = np.zeros((2, len(self.names), *by_hemisphere[0].shape[1:]))
        for values, rows, file in zip(by_hemisphere, self.rows_of_vertices, files, strict=False):
            if len(rows) and len(values) != len(rows):
                raise InputError(
                    f"{file}: has {len(values)} vertices in a hemisphere, and the recordings have {len(rows)}"
                )
            inside = np.flatnonzero(rows >= 0)
            np.add.at(totals, rows[inside], np.nan_to_num(values[inside]))
            np.add.at(counts, rows[inside], np.isfinite(values[inside]))
        return np.divide(totals, counts, out=np.full_like(totals, np.nan), where=counts > 0)


def of_cifti(axis: Any) -> Positions:
    """From the second axis of a CIFTI file."""
    rows = [np.full(axis.nvertices.get(side, 0), -1) for side in HEMISPHERES]
    if hasattr(axis, "vertices"):
        for row, vertices in enumerate(axis.vertices):
            for own, side in zip(rows, HEMISPHERES, strict=True):
                own[np.array(vertices.get(side, []), dtype=int)] = row
        names = np.array(axis.name, dtype=str)
        is_cortex = [any(side in vertices for side in HEMISPHERES) for vertices in axis.vertices]
        return Positions(
            "parcels", names, np.where(is_cortex, "", names), np.full((len(axis), 3), np.nan), *rows
        )
    for own, side in zip(rows, HEMISPHERES, strict=True):
        (found,) = np.nonzero(axis.surface_mask & (axis.name == side))
        own[axis.vertex[found]] = found
    structures = np.char.lower(np.char.replace(axis.name, "CIFTI_STRUCTURE_", ""))
    points_mm = np.full((len(axis), 3), np.nan)
    if axis.volume_mask.any():
        points_mm[axis.volume_mask] = (
            axis.voxel[axis.volume_mask] @ axis.affine[:3, :3].T + axis.affine[:3, 3]
        )
    structures[np.isin(axis.name, HEMISPHERES)] = ""
    return Positions("dense", np.arange(len(axis)).astype(str), structures, points_mm, *rows)
