import mne
import numpy as np
import pytest

from hypnoflow.io import channel_reads, scratch
from hypnoflow.io.readers.on_demand import OnDemandRaw
from hypnoflow.io.signal import Signal


@pytest.mark.parametrize("most_held", [10, 10_000])
def test_each_sample_is_read_once_for_all_channels(rng, monkeypatch, most_held):
    volts, reads = rng.normal(size=(6, 1000)), []

    def read(rows, first, last):
        reads.extend(range(first, last))
        return volts[rows, first:last]

    monkeypatch.setattr(channel_reads, "_VALUES_AT_ONCE", 500)
    monkeypatch.setattr(channel_reads, "_MOST_HELD", most_held)
    monkeypatch.setattr(scratch, "_BYTES_IN_MEMORY", 0)
    signal = Signal("continuous", OnDemandRaw(mne.create_info(list("abcdef"), 100, "eeg"), 1000, read))
    found = list(channel_reads.each_channel(signal, list("fbc"), slice(30, 900)))
    np.testing.assert_array_equal(found, volts[[5, 1, 2], 30:900])
    assert reads == list(range(30, 900))


def test_trials_that_were_set_aside_come_back_by_channel_and_by_trial(rng):
    trials = rng.normal(size=(5, 3, 7))
    stored = scratch.set_aside(trials.swapaxes(0, 1), trials.shape)
    np.testing.assert_array_equal(stored[np.array([4, 0]), 1:], trials[[4, 0], 1:])
    np.testing.assert_array_equal(list(scratch.each_trial(stored)), trials)
