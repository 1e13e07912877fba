import numpy as np
import pytest
from scipy import signal

from hypnoflow.ssvep import neighbour_powers, rayleigh_p, tag_phasors

SFREQ_HZ = 200


def snr_db(trials, tag_hz, **options):
    powers = neighbour_powers(trials, SFREQ_HZ, tag_hz, **options).mean(axis=0)
    return 10 * np.log10(powers[0] / powers[1:].mean())


def tone(frequency_hz, seconds):
    return np.sin(2 * np.pi * frequency_hz * np.arange(seconds * SFREQ_HZ) / SFREQ_HZ)


def test_the_powers_are_those_of_a_periodogram(rng):
    trial = rng.normal(size=400)
    _, power = signal.periodogram(trial, scaling="spectrum")
    np.testing.assert_allclose(neighbour_powers(trial, SFREQ_HZ, 20), 2 * power[[40, 38, 42, 37, 43, 36, 44]])


@pytest.mark.parametrize("seconds", [2, 16])
def test_the_snr_grows_with_the_trial_as_the_closed_form_says(rng, seconds):
    trials = 0.5 * tone(13.4, seconds) + rng.normal(size=(200, seconds * SFREQ_HZ))
    assert snr_db(trials, 13.4) == pytest.approx(10 * np.log10(1 + seconds * SFREQ_HZ / 16), abs=0.4)


def test_a_resting_rhythm_is_no_response(rng):
    alpha = signal.butter(2, (8.5, 11.5), "band", fs=SFREQ_HZ, output="sos")
    trials = signal.sosfilt(alpha, rng.normal(size=(200, 1000)))[:, 200:]
    assert abs(snr_db(trials, 10)) < 1
    assert rayleigh_p(tag_phasors(trials, SFREQ_HZ, 10)) > 0.05


def test_another_tag_is_neither_noise_nor_a_response(rng):
    trials = 5 * tone(12.5, 2) + rng.normal(size=(100, 400))
    assert abs(snr_db(trials, 11, avoided_hz=[12.5])) < 1.5
    assert rayleigh_p(tag_phasors(trials, SFREQ_HZ, 16.6)) > 0.05
    assert rayleigh_p(tag_phasors(trials, SFREQ_HZ, 12.5)) < 1e-9


@pytest.mark.parametrize("n_trials", [3, 5, 30])
def test_rayleighs_p_is_the_chance_of_random_phases(rng, n_trials):
    p = rayleigh_p(np.exp(2j * np.pi * rng.random((n_trials, 40_000))))
    # The formula is an approximation, which errs on the safe side with very few trials.
    assert 0.03 < np.mean(p < 0.05) < 0.055
