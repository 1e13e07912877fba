"""What the runs of one fit share: their positions, where those lie, and the reference map."""

from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from scipy import sparse

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.dsp import smoothing
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.io.maps import read_map, table_rows
from hypnoflow.io.positions import Positions
from hypnoflow.io.surfaces import read_mesh
from hypnoflow.waves.plan.settings import LayoutSettings
from hypnoflow.waves.rotation import Rotator

LAYOUT_FILE, SMOOTHING_FILE = "layout.npz", "smoothing.npz"
_FEWEST_POSITIONS = 5
_FAR_APART_MM = 1e4


@dataclass(frozen=True)
class Layout:
    """The positions that the runs of one fit share, where they lie, and their reference map."""

    positions: Positions
    cortex: np.ndarray
    """The rows that are analysed. The arrays below have a row for each of them."""
    points_mm: np.ndarray | None
    on_sphere: np.ndarray | None
    reference: np.ndarray | None
    """The reference map, as its file gives it."""
    reference_sign: int

    @property
    def deep(self) -> np.ndarray:
        """The rows of the subcortical positions."""
        return np.flatnonzero(self.positions.structures != "")

    @property
    def is_right(self) -> np.ndarray:
        return np.isin(self.cortex, self.positions.rows_of_right)

    @property
    def hierarchy(self) -> np.ndarray | None:
        """The reference map, signed so that it rises with the hierarchy."""
        return None if self.reference is None else self.reference_sign * self.reference

    @property
    def points_apart_mm(self) -> np.ndarray | None:
        """The points with the hemispheres moved apart, so that no neighbour lies in the other one."""
        return (
            None
            if self.points_mm is None
            else self.points_mm + np.outer(self.is_right, [_FAR_APART_MM, 0, 0])
        )

    def rotator(self) -> Rotator:
        return Rotator(self.points_mm if self.on_sphere is None else self.on_sphere, self.is_right)

    def n_bins(self, wanted: int) -> int:
        return len(self.cortex) if self.positions.kind == "electrodes" else wanted

    def read_map(self, files: tuple[Path, ...], subject: str | None, which: int | str | None) -> np.ndarray:
        """Read a map, and return its value at each analysed position."""
        return read_map(files, self.positions, subject, which)[self.cortex]

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Turn … × analysed positions into … × all positions, with NaN for the others."""
        whole = np.full((*values.shape[:-1], len(self.positions.names)), np.nan)
        whole[..., self.cortex] = values
        return whole

    def save(self, folder: Path) -> None:
        arrays = {f"all_{name}": values for name, values in vars(self.positions).items()}
        arrays |= {
            name: values for name, values in vars(self).items() if name != "positions" and values is not None
        }
        np.savez_compressed(folder / LAYOUT_FILE, allow_pickle=False, **arrays)

    @classmethod
    def load(cls, folder: Path) -> "Layout":
        with np.load(folder / LAYOUT_FILE) as saved:
            positions = Positions(
                str(saved["all_kind"]), *(saved[f"all_{one.name}"] for one in fields(Positions)[1:])
            )
            optional = {name: saved.get(name) for name in ("points_mm", "on_sphere", "reference")}
            return cls(positions, saved["cortex"], **optional, reference_sign=int(saved["reference_sign"]))


def build_layout(
    positions: Positions,
    varies: np.ndarray | None,
    subject: str | None,
    settings: LayoutSettings,
    adapter: Adapter,
) -> Layout:
    """Choose and place the cortical positions.

    `varies` marks the positions with a signal, for formats that keep the medial wall.
    """
    kept = (positions.structures == "") & (True if varies is None else varies)
    which = settings.map_in_file.get("reference_map")
    reference = (
        read_map(settings.reference_map, positions, subject, which) if settings.reference_map else None
    )
    if reference is None:
        adapter.notes.notice(
            "without waves.reference_map, directions are forward (the commoner) and backward"
        )
    elif (kept & np.isnan(reference)).any():
        adapter.notes.notice(
            f"positions left out as n/a in the reference map: {np.sum(kept & np.isnan(reference))}"
        )
        kept &= np.isfinite(reference)
    (cortex,) = np.nonzero(kept)
    if len(cortex) < _FEWEST_POSITIONS:
        raise InputError(f"waves needs {_FEWEST_POSITIONS} cortical positions, and there are {len(cortex)}")

    points_mm = positions.points_mm
    if settings.coordinates:
        rows = table_rows(settings.coordinates, positions, ("x", "y"), subject)
        points = [
            (row.number("x"), row.number("y"), row.number("z") or 0) if row else [np.nan] * 3 for row in rows
        ]
        points_mm = np.array(points, float)
    elif settings.surfaces:
        points_mm = _vertices(settings.surfaces, positions)
    unplaced = np.isnan(points_mm[cortex]).any(axis=1)
    if unplaced.all() and not settings.coordinates and not settings.spheres:
        adapter.notes.notice(
            "without coordinates maps are permuted, not rotated, so the p of a map comes out too small"
        )
    elif unplaced.any() and (settings.coordinates or not unplaced.all()):
        where = settings.coordinates or (settings.surfaces or ["the first recording"])[0]
        raise InputError(
            f"{where}: gives no coordinates for the position {positions.names[cortex[unplaced][0]]}"
        )
    on_sphere = _vertices(settings.spheres, positions)[cortex] if settings.spheres else None
    if settings.smooth and positions.kind != "parcels" and unplaced.all():
        adapter.adapt("smooth", "it needs waves.surfaces or waves.coordinates", "not smoothing")
    if on_sphere is not None:
        on_sphere = on_sphere / np.linalg.norm(on_sphere, axis=1, keepdims=True)
    placed_mm = None if unplaced.all() else points_mm[cortex]
    reference = None if reference is None else reference[cortex]
    return Layout(positions, cortex, placed_mm, on_sphere, reference, settings.reference_sign)


def smoothing_weights(layout: Layout, settings: LayoutSettings) -> sparse.csr_array | None:
    """Return the smoothing as a sparse matrix over the cortex, or None if there is none."""
    if not settings.smooth or layout.points_apart_mm is None or layout.positions.kind == "parcels":
        return None
    if not settings.surfaces or settings.coordinates:
        return smoothing.through_space(layout.points_apart_mm, settings.smooth)
    meshes = [read_mesh(file) for file in settings.surfaces]
    sides = [
        (mesh, rows)
        for mesh, rows in zip(meshes, layout.positions.rows_of_vertices, strict=False)
        if len(rows)
    ]
    weights = sparse.csr_array(
        sparse.block_diag([smoothing.along_surface(mesh, settings.smooth) for mesh, _ in sides])
    )
    rows = np.concatenate([rows for _, rows in sides])
    (vertices,) = np.nonzero(np.isin(rows, layout.cortex))
    vertices = vertices[np.argsort(rows[vertices])]
    return weights[vertices][:, vertices]


def _vertices(files: tuple[Path, ...], positions: Positions) -> np.ndarray:
    meshes: list[Mesh] = [read_mesh(file) for file in files]
    if len(meshes) == 1 and len(positions.rows_of_right):
        raise InputError(
            f"{files[0]}: is one hemisphere, and the recordings have two; list the left and the right"
        )
    if len(meshes) == 2 and meshes[0].vertices_mm[:, 0].mean() - meshes[1].vertices_mm[:, 0].mean() > 10:
        raise InputError(f"{files[0]}: lies to the right of {files[1].name}; list the left hemisphere first")
    return positions.from_vertices([mesh.vertices_mm for mesh in meshes], list(files))
