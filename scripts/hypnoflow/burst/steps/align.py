"""Step: one raw run into the template's space, with slice timing, head motion and one resampling."""

import logging
from pathlib import Path

import numpy as np

from hypnoflow.burst import motion, registration, resampling
from hypnoflow.burst.asymmetry import means_and_spreads
from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.rows import SheetRow
from hypnoflow.burst.plan.settings import AlignSettings
from hypnoflow.burst.warp import Warp
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.seeds import generator
from hypnoflow.dsp.volumes import Grid, Volume, dice, foreground, unmasked
from hypnoflow.io.images import open_run, read_mask, read_volume, write_run, write_volume
from hypnoflow.io.timing import slice_times, volumes_within

_MOST_VOXELS = 20_000_000
_POOR_DICE = 0.7
log = logging.getLogger(__name__)


def run(
    *,
    source: Path,
    space: Path,
    row: SheetRow,
    settings: AlignSettings,
    chosen: frozenset[str],
    tr_s: float | None,
    seed: int,
    simulated: bool,
    folder: Path,
    anatomy: Path | None = None,
) -> None:
    folder.mkdir()
    registration.make_repeatable(generator(seed, "burst", "align"))
    bold = open_run(files.image_file(source), tr_s)
    notes = Notes(Notes.load(space).notices + bold.notices)
    span = volumes_within(source, bold.n_volumes, bold.tr_s, row.start_s, row.stop_s)
    native = resampling.reoriented(bold.grid, settings.reorient)
    volumes = np.empty((len(span), *native.shape), dtype=np.float32)
    for stored, values in zip(volumes, bold.volumes(span), strict=True):
        stored[:] = values
    means, spreads = means_and_spreads(volumes.reshape(len(span), -1).T)
    missing = np.isnan(spreads).reshape(native.shape)
    volumes[:, missing] = 0
    tsnr = np.divide(means, spreads, out=np.zeros_like(means), where=spreads > 0).reshape(native.shape)

    log.info("realigning %d volumes", len(span))
    # Motion first: slice timing mixes neighbouring volumes, which would hide part of each jerk.
    reference = Volume(np.median(volumes[max(len(span) // 2 - 1, 0) :][:3], axis=0), native)
    matrices = motion.estimate_motion(reference, volumes)
    if settings.slice_timing:
        with notes.attempt("slice timing"):
            timing = slice_times(source, bold.sidecar, native.shape, bold.tr_s, settings.slice_order)
            resampling.correct_slice_times(volumes, *timing, bold.tr_s)
    mean = registration.bias_corrected(resampling.realigned_mean(volumes, native, matrices))

    log.info("registering")
    template, whole_brain = read_volume(space / files.TEMPLATE_FILE), read_mask(space / files.BRAIN_FILE)
    warp, pictures = _to_template(mean, anatomy, template, whole_brain, settings)
    brain = whole_brain.on(_analysis_grid(whole_brain, settings, Adapter("burst", chosen, notes)))
    grid = brain.grid
    places_mm = warp.apply(grid.points_mm())
    in_view = native.holds(native.indices(places_mm)).reshape(grid.shape)
    covered = (
        brain.values
        & in_view
        & (Volume(missing.astype(np.float32), native).at(places_mm) == 0).reshape(grid.shape)
    )

    def carried(values: np.ndarray) -> np.ndarray:
        return Volume(values, native).at(places_mm).reshape(grid.shape)

    log.info("resampling")
    aligned = resampling.resampled(volumes, native, matrices, places_mm[:, covered.ravel()], covered)
    write_run(aligned, grid, len(span), bold.tr_s, folder / files.ALIGNED_FILE, simulated=simulated)
    write_volume(Volume(unmasked(carried(tsnr)[covered], covered), grid), folder / files.TSNR_FILE)
    if row.mask and (mask := read_mask(row.mask)).grid.matches(bold.grid):
        write_volume(Volume(carried(mask.values), grid), folder / files.CORTEX_FILE)

    overlap = dice(carried(foreground(mean.values)), covered)
    if overlap < _POOR_DICE:
        notes.notice(f"the run overlaps the brain mask by a Dice under {_POOR_DICE}; look at its check")
    parameters = motion.rigid_parameters(matrices, places_mm[:, brain.values.ravel()].mean(axis=1))
    parameters[:, :3] /= settings.voxel_scale
    ball_radius_mm = (3 * brain.values.sum() * grid.voxel_mm.prod() / (4 * np.pi)) ** (
        1 / 3
    ) / settings.voxel_scale
    np.savez_compressed(
        folder / files.CHECKS_FILE,
        allow_pickle=False,
        volumes=np.array([span.start, span.stop, bold.n_volumes]),
        motion=parameters,
        fd_mm=motion.framewise_displacement(parameters, settings.head_radius or ball_radius_mm),
        mask_dice=overlap,
        coverage=covered.sum() / brain.values.sum(),
        check_affine=grid.affine,
        check_brain=brain.values,
        check_bold=carried(mean.values),
        **{
            name: image.at(where.apply(grid.points_mm())).reshape(grid.shape)
            for name, (image, where) in pictures.items()
        },
    )
    notes.save(folder)


def _to_template(
    mean: Volume, anatomy: Path | None, template: Volume, brain: Volume, settings: AlignSettings
) -> tuple[Warp, dict[str, tuple[Volume, Warp]]]:
    """Where the template's points lie in the run; and the images that it was fitted to, each with
    its own warp."""
    pictures = {"check_template": (template, Warp(np.eye(4), None, template.grid))}
    if anatomy is None:
        return registration.register(template, mean, brain.values, settings.syn_iterations), pictures
    image = read_volume(anatomy / files.ANATOMY_FILE)
    with np.load(anatomy / files.WARP_FILE) as saved:
        warp = Warp(saved["affine"], saved.get("shift_mm"), template.grid)
    rigid = registration.register_rigidly(image, mean, read_mask(anatomy / files.BRAIN_FILE).values)
    return warp.followed_by(rigid), pictures | {"check_anatomy": (image, warp)}


def _analysis_grid(brain: Volume, settings: AlignSettings, adapter: Adapter) -> Grid:
    """A box around the brain, with room to see what lies beside it."""
    points_mm, own_mm = brain.grid.points_mm(brain.values), brain.grid.upright_voxel_mm
    grid = Grid.around(
        points_mm, settings.voxel_scale * np.array(settings.grid) if settings.grid else own_mm, 2
    )
    if np.prod(grid.shape) > _MOST_VOXELS:
        problem = f"it would have {np.prod(grid.shape):,} voxels; for enlarged images set burst.voxel_scale"
        adapter.adapt("grid", problem, "using the template's")
        grid = Grid.around(points_mm, own_mm, 2)
    return grid
