import ants
import numpy as np
import pytest
from scipy import linalg, ndimage

from hypnoflow.burst import motion, registration, resampling
from hypnoflow.burst.simulate import phantom
from hypnoflow.dsp.volumes import Grid, Volume, dice, foreground, transformed
from hypnoflow.io.images import open_run

RADII_MM = np.array([24.0, 28, 20])
GRID = phantom.field_of_view(RADII_MM, np.full(3, 2.0))
STANDARD = phantom.Head.standard(RADII_MM)
HEAD = Volume(ndimage.gaussian_filter(STANDARD.render(GRID, phantom.BOLD_LEVELS), 0.7), GRID)


def moved(volume, parameters, centre_mm):
    back = np.linalg.inv(motion.rigid_matrix(parameters, centre_mm))
    return volume.at(transformed(back, volume.grid.points_mm()), order=3).reshape(volume.grid.shape)


def test_motion_added_to_a_real_run_is_recovered(shared, rng):
    run = open_run(shared / "data/bold-human-raw/bold.nii.gz")
    volumes, reference = [Volume(values, run.grid) for values in run.volumes()], run.first_volume()
    centre_mm = run.grid.points_mm(foreground(reference.values)).mean(axis=1)
    added = rng.uniform(-1, 1, (10, 6)) * [4, 4, 4, 3, 3, 3]
    own = motion.estimate_motion(reference, (one.values for one in volumes))
    found = motion.estimate_motion(
        reference, (moved(*pair, centre_mm) for pair in zip(volumes, added, strict=True))
    )
    errors = np.abs(motion.rigid_parameters(found @ np.linalg.inv(own), centre_mm) - added)
    assert errors[:, :3].max() < 0.1 * run.grid.voxel_mm.min()
    assert errors[:, 3:].max() < 0.2


def test_motion_agrees_with_that_of_ants(rng):
    registration.make_repeatable(rng)
    volumes = [
        moved(HEAD, one, np.zeros(3)) + rng.normal(0, 8, GRID.shape) for one in rng.uniform(-2.5, 2.5, (3, 6))
    ]
    fixed = registration._to_ants(HEAD)
    geometry = (*fixed.origin, 0), (*fixed.spacing, 1), linalg.block_diag(fixed.direction, 1)
    series = ants.from_numpy(np.stack(volumes, axis=-1).astype("f4"), *geometry)
    theirs = ants.motion_correction(series, fixed, aff_random_sampling_rate=1)["motion_parameters"]
    brain_mm = GRID.points_mm(foreground(HEAD.values))
    for ours, (file,) in zip(motion.estimate_motion(HEAD, volumes), theirs, strict=True):
        apart_mm = transformed(ours, brain_mm) - transformed(
            registration._to_matrix(ants.read_transform(file)), brain_mm
        )
        assert np.linalg.norm(apart_mm, axis=0).mean() < 0.1 * GRID.voxel_mm[0]


def test_a_slab_of_five_slices_is_realigned(rng):
    slab = Grid((*GRID.shape[:2], 5), GRID.affine + np.outer([0, 0, 26, 0], [0, 0, 0, 1]))
    added = np.array([1.5, -1, 0.5, 0, 0, 2])
    found = motion.estimate_motion(
        HEAD.on(slab), [Volume(moved(HEAD, added, np.zeros(3)), GRID).on(slab).values]
    )
    np.testing.assert_allclose(motion.rigid_parameters(found, np.zeros(3))[0], added, atol=0.2)


def test_a_change_of_brightness_or_a_blank_volume_is_no_motion():
    found = motion.estimate_motion(HEAD, [1.1 * HEAD.values, 0 * HEAD.values])
    np.testing.assert_allclose(found, [np.eye(4)] * 2, atol=1e-4)


def test_displacement_counts_rotations_as_arcs():
    parameters = np.array([[0, 0, 0, 0, 0, 0], [1, -2, 0, 0, 0, np.degrees(0.1)]])
    assert motion.framewise_displacement(parameters, 50) == pytest.approx([0, 8])


def test_slices_are_shifted_to_the_middle_of_their_volume():
    times_s, starts_s = np.array([0, 1.0, 0.5, 1.5]), 2.0 * np.arange(100)[:, None, None, None]
    run = np.sin(0.4 * (starts_s + times_s)).astype(np.float32)
    resampling.correct_slice_times(run, 2, times_s, 2)
    np.testing.assert_allclose(run[10:-10], np.sin(0.4 * (starts_s + 1 + 0 * times_s))[10:-10], atol=0.01)


def test_smoothing_has_its_width_in_millimetres_and_keeps_a_constant_up_to_the_edge():
    mask, voxel_mm = np.ones((41, 21, 9), bool), np.array([0.5, 1, 2])
    series = np.column_stack([np.arange(mask.size) == mask.size // 2, np.full(mask.size, 7)]).astype(
        np.float32
    )
    resampling.smooth_within(series, mask, voxel_mm, 4)
    point = series[:, 0].reshape(mask.shape)
    assert [point[24, 10, 4], point[20, 12, 4], point[20, 10, 5]] == pytest.approx(
        [point.max() / 2] * 3, rel=0.01
    )
    np.testing.assert_allclose(series[:, 1], 7, rtol=1e-5)


def test_a_sphinx_is_turned_and_not_mirrored():
    turn = resampling.reorient(Grid((1, 1, 1), np.eye(4)), "sphinx").affine
    np.testing.assert_array_equal(turn @ [0, 0, 1, 0], [0, 1, 0, 0])  # its nose points into the bore
    assert np.linalg.det(turn) == 1


def test_registration_undoes_a_planted_warp_and_repeats_itself(rng):
    registration.make_repeatable(rng)
    head, template = phantom.Head.draw(RADII_MM, rng), Volume(STANDARD.render(GRID, phantom.T1_LEVELS), GRID)
    brain, image = foreground(HEAD.values), Volume(head.render(GRID, phantom.T1_LEVELS), GRID)
    points_mm = GRID.points_mm(brain)
    first, second = (
        registration.register(template, image, brain, (20, 0)).apply(points_mm) for _ in range(2)
    )
    before, after = (
        np.linalg.norm(head.to_phantom(one) * RADII_MM[:, None] - points_mm, axis=0).mean()
        for one in (points_mm, first)
    )
    assert after < min(GRID.voxel_mm[0], before) / 2
    np.testing.assert_array_equal(first, second)


def test_a_built_template_has_the_mean_size_and_not_the_first_subjects(rng):
    registration.make_repeatable(rng)
    coarse = phantom.field_of_view(RADII_MM, np.full(3, 3.0))
    small, mean, large = (
        phantom.Head.standard(RADII_MM * scale).render(coarse, phantom.BOLD_LEVELS)
        for scale in (0.84, 0.92, 1)
    )
    built = (
        registration.build_template([Volume(small, coarse), Volume(large, coarse)], 2, (0,)).on(coarse).values
    )
    to_small, to_mean, to_large = (dice(built > 0.5, one > 500) for one in (small, mean, large))
    assert to_mean > max(0.9, to_small, to_large)
