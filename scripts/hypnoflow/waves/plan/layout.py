"""What the runs of one fit share: their positions, where those lie, and the reference map."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from hypnoflow.core.errors import InputError, listing
from hypnoflow.core.notes import Adapter
from hypnoflow.core.notices import Fallback
from hypnoflow.dsp import smoothing
from hypnoflow.dsp.meshes import Mesh, along_surface
from hypnoflow.io.maps import (
    MapSource,
    is_table,
    notice_regions_off_grid,
    origin_of,
    read_atlas,
    read_map,
    table_rows,
)
from hypnoflow.io.parcellation import Parcellation
from hypnoflow.io.positions import Positions
from hypnoflow.io.standard_cortex import SurfaceKind
from hypnoflow.io.surfaces import read_meshes, standard_surface_of
from hypnoflow.waves.plan.settings import LayoutSettings
from hypnoflow.waves.rotation import Rotator, Search, tree_search

LAYOUT_FILE, SMOOTHING_FILE = "layout.npz", "smoothing.npz"
DENSE_KINDS = ("dense", "hemispheres", "volume")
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
    parcellation: Parcellation | None = None
    """How the files' positions are averaged into `positions`, if they are."""
    backdrop: np.ndarray | None = None
    """A grey picture of the brain on which the electrodes lie."""
    backdrop_px: np.ndarray | None = None
    """The column and row of each analysed electrode in that picture."""

    @property
    def file_positions(self) -> Positions:
        """The positions as the recordings have them."""
        return self.parcellation.of if self.parcellation else self.positions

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

    def rotator(self, search: Search = tree_search) -> Rotator:
        return Rotator(self.points_mm if self.on_sphere is None else self.on_sphere, self.is_right, search)

    def n_bins(self, wanted: int) -> int:
        return len(self.cortex) if self.positions.kind == "electrodes" else wanted

    def read_map(self, files: MapSource, subject: str | None, which: int | str | None) -> np.ndarray:
        """Read a map, and return its value at each analysed position."""
        if self.parcellation is None or is_table(files):
            return read_map(files, self.positions, subject, which)[self.cortex]
        return self.parcellation.mean(read_map(files, self.file_positions, subject, which))[self.cortex]

    def read_atlas(self, files: MapSource, which: int | str | None) -> np.ndarray:
        """Read an atlas, and return the region of each analysed position."""
        if self.parcellation is None or is_table(files):
            return read_atlas(files, self.positions, which)[self.cortex]
        return self.parcellation.shared(read_atlas(files, self.file_positions, which))[self.cortex]

    def vertex_regions(self, files: MapSource, which: int | str | None) -> list[np.ndarray]:
        """Read an atlas, and return the region of each vertex of each hemisphere, even within a parcel."""
        positions = self.positions if is_table(files) else self.file_positions
        if positions.kind == "parcels" and not is_table(files):
            positions = Positions.named("hemispheres", np.arange(sum(map(len, positions.rows_of_vertices))))
            left, right = np.split(np.arange(len(positions.names)), [len(self.positions.rows_of_left)])
            positions = replace(positions, rows_of_left=left, rows_of_right=right)
        regions = np.append(read_atlas(files, positions, which), "")  # for the vertices in row −1
        return [regions[rows] for rows in positions.rows_of_vertices]

    def as_in_file(self, values: np.ndarray) -> np.ndarray:
        """Turn … × all positions into … × the recordings' own, which fills in each parcel."""
        return self.parcellation.expand(values) if self.parcellation else values

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Turn … × analysed positions into … × all positions, with NaN for the others."""
        whole = np.full((*values.shape[:-1], len(self.positions.names)), np.nan)
        whole[..., self.cortex] = values
        return whole

    def save(self, folder: Path) -> None:
        arrays = {name: values for name, values in vars(self).items() if isinstance(values, np.ndarray | int)}
        arrays |= {f"all_{name}": values for name, values in vars(self.positions).items()}
        if self.parcellation:
            arrays |= {f"file_{name}": values for name, values in vars(self.file_positions).items()}
            arrays["parcel_rows"] = self.parcellation.rows
        np.savez_compressed(folder / LAYOUT_FILE, allow_pickle=False, **arrays)

    @classmethod
    def load(cls, folder: Path) -> "Layout":
        with np.load(folder / LAYOUT_FILE) as saved:
            positions, parcellation = _saved_positions(saved, "all"), None
            if "parcel_rows" in saved:
                parcellation = Parcellation(
                    _saved_positions(saved, "file"), saved["parcel_rows"], positions.names
                )
            points_mm, on_sphere, reference = map(saved.get, ("points_mm", "on_sphere", "reference"))
            sign = int(saved["reference_sign"])
            drawn = map(saved.get, ("backdrop", "backdrop_px"))
            return cls(
                positions, saved["cortex"], points_mm, on_sphere, reference, sign, parcellation, *drawn
            )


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
    surfaces, spheres = _geometry(positions, settings, adapter)
    if parcellation := _parcellation(positions, settings, adapter):
        positions = parcellation.parcels
        varies = None if varies is None else parcellation.mean(varies.astype(float)) > 0
    whole = Layout(
        positions, np.arange(len(positions.names)), None, None, None, settings.reference_sign, parcellation
    )
    kept = (positions.structures == "") & (True if varies is None else varies)
    which = settings.map_in_file.get("reference_map")
    reference = whole.read_map(settings.reference_map, subject, which) if settings.reference_map else None
    if reference is None:
        adapter.notes.notice(
            "without waves.reference_map, directions are forward (the commoner) and backward"
        )
    elif (kept & np.isnan(reference)).any():
        adapter.notes.notice(
            f"positions left out as n/a in the reference map: {np.sum(kept & np.isnan(reference))}"
        )
        kept &= np.isfinite(reference)
    is_placed = np.isfinite(positions.points_mm).all(axis=1)
    is_measured = positions.kind == "electrodes" and not settings.coordinates and is_placed[kept].any()
    if is_measured and not is_placed[kept].all():
        adapter.notes.notice(
            f"electrodes left out as having no position: {listing(positions.names[kept & ~is_placed])}"
        )
        kept &= is_placed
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
    elif surfaces:
        points_mm = vertex_centres(surfaces, "midthickness", positions)
    unplaced = np.isnan(points_mm[cortex]).any(axis=1)
    if unplaced.all() and not settings.coordinates and not spheres:
        adapter.notes.notice(
            "without coordinates maps are permuted, not rotated, so the p of a map comes out too small"
        )
    elif unplaced.any() and (settings.coordinates or not unplaced.all()):
        where = settings.coordinates or (origin_of(surfaces) if surfaces else "the first recording")
        raise InputError(
            f"gives no coordinates for the position {positions.names[cortex[unplaced][0]]}", place=where
        )
    on_sphere = vertex_centres(spheres, "sphere", positions)[cortex] if spheres else None
    if settings.smooth and positions.kind != "parcels" and unplaced.all():
        adapter.adapt("smooth", "it needs waves.surfaces or waves.coordinates", Fallback.NO_SMOOTHING)
    if on_sphere is not None:
        on_sphere = on_sphere / np.linalg.norm(on_sphere, axis=1, keepdims=True)
    placed_mm = None if unplaced.all() else points_mm[cortex]
    reference = None if reference is None else reference[cortex]
    return replace(whole, cortex=cortex, points_mm=placed_mm, on_sphere=on_sphere, reference=reference)


def smoothing_weights(layout: Layout, settings: LayoutSettings) -> sparse.csr_array | None:
    """Return the smoothing as a sparse matrix over the cortex, or None if there is none."""
    if not settings.smooth or layout.points_apart_mm is None or layout.positions.kind == "parcels":
        return None
    surfaces = resolved(settings.surfaces, layout.positions)
    if not surfaces or settings.coordinates:
        return smoothing.through_space(layout.points_apart_mm, settings.smooth)
    meshes = read_meshes(surfaces, "midthickness")
    sides = [
        (mesh, rows)
        for mesh, rows in zip(meshes, layout.positions.rows_of_vertices, strict=False)
        if len(rows)
    ]
    weights = sparse.csr_array(sparse.block_diag([along_surface(mesh, settings.smooth) for mesh, _ in sides]))
    rows = np.concatenate([rows for _, rows in sides])
    (vertices,) = np.nonzero(np.isin(rows, layout.cortex))
    vertices = vertices[np.argsort(rows[vertices])]
    return weights[vertices][:, vertices]


def resolved(surfaces: MapSource | None, positions: Positions) -> MapSource | None:
    """Return the surfaces of a setting, with `auto` replaced by the standard one that fits, or by None."""
    return standard_surface_of(positions) if surfaces == "auto" else surfaces


def vertex_centres(surfaces: MapSource, kind: SurfaceKind, positions: Positions) -> np.ndarray:
    """Return the centre of each position's vertices, and refuse surfaces that do not fit the recordings."""
    meshes: list[Mesh] = read_meshes(surfaces, kind)
    files = [Path(surfaces)] * 2 if isinstance(surfaces, str) else list(surfaces)
    if len(meshes) == 1 and len(positions.rows_of_right):
        raise InputError(
            "is one hemisphere, and the recordings have two; list the left and the right", place=files[0]
        )
    if len(meshes) == 2 and meshes[0].vertices_mm[:, 0].mean() - meshes[1].vertices_mm[:, 0].mean() > 10:
        raise InputError(
            f"lies to the right of {files[1].name}; list the left hemisphere first", place=files[0]
        )
    return positions.from_vertices([mesh.vertices_mm for mesh in meshes], files)


