import mne
import numpy as np
import pytest

from hypnoflow.io.excerpts import take_excerpts
from hypnoflow.io.signal import Signal
from hypnoflow.report.scales import unlike_in_scale


@pytest.mark.parametrize(
    ("gains", "expected"),
    [
        ([1, 0.4, 3, 1, 1], {}),
        ([1, 1, 16, 1, 0.1], {"2": "16 times larger", "4": "10 times smaller"}),
        ([1, 1, 0], {}),
        ([1, 100], {"0": "10 times smaller", "1": "10 times larger"}),
        ([1000], {}),
        ([], {}),
    ],
)
def test_only_a_gain_that_no_brain_explains_is_flagged(tmp_path, rng, gains, expected):
    volts, files = rng.normal(0, 1e-5, (2, 6400)), {}
    for index, gain in enumerate(gains):
        with_artefact = gain * volts * np.where(np.arange(6400) < 400, 100**index, 1)
        raw = mne.io.RawArray(with_artefact, mne.create_info(2, 100, "eeg"), verbose="ERROR")
        files[str(index)] = tmp_path / f"{index}.npz"
        take_excerpts(Signal("continuous", raw)).save(files[str(index)])
    found = unlike_in_scale(files)
    assert found.keys() == expected.keys()
    assert all(words in found[name] for name, words in expected.items())
