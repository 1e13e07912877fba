"""Files that other people's software wrote, against what their own bytes or another reader say."""

import edfio
import numpy as np
import pytest
from scipy.io import loadmat

from hypnoflow.core.errors import UnreadableFileError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import label_counts
from hypnoflow.io.settings import ReadSettings


@pytest.fixture
def samples(shared):
    return shared / "data/formats"


def first_channel_uv(signal):
    return 1e6 * signal.data.get_data(0)[0]


@pytest.mark.parametrize("name", ["MB0400FU.EDF", "chtypes_edf.edf"])
def test_edf(samples, name):
    signal, expected = (
        open_signal(samples / "edf-bdf" / name, ReadSettings()),
        edfio.read_edf(samples / "edf-bdf" / name),
    )
    assert (signal.sfreq_hz, expected.signals[0].physical_dimension) == (200, "uV")
    np.testing.assert_allclose(first_channel_uv(signal), expected.signals[0].data, atol=1e-6)
    assert {(one.onset, one.text) for one in expected.annotations} <= {
        (one[0], one[2]) for one in signal.events
    }
    assert not [name for name in signal.brain_channels if "SaO2" in name or "$" in name]


def test_bdf_with_its_status_channel(samples):
    path = samples / "edf-bdf/test_bdf_stim_channel.bdf"
    signal = open_signal(path, ReadSettings())
    assert (signal.sfreq_hz, label_counts(signal.events)) == (500, "1 (7), 2 (1), 4 (1)")
    np.testing.assert_allclose(first_channel_uv(signal), edfio.read_bdf(path).signals[0].data, atol=1e-6)


def test_brainvision(samples):
    signal = open_signal(samples / "brainvision/test_NO.vhdr", ReadSettings())
    stored = np.fromfile(samples / "brainvision/test_NO.eeg", "<f4").reshape(-1, 65)
    assert (signal.sfreq_hz, signal.events) == (5000, [])
    np.testing.assert_allclose(first_channel_uv(signal), stored[:, 0], rtol=1e-6)


@pytest.mark.parametrize("name", ["raw_v7.mat", "raw_v73.mat"])
def test_fieldtrip(samples, name):
    signal = open_signal(samples / "mat" / name, ReadSettings())
    expected = loadmat(samples / "mat/raw_v7.mat", simplify_cells=True)["data"]
    assert (signal.sfreq_hz, signal.channels) == (400, list(expected["label"]))
    np.testing.assert_allclose(first_channel_uv(signal), expected["trial"][0])


def test_legacy_open_ephys_has_a_pulse_for_each_two_of_its_128_event_records(samples):
    signal = open_signal(samples / "openephys-legacy", ReadSettings())
    assert (len(signal.brain_channels), signal.sfreq_hz) == (16, 40_000)
    assert sorted(event.label for event in signal.events) == sorted(f"TTL{line + 1}" for line in range(64))
    # The signal starts at sample 251635, and the record of line 25 is stamped 256753.
    assert [one.onset_s for one in signal.events if one.label == "TTL25"] == [(256_753 - 251_635) / 40_000]
    counts = np.fromfile(next(samples.rglob("*_CH1.continuous")), ">i2", 1024, offset=1036)
    assert np.polyfit(counts, first_channel_uv(signal)[:1024], 1)[0] == pytest.approx(0.05)


def test_binary_open_ephys_without_its_signal_names_the_file(samples):
    with pytest.raises(UnreadableFileError, match=r"continuous\.dat"):
        open_signal(samples / "openephys-binary-no-signal", ReadSettings())


def test_muse_csv(shared):
    signal = open_signal(sorted(shared.glob("data/ssvep-muse/*.csv"))[0], ReadSettings(sfreq=256))
    assert signal.channels == ["TP9", "AF7", "AF8", "TP10", "Right AUX"]
    assert {event.label for event in signal.events} == {"1", "2"}
