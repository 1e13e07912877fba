import json

import nibabel
import numpy as np
import pytest

from hypnoflow.core.errors import InputError, UnreadableFileError
from hypnoflow.io import convert
from hypnoflow.io.images import open_run, read_mask, write_run
from hypnoflow.io.timing import slice_times

VALUES = np.arange(4 * 5 * 3 * 6, dtype=np.float32).reshape(4, 5, 3, 6)


def saved(path, step=2.0, unit="sec", **sidecar):
    image = nibabel.Nifti1Image(VALUES, np.diag([2.0, 3, 4, 1]))
    image.header.set_zooms((2, 3, 4, step))
    image.header.set_xyzt_units("mm", unit)
    path.parent.mkdir(parents=True, exist_ok=True)
    image.to_filename(path)
    if sidecar:
        path.with_suffix(".json").write_text(json.dumps(sidecar))
    return path


def test_milliseconds_become_seconds_and_stay_in_derived_images(tmp_path):
    run = open_run(saved(tmp_path / "a.nii", 2000, "msec"))
    write_run(run.volumes(), run.grid, 6, run.tr_s, tmp_path / "b.nii.gz", simulated=False)
    written = nibabel.load(tmp_path / "b.nii.gz")
    assert written.header.get_zooms() == (2, 3, 4, 2)
    np.testing.assert_array_equal(written.get_fdata(), VALUES)


def test_mgz_counts_in_milliseconds(tmp_path):
    image = nibabel.MGHImage(VALUES, np.eye(4))
    image.header["tr"] = 1500
    image.to_filename(tmp_path / "a.mgz")
    run = open_run(tmp_path / "a.mgz")
    assert run.tr_s == 1.5
    np.testing.assert_array_equal(
        run.series(VALUES[..., 0] > 9, range(2, 5)), VALUES[VALUES[..., 0] > 9, 2:5]
    )


def test_the_sidecar_wins_over_the_header_and_the_user_over_both(tmp_path):
    path = saved(tmp_path / "a.nii", RepetitionTime=1.5)
    assert (open_run(path).tr_s, open_run(path, 3).tr_s) == (1.5, 3)
    assert "not 2 s as in the header" in open_run(path).notices[0]


def test_sidecars_are_inherited_in_bids(tmp_path):
    path = saved(tmp_path / "sub-1/func/sub-1_task-rest_bold.nii", 0)
    for name, tr_s in (("dataset_description", 0), ("task-rest_bold", 1.2), ("task-tap_bold", 3)):
        (tmp_path / f"{name}.json").write_text(json.dumps({"RepetitionTime": tr_s}))
    assert open_run(path).tr_s == 1.2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"step": 0}, "set read.tr"),
        ({"step": 1, "unit": "unknown"}, "set read.tr"),
        ({"step": 2000}, "set read.tr, in seconds"),
        ({"VolumeTiming": [0, 1, 5]}, "VolumeTiming"),
    ],
)
def test_timing_that_cannot_be_trusted_is_refused(tmp_path, arguments, cause):
    with pytest.raises(InputError, match=rf"a\.nii: .*{cause}"):
        open_run(saved(tmp_path / "a.nii", **arguments))


def test_a_file_cut_short_is_named(tmp_path):
    path = saved(tmp_path / "a.nii")
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(UnreadableFileError, match=r"a\.nii"):
        open_run(path)


def test_slice_times(tmp_path):
    assert slice_times(tmp_path, {}, (9, 9, 4), 2, "interleaved")[1] == pytest.approx([0, 1, 0.5, 1.5])
    axis, times_s = slice_times(
        tmp_path, {"SliceTiming": [0, 1], "SliceEncodingDirection": "j-"}, (9, 2, 4), 2, None
    )
    assert (axis, list(times_s)) == (1, [1, 0])
    with pytest.raises(InputError, match="SliceTiming"):
        slice_times(tmp_path, {"SliceTiming": [0, 1000]}, (9, 9, 2), 2, None)


def test_real_dicom_gives_its_published_conversion(shared, tmp_path):
    convert.run(source=shared / "data/formats/dicom/series", folder=tmp_path / "out")
    found, expected = (
        open_run(tmp_path / "out/image.nii"),
        open_run(shared / "data/formats/dicom/ax_asc_35sl_6.nii"),
    )
    assert found.grid.matches(expected.grid)
    assert (found.tr_s, found.sidecar["SliceTiming"]) == (3, expected.sidecar["SliceTiming"])
    np.testing.assert_array_equal(list(found.volumes()), list(expected.volumes()))


def test_real_par_rec(shared, tmp_path):
    convert.run(source=next((shared / "data/formats/parrec").glob("*.PAR")), folder=tmp_path / "out")
    run = open_run(tmp_path / "out/image.nii")
    assert (run.grid.shape, run.n_volumes, run.tr_s) == ((64, 64, 9), 3, 2)


@pytest.mark.parametrize(("top", "dtype"), [(1, "f4"), (100, "f4"), (100, "u1"), (255, "u1")])
def test_a_map_of_probabilities_is_cut_at_half_of_its_range(tmp_path, top, dtype):
    share = np.clip(1.4 - np.linalg.norm(np.indices((20, 20, 20)) - 9.5, axis=0) / 7, 0, 1)
    nibabel.Nifti1Image((top * share).astype(dtype), np.eye(4)).to_filename(tmp_path / "a.nii")
    assert read_mask(tmp_path / "a.nii").values.sum() == pytest.approx((share > 0.5).sum(), rel=0.03)


@pytest.mark.parametrize("labels", [np.arange(101), [0, 3, 42], [0, 17, 60], [0, 255]])
def test_every_label_of_an_atlas_is_in_its_mask(tmp_path, labels):
    values = np.tile(np.array(labels, "u1"), (4, 4, 1))
    nibabel.Nifti1Image(values, np.eye(4)).to_filename(tmp_path / "a.nii")
    np.testing.assert_array_equal(read_mask(tmp_path / "a.nii").values, values > 0)


def test_a_wrong_slice_direction_is_named():
    with pytest.raises(InputError, match="SliceEncodingDirection is 'z'"):
        slice_times("a.nii", {"SliceEncodingDirection": "z", "SliceTiming": [0, 1]}, (2, 2, 2), 2, None)
