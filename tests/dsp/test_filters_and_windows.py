import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp import filters
from hypnoflow.dsp.windows import sample_window

TIMES_S = np.arange(20_000) / 1000
MIDDLE = slice(5000, 15_000)


def tone(frequency_hz, times_s=TIMES_S):
    return np.sin(2 * np.pi * frequency_hz * times_s)


@pytest.mark.parametrize("frequency_hz", [10, 60, 80, 120])
def test_the_low_pass_has_the_closed_form_gain_and_no_delay(frequency_hz):
    gain = np.sqrt(filters.low_pass_power_gain(np.array(frequency_hz), 1000, 80, 3))
    filtered = filters.butterworth(tone(frequency_hz), 1000, None, 80, 3)
    np.testing.assert_allclose(filtered[MIDDLE], gain * tone(frequency_hz)[MIDDLE], atol=1e-6)


def test_the_notch_takes_the_hum_and_leaves_its_neighbour():
    np.testing.assert_allclose(
        filters.notch(tone(50) + tone(40), 1000, 50, 1)[MIDDLE], tone(40)[MIDDLE], atol=0.01
    )


def test_sampling_between_samples_follows_the_signal(rng):
    positions = rng.uniform(100, 900, 50)
    np.testing.assert_allclose(filters.sample_at(tone(80), positions), tone(80, positions / 1000), atol=1e-5)


@given(st.sampled_from([128, 250, 500, 725, 1000]), st.integers(-400, 300), st.integers(1, 99))
def test_windows_are_half_open_in_whole_samples(sfreq_hz, first, length):
    times_s = (np.arange(-500, 500) / sfreq_hz).astype(np.float32).astype(float)
    window = sample_window(times_s, (first / sfreq_hz, (first + length) / sfreq_hz))
    assert window == slice(500 + first, 500 + first + length)


def test_a_window_without_samples_is_unavailable():
    with pytest.raises(UnavailableError):
        sample_window(TIMES_S, (30, 31))