def _geometry(
    positions: Positions, settings: LayoutSettings, adapter: Adapter
) -> tuple[MapSource | None, MapSource | None]:
    """Return the surfaces and the spheres to use. The user's own coordinates leave no room for a guess."""
    surfaces = None if settings.coordinates else resolved(settings.surfaces, positions)
    if surfaces and settings.surfaces == "auto":
        adapter.notes.notice(f"waves.surfaces: the recordings have as many vertices as {surfaces}; using it")
    own_spheres = surfaces if isinstance(surfaces, str) else None
    return surfaces, resolved(settings.spheres, positions) or own_spheres


def _parcellation(positions: Positions, settings: LayoutSettings, adapter: Adapter) -> Parcellation | None:
    if not settings.parcellate:
        return None
    if positions.kind not in DENSE_KINDS:
        raise InputError("waves.parcellate averages vertices or voxels, and the recordings have neither")
    regions = read_atlas(settings.parcellate, positions, settings.map_in_file.get("parcellate"))
    if len(set(regions[positions.structures == ""]) - {""}) < 2:
        raise InputError("has fewer than two regions in the cortex", place=origin_of(settings.parcellate))
    for side, rows in zip(("left", "right"), positions.rows_of_vertices, strict=True):
        if len(rows) and not (regions[rows[rows >= 0]] != "").any():
            adapter.notes.notice(
                f"waves.parcellate has no region in the {side} hemisphere, which is left out"
            )
    notice_regions_off_grid(settings.parcellate, positions, adapter.notes)
    return Parcellation.by_regions(positions, regions)


def _saved_positions(saved: Any, prefix: str) -> Positions:
    kind, *arrays = (saved[f"{prefix}_{one.name}"] for one in fields(Positions))
    return Positions(str(kind), *arrays)
