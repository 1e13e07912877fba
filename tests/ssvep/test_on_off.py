import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.ssvep.on_off import predicted_response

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
