import json

import mne
import numpy as np
import pytest

from hypnoflow.clean.summary import summarise
from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Notes
from hypnoflow.study.cleaning import CleanSettings
from tests.studies import stimulated_raw

CAP = [
    "Fp1",
    "Fp2",
    "F7",
    "F3",
    "Fz",
    "F4",
    "F8",
    "T7",
    "C3",
    "Cz",
    "C4",
    "T8",
    "P7",
    "P3",
    "Pz",
    "P4",
    "P8",
    "O1",
    "O2",
]
TABLE = "name\tx\ty\tz\nA\t9\t0\t1\nb\t0\t7\t1\nC\tn/a\tn/a\tn/a\n"


def test_a_bids_table_is_read_in_its_own_unit_and_axes(tmp_path, cleaned):
    (tmp_path / "sub-1_space-EEGLAB_electrodes.tsv").write_text(TABLE)
    (tmp_path / "sub-2_electrodes.tsv").write_text(TABLE)
    system = {"EEGCoordinateSystem": "EEGLAB", "EEGCoordinateUnits": "cm"}
    (tmp_path / "sub-1_space-EEGLAB_coordsystem.json").write_text(json.dumps(system))
    _, found = cleaned(stimulated_raw(), montage="bids", row={"path": tmp_path / "sub-1_task-rest_eeg.edf"})
    nose, left_ear, *unplaced = found.mixing.points_m
    np.testing.assert_allclose([nose, left_ear], [[0, 0.09, 0.01], [-0.07, 0, 0.01]])
    assert np.isnan(unplaced).all()


def test_a_table_in_metres_does_not_pass_for_millimetres(tmp_path, cleaned):
    (file := tmp_path / "electrodes.tsv").write_text("name\tx\ty\tz\nA\t0.09\t0\t0\nB\t0\t0.07\t0\n")
    with pytest.raises(InputError, match=r"span 0\.09 mm; set clean\.montage_unit"):
        cleaned(stimulated_raw(), montage=file)
    assert cleaned(stimulated_raw(), montage=file, montage_unit="m")[1].mixing.points_m[0, 0] == 0.09


def test_a_named_montage_agrees_with_the_recorded_positions(visual, cleaned, shared):
    own, *others = (
        cleaned(visual, montage=montage)[1].mixing
        for montage in (None, "standard_1005", shared / "data/eeg-visual-erp/eeglab_chan32.locs")
    )
    rows = own.rows(visual.brain_channels)
    for other in others:
        assert (
            min(np.corrcoef(own.points_m[rows, axis], other.points_m[rows, axis])[0, 1] for axis in (0, 1))
            > 0.95
        )


def cap_recording():
    volts = np.random.default_rng(0).normal(0, 1e-5, (len(CAP), 400))
    return mne.io.RawArray(volts, mne.create_info(CAP, 100, "eeg"), verbose="ERROR")


def directions():
    places = mne.channels.make_standard_montage("easycap-M1").get_positions()["ch_pos"]
    return np.array([places[name] / np.linalg.norm(places[name]) for name in CAP])


def write_positions(file, points):
    lines = ["\t".join(map(str, [name, *point])) for name, point in zip(CAP, points, strict=True)]
    if file.suffix == ".tsv":
        lines.insert(0, "name\tx\ty\tz")
    elif file.suffix == ".elc":
        lines = ["UnitPosition mm", "Positions", *(line.split("\t", 1)[1] for line in lines), "Labels", *CAP]
    elif file.suffix == ".bvef":
        radii = np.linalg.norm(points, axis=1)
        angles = np.degrees([np.arccos(points[:, 2] / radii), np.arctan2(points[:, 1], points[:, 0])]).T
        fields = "<Name>{}</Name><Theta>{}</Theta><Phi>{}</Phi><Radius>{}</Radius>"
        cells = zip(CAP, *angles.T, radii, strict=True)
        lines = [
            "<Electrodes>",
            *(f"<Electrode>{fields.format(*own)}</Electrode>" for own in cells),
            "</Electrodes>",
        ]
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("\n".join(lines) + "\n")
    return file


