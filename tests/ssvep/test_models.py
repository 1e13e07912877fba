import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.dsp.multitaper import coherence, tapered_fft
from hypnoflow.ssvep.flicker import find_trains
from hypnoflow.ssvep.on_off import predicted_response
from hypnoflow.ssvep.snr_model import noise_floor_db, predicted_coherence

ON = np.sin(np.arange(500) / 4) * np.exp(-np.arange(500) / 15) * np.minimum(np.arange(500) / 10, 1)


def amplitude(trace, at_hz):
    steady = trace[1000:] * np.hanning(len(trace) - 1000)
    return abs(steady @ np.exp(2j * np.pi * at_hz * np.arange(len(steady)) / 1000))


@given(st.floats(5, 30))
def test_there_is_no_f2_where_off_is_minus_on_and_no_f1_where_they_are_equal(tag_hz):
    mirrored, equal = (predicted_response(ON, sign * ON, 1000, tag_hz, 5) for sign in (-1, 1))
    assert amplitude(mirrored, 2 * tag_hz) < 1e-3 * amplitude(mirrored, tag_hz)
    assert amplitude(equal, tag_hz) < 1e-3 * amplitude(equal, 2 * tag_hz)


def test_the_on_off_model_is_a_convolution_with_each_pulse_train(rng):
    off, pulses = rng.normal(size=500), np.zeros((2, 2000))
    pulses[0, ::100], pulses[1, 50::100] = 1, 1
    expected = (np.convolve(pulses[0], ON) + np.convolve(pulses[1], off))[:2000]
    np.testing.assert_allclose(predicted_response(ON, off, 1000, 10, 2), expected, atol=1e-9)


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


@given(st.floats(3, 40), st.floats(0.5, 2))
def test_an_led_gives_its_onset_and_tag(tag_hz, onset_s):
    since_s = np.arange(6000) / 1000 - onset_s
    lit = (since_s >= 0) & (since_s < 2.4) & (since_s * tag_hz % 1 < 0.5)
    (train,) = find_trains(3 * lit + np.random.default_rng(0).normal(0, 0.05, 6000), 1000)
    assert train.onset_s == pytest.approx(onset_s, abs=0.0011)
    assert train.frequency_hz == pytest.approx(tag_hz, rel=0.002)


def test_a_dark_led_gives_no_train(rng):
    assert find_trains(rng.normal(0, 0.05, 6000), 1000) == []
