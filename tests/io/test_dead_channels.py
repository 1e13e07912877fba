import mne
import numpy as np
import pytest

from hypnoflow.io.dead_channels import probe_dead_channels
from hypnoflow.io.signal import Signal

INFO = mne.create_info(list("ABCD"), 100, "eeg")


@pytest.mark.parametrize("kind", ["continuous", "epochs", "average"])
def test_only_channels_that_never_move_are_dead(rng, kind):
    volts = rng.normal(0, 1e-5, (4, 6000))
    volts[1], volts[2], volts[3, :5000] = 0.5, np.nan, 0
    with mne.use_log_level("ERROR"):
        data = {
            "continuous": mne.io.RawArray(volts, INFO),
            "epochs": mne.EpochsArray(np.stack(np.split(volts, 20, axis=1)), INFO),
            "average": mne.EvokedArray(volts, INFO),
        }[kind]
    assert probe_dead_channels(Signal(kind, data), list("ABCD")) == {"B": "flat", "C": "missing"}


def test_a_recording_is_not_called_dead_for_what_lies_between_the_probes(rng):
    volts = np.zeros((4, 6000))
    volts[:, 500:1000] = rng.normal(0, 1e-5, (4, 500))
    signal = Signal("continuous", mne.io.RawArray(volts, INFO, verbose="ERROR"))
    assert probe_dead_channels(signal, list("ABCD")) == {}
    assert len(probe_dead_channels(signal, list("ABCD"), start_s=20)) == 4
