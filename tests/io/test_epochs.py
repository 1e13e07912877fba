"""Files that are already cut into trials."""

import mne
import numpy as np
import pytest
from scipy.io import savemat

from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import label_counts
from hypnoflow.io.settings import ReadSettings
from tests.formats import NAMES, RAW
from tests.io.test_readers import assert_is_clean, ingested

EPOCHS = mne.Epochs(RAW, tmin=-1, tmax=1, baseline=None, preload=True, verbose="ERROR")
TRIALS_UV = 1e6 * EPOCHS.get_data()


def as_npy_epochs(folder):
    np.save(folder / "a.npy", TRIALS_UV.transpose(2, 0, 1))
    return folder / "a.npy", {"sfreq": 200, "tmin": -1, "axes": ["time", "trial", "channel"]}


def as_fif_epochs(folder):
    mne.EpochsArray(1e-6 * TRIALS_UV, EPOCHS.info, tmin=-1, verbose="ERROR").save(
        folder / "a-epo.fif", verbose="ERROR"
    )
    return folder / "a-epo.fif", {}


def cells(arrays):
    packed = np.empty(len(arrays), object)
    for index, one in enumerate(arrays):
        packed[index] = one
    return packed


def as_eeglab_epochs(folder, epoch=()):
    facts = {
        "nbchan": 4.0,
        "trials": 7.0,
        "pnts": 401.0,
        "srate": 200.0,
        "xmin": -1.0,
        "xmax": 1.0,
        "ref": "common",
    }
    facts |= {"chanlocs": np.rec.fromarrays([cells(NAMES)], names=["labels"]), "event": [], "epoch": epoch}
    savemat(folder / "a.set", {"EEG": facts | {"data": TRIALS_UV.transpose(1, 2, 0)}})
    return folder / "a.set", {}


def as_fieldtrip_epochs(folder):
    longer = np.pad(TRIALS_UV[0], [(0, 0), (3, 0)]), np.arange(-203, 201) / 200
    data = {"trial": cells([longer[0], *TRIALS_UV[1:]]), "time": cells([longer[1], *[EPOCHS.times] * 6])}
    data |= {
        "label": cells(NAMES),
        "fsample": 200,
        "sampleinfo": np.ones((7, 2)),
        "trialinfo": np.full((7, 1), 5),
    }
    savemat(folder / "a.mat", {"data": data})
    return folder / "a.mat", {}


@pytest.mark.parametrize("save", [as_npy_epochs, as_fif_epochs, as_eeglab_epochs, as_fieldtrip_epochs])
def test_epochs_without_annotations_are_those_of_the_continuous_file(tmp_path, save):
    path, read = save(tmp_path)
    assert_is_clean(signal := ingested(path, tmp_path, **read), TRIALS_UV)
    assert (signal.kind, signal.data.times[0], len(signal.events)) == ("epochs", -1, 7)


def test_an_eeglab_epoch_is_known_by_the_event_at_its_time_0(tmp_path):
    types = ["square", *[cells(["square", "rt"])] * 3, *[cells(["square", "tone", "rt"])] * 3]
    latencies = [0.0, *[cells([0.0, 400.0])] * 3, *[cells([-700.0, 0.0, 350.0])] * 3]
    path, _ = as_eeglab_epochs(
        tmp_path, np.rec.fromarrays([cells(types), cells(latencies)], names=["eventtype", "eventlatency"])
    )
    assert label_counts(open_signal(path, ReadSettings()).events) == "square (4), tone (3)"


def test_a_tag_picks_epochs_as_it_does_in_mne(tmp_path):
    events, codes = np.c_[range(7), [0] * 7, [1, 1, 2, 2, 2, 3, 3]], {"square": 1, "square/rt": 2, "tone": 3}
    epochs = mne.EpochsArray(1e-6 * TRIALS_UV, EPOCHS.info, events, -1, codes, verbose="ERROR")
    epochs.save(tmp_path / "a-epo.fif", verbose="ERROR")
    chosen = ingested(tmp_path / "a-epo.fif", tmp_path).events_with(None, ["square"])
    assert sum(event.label == "square" for event in chosen) == len(epochs["square"]) == 5


def test_an_array_of_time_by_trials_is_read_by_its_axes_and_never_silently_as_channels(tmp_path):
    savemat(tmp_path / "a.mat", {"data": TRIALS_UV[:, 0].T, "t": EPOCHS.times})
    signal = ingested(tmp_path / "a.mat", tmp_path, axes=["time", "trial"])
    np.testing.assert_allclose(1e6 * signal.data.get_data(), TRIALS_UV[:, :1], atol=1e-3)
    notices = " ".join(open_signal(tmp_path / "a.mat", ReadSettings()).notices)
    assert "average of 7 channels" in notices
    assert "read.axes" in notices
