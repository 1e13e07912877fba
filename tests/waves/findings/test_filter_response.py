import numpy as np
import pytest

from hypnoflow.waves.findings import filter_response as module


def test_the_filter_keeps_its_band_and_the_time_of_a_pulse():
    found = module.filter_response(1000, 0.72, (0.01, 0.1))
    inside = (found["frequencies_hz"] >= 0.01) & (found["frequencies_hz"] <= 0.1)
    assert found["gain"] == pytest.approx(inside.astype(float), abs=1e-9)
    assert np.abs(found["phase_deg"][inside]).max() < 1e-6
    assert found["times_s"][found["filtered"].argmax()] == 0


def test_a_filter_that_delays_would_show(monkeypatch):
    monkeypatch.setattr(module, "fft_bandpass", lambda series, *_: np.copyto(series, np.roll(series, 1, -1)))
    found = module.filter_response(1000, 1.0, (0.01, 0.1))
    assert found["phase_deg"][:100] == pytest.approx(-360 * found["frequencies_hz"][:100])
