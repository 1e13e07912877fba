import mne
import numpy as np

from hypnoflow.io.electrodes import drawn_points_m, measured_points_m, named_montage_m
from hypnoflow.io.signal import Signal

CAP = ["Fp1", "Fp2", "F7", "Fz", "F8", "T7", "C3", "Cz", "C4", "T8", "Pz", "O1", "O2"]


def recording(names, types="eeg", points_m=()):
    info = mne.create_info(names, 100, types)
    for channel, point_m in zip(info["chs"], points_m, strict=False):
        channel["loc"][:3] = point_m
    return Signal("continuous", mne.io.RawArray(np.zeros((len(names), 10)), info, verbose="ERROR"))


def test_labels_are_drawn_at_their_standard_places():
    names = ["EEG T3-Ref", "C4-M1", "Fp1-F7", "sensor", "F3"]
    drawn = drawn_points_m(recording(names, ["eeg"] * 4 + ["ecog"]), names[::-1])[::-1]
    head = named_montage_m("standard_1005")
    np.testing.assert_allclose(drawn[:3], [head["T7"], head["C4"], (head["Fp1"] + head["F7"]) / 2])
    assert drawn[0, 0] < -0.07
    assert np.isnan(drawn[3:]).all()


def test_an_unmeasured_electrode_is_drawn_on_the_measured_head():
    head = named_montage_m("standard_1005")
    true_m = 0.5 * np.array([head[name] for name in CAP]) + [0, 0.01, 0]
    signal = recording(CAP, points_m=np.where(np.equal(CAP, "C3")[:, np.newaxis], 0, true_m))
    assert np.isnan(measured_points_m(signal, ["C3"])).all()
    np.testing.assert_allclose(drawn_points_m(signal, CAP), true_m, atol=1e-9)


def test_the_origin_is_a_place_in_a_flat_grid():
    grid_m = [[0, 0, 0], [0.01, 0, 0], [0, 0.01, 0]]
    np.testing.assert_array_equal(measured_points_m(recording(list("abc"), "ecog", grid_m), "abc"), grid_m)
    assert np.isnan(measured_points_m(recording(list("abc"), "ecog", np.zeros((3, 3))), "abc")).all()
