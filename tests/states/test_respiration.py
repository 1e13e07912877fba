import numpy as np
import pytest

from hypnoflow.core.errors import UnavailableError
from hypnoflow.states.plan.settings import RespirationSettings
from hypnoflow.states.respiration import breathing_hz, highest_peaks


@pytest.mark.parametrize("sign", [1, -1])
def test_breathing_is_found_whichever_way_the_r_waves_point(rng, sign):
    times_s = np.arange(60_000) / 500
    beats = np.exp(-0.5 * ((times_s * 5.5 % 1 - 0.5) / 0.04) ** 2)
    ecg = sign * beats * (1 + 0.1 * np.sin(2 * np.pi * 1.1 * times_s)) + rng.normal(0, 0.02, len(times_s))
    np.testing.assert_allclose(breathing_hz(ecg, 500, 60, 10, (0.15, 4)), 1.1, atol=0.01)


def swayed_ecg(rng, per_min, depth):
    times_s = np.arange(75_000) / 250
    phases = 2 * np.pi * per_min / 60 * times_s
    beats = np.exp(-0.5 * ((times_s * 1.1 % 1 - 0.5) / 0.015) ** 2)
    return beats * (1 + depth * (np.sin(phases) + 0.5 * np.sin(2 * phases))) + rng.normal(
        0, 0.015, len(times_s)
    )


@pytest.mark.parametrize("per_min", [4, 6, 8, 15])
def test_slow_breathing_is_not_read_as_its_harmonic(rng, per_min):
    found_hz = breathing_hz(swayed_ecg(rng, per_min, 0.1), 250, 60, 10, RespirationSettings().band)
    np.testing.assert_allclose(60 * found_hz, per_min, atol=0.5)


@pytest.mark.parametrize(("depth", "band_hz"), [(0, (0.05, 4)), (0.1, (0.15, 4))])
def test_noise_and_a_rate_below_the_band_give_no_rate(rng, depth, band_hz):
    assert np.isnan(breathing_hz(swayed_ecg(rng, 6, depth), 250, 60, 10, band_hz)).mean() > 0.9


def test_the_paper_takes_a_peak_even_from_noise(rng):
    peaks_hz, is_clear = highest_peaks(swayed_ecg(rng, 6, 0), 250, 60, 10, (0.05, 4))
    assert is_clear.mean() < 0.1
    assert ((peaks_hz >= 0.05) & (peaks_hz <= 0.55)).all()  # the beats show no more than half their rate


@pytest.mark.parametrize("kind", ["hum", "aliased hum", "noise", "pops"])
def test_a_loose_lead_has_no_heartbeats(rng, kind):
    times_s, noise = np.arange(30_000) / 250, rng.normal(0, 0.02, 30_000)
    added = {
        "hum": np.sin(2 * np.pi * 49.9 * times_s),
        "aliased hum": np.sin(2 * np.pi * 10.1 * times_s),
        "noise": 0,
        "pops": rng.random(30_000) < 0.005,
    }
    with pytest.raises(UnavailableError):
        highest_peaks(noise + added[kind], 250, 60, 10, (0.05, 4))


def test_a_lead_that_comes_off_costs_only_its_windows(rng):
    ecg = swayed_ecg(rng, 15, 0.1)
    ecg[37_500:] = 3 * np.sin(2 * np.pi * 49.9 * np.arange(37_500) / 250)
    peaks_hz = highest_peaks(ecg, 250, 60, 20, (0.05, 4))[0]
    np.testing.assert_allclose(60 * peaks_hz, [15] * 5 + [np.nan] * 8, atol=0.5)
