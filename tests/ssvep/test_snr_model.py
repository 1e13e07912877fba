import numpy as np
import pytest

from hypnoflow.dsp.multitaper import coherence, tapered_fft
from hypnoflow.ssvep.snr_model import noise_floor_db, predicted_coherence


@pytest.mark.parametrize("snr_db", [(0, 0), (10, -3), (20, 5)])
def test_the_snr_model_gives_the_coherence_of_two_noisy_copies(rng, snr_db):
    noise = rng.normal(size=(2, 20_000)) * 10 ** (-np.array(snr_db)[:, np.newaxis] / 20)
    observed = coherence(tapered_fft(rng.normal(size=20_000) + noise, 50, 99))[:, 0, 1].mean()
    assert predicted_coherence(*np.array(snr_db)) == pytest.approx(observed, abs=0.015)


def test_the_noise_floor_ignores_the_tags():
    frequencies_hz = np.arange(1, 60, 0.25)
    floor_db = 5 - 12 * np.log10(frequencies_hz)
    power_db = floor_db + 30 * (np.abs(frequencies_hz - 13.4) < 1)
    found = noise_floor_db(frequencies_hz, power_db[np.newaxis], (1, 50), [13.4], 1.4)
    np.testing.assert_allclose(found[0], floor_db, atol=1e-9)