@pytest.mark.parametrize(
    ("suffix", "radius", "settings", "radius_mm"),
    [
        (".tsv", 1, {}, 85),
        (".tsv", 1, {"head_radius_mm": 50}, 50),
        (".elc", 30, {}, 30),
        (".sfp", 3, {}, 30),
        (".sfp", 0.03, {}, 30),
        (".sfp", 1, {}, 95),
        (".bvef", 30, {}, 30),
        (".bvef", 1, {}, 95),
    ],
)
def test_the_laplacian_has_the_size_of_the_head(tmp_path, cleaned, suffix, radius, settings, radius_mm):
    file = write_positions(tmp_path / f"cap{suffix}", radius * directions())
    _, found = cleaned(cap_recording(), montage=file, reference="laplacian", **settings)
    assert summarise(found).summary["head_radius_mm"] == pytest.approx(radius_mm, rel=1e-4)
    # On a sphere, the negative Laplacian of a potential that follows one axis is 2 / r² times that potential.
    right = directions()[:, 0]
    gain = (found.mixing.weights @ right) @ right / (right @ right)
    assert gain == pytest.approx(2 / (radius_mm / 10) ** 2, rel=0.05)


def test_a_cap_in_centimetres_does_not_pass_for_a_small_head(tmp_path, cleaned):
    file, notes = (
        write_positions(tmp_path / "electrodes.tsv", 9 * directions()[:, [1, 0, 2]] * [1, -1, 1]),
        Notes(),
    )
    with pytest.raises(InputError, match=r"radius of 9 mm.*clean\.montage_unit"):
        cleaned(cap_recording(), montage=file, reference="laplacian")
    cleaned(cap_recording(), montage=file, notes=notes)
    assert "turned by 9" in notes.notices[0]
    assert "radius of 9 mm, which is no human's" in notes.notices[1]


@pytest.mark.parametrize(
    ("suffix", "unknown"),
    [(".tsv", [0, 0, 0]), (".tsv", ["NaN"] * 3), (".tsv", [-60, 0, "n/a"]), (".sfp", [0, 0, 0])],
)
def test_a_bad_channel_without_a_position_is_not_interpolated(tmp_path, cleaned, suffix, unknown):
    points, notes = (85 * directions()).tolist(), Notes()
    points[CAP.index("C3")] = unknown
    file = write_positions(tmp_path / f"cap{suffix}", points)
    _, found = cleaned(
        cap_recording(), montage=file, interpolate=True, row={"bads": ("C3", "C4")}, notes=notes
    )
    assert (found.mixing.bads, found.interpolated) == (["C3"], ["C4"])
    assert "the montage has no position for C3" in notes.notices


def test_positions_and_their_system_are_inherited_and_watched(tmp_path, cleaned):
    (tmp_path / "dataset_description.json").write_text("{}")
    system = tmp_path / "coordsystem.json"
    system.write_text(json.dumps({"EEGCoordinateSystem": "CTF", "EEGCoordinateUnits": "cm"}))
    nose_first = directions()[:, [1, 0, 2]] * [1, -1, 1]
    of_all = write_positions(tmp_path / "electrodes.tsv", 9 * nose_first)
    own = write_positions(tmp_path / "sub-2/sub-2_electrodes.tsv", 8 * nose_first)
    for subject, table, radius_m in (("sub-1", of_all, 0.09), ("sub-2", own, 0.08)):
        path = tmp_path / f"{subject}/ses-a/eeg/{subject}_ses-a_task-rest_eeg.edf"
        _, found = cleaned(cap_recording(), montage="bids", row={"path": path})
        np.testing.assert_allclose(found.mixing.points_m, radius_m * directions(), atol=1e-9)
        assert {table, system} <= set(CleanSettings(montage="bids").position_files(path))


def test_a_setting_chooses_among_spaces(tmp_path, cleaned):
    for space, radius_mm in (("ACPC", 80), ("MNI305", 90)):
        write_positions(tmp_path / f"sub-1_space-{space}_electrodes.tsv", radius_mm * directions())
    bids = {"montage": "bids", "row": {"path": tmp_path / "sub-1_task-rest_eeg.edf"}}
    with pytest.raises(InputError, match=r"set clean\.montage_space to one of: ACPC, MNI305"):
        cleaned(cap_recording(), **bids)
    with pytest.raises(InputError, match="no electrodes in 'CTF'"):
        cleaned(cap_recording(), montage_space="CTF", **bids)
    _, found = cleaned(cap_recording(), montage_space="acpc", **bids)
    np.testing.assert_allclose(found.mixing.points_m, 0.08 * directions())
