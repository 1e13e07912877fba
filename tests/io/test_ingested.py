import mne
import numpy as np
import pytest

from hypnoflow.io.ingested import load_signal, save_signal
from hypnoflow.io.readers.on_demand import OnDemandRaw
from hypnoflow.io.signal import Signal


@pytest.mark.parametrize(("n_channels", "sfreq_hz"), [(4, 250), (3, 1017.25), (40, 30_000)])
def test_a_recording_is_saved_whole_in_a_few_bounded_pieces(tmp_path, rng, n_channels, sfreq_hz):
    volts, n_read = rng.normal(0, 1e-5, (n_channels, 2_500_000 // n_channels)), []

    def read(rows, start, stop):
        n_read.append(len(rows) * (stop - start))
        return volts[rows, start:stop]

    raw = OnDemandRaw(mne.create_info(n_channels, sfreq_hz, "eeg"), volts.shape[1], read)
    save_signal(Signal("continuous", raw, [], []), tmp_path / "ingested")
    assert sum(n > 1 for n in n_read) == 3  # MNE first reads one value, to learn its type
    assert max(n_read) <= 1_200_000
    np.testing.assert_allclose(load_signal(tmp_path / "ingested").data.get_data(), volts, rtol=1e-6)
