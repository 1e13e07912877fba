import numpy as np

from hypnoflow.states.measures.traces import Traces, copy_traces
from tests.states.studies import signal_of


def test_the_copy_gives_back_any_moment_despite_an_offset_and_a_gap(tmp_path):
    def wave_uv(times_s):
        return 1e5 + 50 * np.sin(2 * np.pi * 3 * times_s)

    recorded_uv = wave_uv(np.arange(700_000) / 1000.5)
    recorded_uv[20_000] = np.nan
    signal = signal_of(recorded_uv, ["A"], sfreq_hz=1000.5)
    copy_traces(signal, ["A"], (10.2, 690), np.array([300]), np.array([True])).save(tmp_path / "copy.npz")
    traces = Traces.load(tmp_path / "copy.npz")
    times_s, (shown_uv,) = traces.between(600, 620)
    assert times_s[0] <= 600 < 620 <= times_s[-1] + 0.005
    # A sample of the copy is the mean of five, whose middle lies 2 ms later.
    np.testing.assert_allclose(shown_uv, wave_uv(times_s + 0.002), rtol=0, atol=0.3)
    assert np.isnan(traces.low_uv).sum() == 1
