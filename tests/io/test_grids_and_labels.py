"""Atlases stay whole numbers however they are stored, and runs on other grids give the same series."""

import nibabel
import numpy as np
import pytest
from nibabel.cifti2 import BrainModelAxis, ParcelsAxis, ScalarAxis
from scipy import ndimage

from hypnoflow.burst.plan.masks import masks_for
from hypnoflow.burst.plan.settings import FeatureSettings
from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.io.images import read_labels, read_mask, read_volume, write_volume
from hypnoflow.io.maps import read_atlas, read_map, write_maps
from hypnoflow.io.positions import of_cifti
from hypnoflow.io.series import open_series
from hypnoflow.waves.plan.layout import build_layout
from hypnoflow.waves.plan.settings import LayoutSettings

SHAPE, AFFINE = (12, 12, 6), np.diag([3.0, 3, 3, 1])
BLOCKS = np.tensordot([1, 6, 36], np.indices(SHAPE) // 2, 1) + 1
LABELS = np.where(BLOCKS <= 100, BLOCKS, 0)
RUN = np.random.default_rng(0).normal(100, 1, (*SHAPE, 4)).astype("f4")


def save(path, values, affine=AFFINE, dtype="f4"):
    nibabel.Nifti1Image(values, affine, dtype=dtype).to_filename(path)
    return path


def moved(by_mm, sizes=(3, 3, 3)):
    return nibabel.affines.from_matvec(np.diag(sizes).astype(float), by_mm)


@pytest.mark.parametrize(
    ("labels", "dtype"),
    [(LABELS * 1.0, "i2"), (LABELS * 1.0, "u1"), (LABELS * 121.0, "i2"), (LABELS * 1.0, "f4")]
    + [((LABELS + 2**power) * (LABELS > 0), dtype) for power, dtype in ((24, "i4"), (31, "u4"), (40, "f8"))],
)
def test_every_region_survives_reading_resampling_and_writing(tmp_path, labels, dtype):
    atlas = save(tmp_path / "atlas.nii", labels, dtype=dtype)
    positions = open_series(save(tmp_path / "run.nii", RUN), 2, None, atlas=atlas).positions
    assert read_atlas([atlas], positions).tolist() == [f"{one:.0f}" for one in labels[labels > 0]]
    np.testing.assert_array_equal(read_mask(atlas).values, labels > 0)
    flipped = read_volume(save(tmp_path / "flipped.nii", RUN[..., 0], moved([33, 0, 0], (-3, 3, 3)))).grid
    write_volume(read_labels(atlas).on(flipped), tmp_path / "out.nii")
    np.testing.assert_array_equal(read_labels(tmp_path / "out.nii").values, labels[::-1])


@pytest.mark.parametrize("dtype", ["f4", "u1"])
def test_an_interpolated_atlas_is_refused(tmp_path, dtype):
    atlas = save(tmp_path / "atlas.nii", ndimage.gaussian_filter(LABELS * 1.0, 0.5), dtype=dtype)
    with pytest.raises(InputError, match=r"atlas\.nii: is no atlas.*nearest neighbour"):
        read_labels(atlas)


def test_freesurfers_atlas_volume_is_no_surface(tmp_path):
    nibabel.MGHImage(LABELS.astype("i4"), AFFINE).to_filename(atlas := tmp_path / "aparc+aseg.mgz")
    positions = open_series(save(tmp_path / "run.nii", RUN), 2, None, atlas=atlas).positions
    assert read_atlas([atlas], positions).astype(int).tolist() == LABELS[LABELS > 0].tolist()


def test_large_labels_on_a_surface_stay_apart_also_in_parcels(tmp_path):
    keys = (2**24 + np.array([0, 0, 1, 1, 1, 2])).astype("i4")
    rows = BrainModelAxis.from_surface(range(6), 6, "cortex_left")
    parcels = of_cifti(ParcelsAxis.from_brain_models([(str(n), rows[n : n + 2]) for n in (0, 2, 4)]))
    files = tmp_path / "a.label.gii", tmp_path / "a.dscalar.nii"
    nibabel.GiftiImage(darrays=[nibabel.gifti.GiftiDataArray(keys)]).to_filename(files[0])
    nibabel.Cifti2Image(keys[np.newaxis], (ScalarAxis(["a"]), rows)).to_filename(files[1])
    for file in files:
        assert read_atlas([file], parcels).tolist() == ["16777216", "16777217", ""]


def test_both_analyses_name_a_region_that_resampling_loses(tmp_path):
    fine = LABELS.repeat(3, 0).repeat(3, 1).repeat(3, 2)
    fine[8:10, 8:10, 8:10] = 101
    atlas = save(tmp_path / "atlas.nii", fine, moved([-1, -1, -1], (1, 1, 1)))
    positions = open_series(save(tmp_path / "run.nii", RUN), 2, None, atlas=atlas).positions
    adapter, notes, image = Adapter("waves"), Notes(), read_volume(save(tmp_path / "one.nii", RUN[..., 0]))
    assert len(build_layout(positions, None, None, LayoutSettings(parcellate=[atlas]), adapter).cortex) == 100
    masks_for(image.grid, image, "the run", None, FeatureSettings(atlas=atlas), notes)
    for notices in (adapter.notes.notices, notes.notices):
        assert "regions of atlas.nii that hold no analysed voxel, and are left out: 101" in notices


OTHER_GRIDS = {
    "larger": (np.pad(RUN, [(0, 0), (0, 0), (1, 0), (0, 0)]), moved([0, 0, -3])),
    "flipped": (RUN[::-1], moved([33, 0, 0], (-3, 3, 3))),
    "swapped": (RUN.swapaxes(0, 2), AFFINE[:, [2, 1, 0, 3]]),
}


@pytest.mark.parametrize("name", OTHER_GRIDS)
def test_a_run_on_another_grid_gives_the_same_series_and_maps(tmp_path, name):
    other = save(tmp_path / "other.nii", *OTHER_GRIDS[name])
    mask, expected = save(tmp_path / "mask.nii", LABELS), RUN[LABELS > 0]
    series = open_series(other, 2, mask)
    np.testing.assert_array_equal(series.load(), expected)
    assert "mask.nii has another grid" in series.notices[-1]
    write_maps(expected.T[:1], ["a"], series.positions, other, mask, tmp_path / "map")
    np.testing.assert_array_equal(read_map([tmp_path / "map.nii.gz"], series.positions), expected[:, 0])

    first = open_series(save(tmp_path / "run.nii", RUN), 2, None, atlas=mask)
    np.testing.assert_array_equal(
        open_series(other, 2, None, atlas=mask, like=first.positions).load(), expected
    )


def test_a_finer_mask_takes_the_runs_voxels_and_a_smaller_run_lacks_some(tmp_path):
    mask = save(tmp_path / "mask.nii", np.ones(np.multiply(SHAPE, 3)), moved([-1, -1, -1], (1, 1, 1)))
    first = open_series(save(tmp_path / "run.nii", RUN), 2, mask)
    np.testing.assert_array_equal(first.load(), RUN.reshape(-1, 4))
    smaller = open_series(save(tmp_path / "smaller.nii", RUN[:, :, :5]), 2, mask, like=first.positions)
    values = smaller.load().reshape(RUN.shape)
    np.testing.assert_array_equal(values[:, :, :5], RUN[:, :, :5])
    assert np.isnan(values[:, :, 5]).all()
    assert "another grid than the first run" in smaller.notices[-1]


def test_another_space_is_refused_for_a_mask_and_noticed_for_an_atlas(tmp_path):
    run, far = save(tmp_path / "run.nii", RUN), save(tmp_path / "far.nii", LABELS, moved([24, 0, 0]))
    with pytest.raises(InputError, match=r"far\.nii: is not in the space of"):
        open_series(run, 2, far)
    assert "far.nii may not be in the space" in open_series(run, 2, None, atlas=far).notices[-1]


@pytest.mark.parametrize(("unit", "step"), [("sec", 0.8), ("msec", 800), ("unknown", 0.8)])
def test_a_surface_series_in_nifti_has_the_unit_of_its_header(tmp_path, unit, step):
    image = nibabel.Nifti1Image(RUN.reshape(-1, 1, 1, 4), np.eye(4))
    image.header.set_xyzt_units("mm", unit)
    image.header.set_zooms((1, 1, 1, step))
    image.to_filename(tmp_path / "lh.a.nii")
    assert open_series(tmp_path / "lh.a.nii", None, None).step_s == pytest.approx(0.8)
