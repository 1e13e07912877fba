import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mne.time_frequency import tfr_array_morlet
from scipy.signal import convolve

from hypnoflow.dsp.wavelets import morlet, morlet_transform, unit_phasors


@pytest.mark.parametrize("keep", [slice(0, 1500), slice(600, 900), slice(0, 40), slice(1490, 1500)])
def test_coefficients_equal_those_of_mne_on_the_whole_signal(rng, keep):
    signal, frequencies_hz = rng.normal(size=(3, 2, 1500)), [1.0, 7.0, 8.0, 39.0, 40.0, 2.0]
    expected = tfr_array_morlet(signal, 250, frequencies_hz, n_cycles=3, zero_mean=True)[..., keep]
    found = np.stack(list(morlet_transform(signal, 250, frequencies_hz, 3, keep)), axis=2)
    np.testing.assert_allclose(found, expected, atol=1e-5)


@given(st.floats(-3, 3), st.integers(4, 40))
def test_the_phase_is_that_of_a_cosine(phase, frequency_hz):
    signal = np.cos(2 * np.pi * frequency_hz * np.arange(-500, 500) / 250 + phase)
    (coefficients,) = morlet_transform(signal, 250, [frequency_hz], 3, slice(500, 501))
    assert unit_phasors(coefficients)[0] == pytest.approx(np.exp(1j * phase), abs=1e-3)


def test_silence_has_no_phase():
    assert not unit_phasors(np.zeros(3, complex)).any()


def test_a_trace_has_the_same_coefficients_alone_as_among_many(rng):
    signal = rng.normal(size=(101, 1500))
    (together,) = morlet_transform(signal, 250, [2], 3, slice(100, 1300))
    alone = [next(morlet_transform(trace, 250, [2], 3, slice(100, 1300))) for trace in signal]
    np.testing.assert_allclose(together, alone, atol=1e-5)


@given(st.integers(0, 299), st.integers(1, 300), st.lists(st.integers(2, 60), min_size=1, max_size=4))
def test_any_part_is_a_plain_convolution_whatever_frequencies_come_with_it(start, n_kept, frequencies_hz):
    trace, keep = np.random.default_rng(0).normal(size=300), slice(start, start + n_kept)
    together = morlet_transform(trace, 250, frequencies_hz, 3, keep)
    for frequency_hz, found in zip(frequencies_hz, together, strict=True):
        expected = convolve(trace, morlet(frequency_hz, 250, 3), "same", "direct")[keep]
        np.testing.assert_allclose(found, expected, atol=1e-5)
        np.testing.assert_array_equal(found, next(morlet_transform(trace, 250, [frequency_hz], 3, keep)))


def test_a_single_number_has_a_phasor_too():
    assert unit_phasors(np.complex64(3 + 4j)) == pytest.approx(0.6 + 0.8j)


@pytest.mark.parametrize("step", [2, 4, 7, 50])
@pytest.mark.parametrize("n_cycles", [1, 3, 12])
def test_a_step_gives_the_same_samples_however_fast_the_wavelet(rng, step, n_cycles):
    trace, keep, frequencies_hz = rng.normal(size=900), slice(101, 700, step), [1, 9, 40, 110]
    found = morlet_transform(trace, 250, frequencies_hz, n_cycles, keep)
    for frequency_hz, coefficients in zip(frequencies_hz, found, strict=True):
        expected = convolve(trace, morlet(frequency_hz, 250, n_cycles), "same")[keep]
        np.testing.assert_allclose(coefficients, expected, atol=2e-5)
