import numpy as np
import pytest

from hypnoflow.states.respiration import breathing_hz


@pytest.mark.parametrize("sign", [1, -1])
def test_breathing_is_found_whichever_way_the_r_waves_point(rng, sign):
    times_s = np.arange(60_000) / 500
    beats = np.exp(-0.5 * ((times_s * 5.5 % 1 - 0.5) / 0.04) ** 2)
    ecg = sign * beats * (1 + 0.1 * np.sin(2 * np.pi * 1.1 * times_s)) + rng.normal(0, 0.02, len(times_s))
    np.testing.assert_allclose(breathing_hz(ecg, 500, 60, 10, (0.15, 4)), 1.1, atol=0.01)
