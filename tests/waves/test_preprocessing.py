import numpy as np
import pytest

from hypnoflow.dsp.filters import fft_bandpass
from hypnoflow.dsp.smoothing import smooth, through_space
from hypnoflow.waves.preprocessing import filter_and_zscore, interpolate_and_centre


def test_bad_spans_become_straight_lines_and_dead_rows_are_not_valid():
    series = np.array([[0, 99, 99, 3, 4], [1, 1, 1, 1, 1], [0, 0, 0, np.nan, 1]])
    valid = interpolate_and_centre(series, np.array([True, False, False, True, True]))
    assert valid.tolist() == [True, False, False]
    np.testing.assert_allclose(series, [[-2, -1, 0, 1, 2], [0] * 5, [0] * 5], atol=1e-12)


def test_a_confound_is_removed_and_puts_back_no_fast_frequency(rng):
    confound = rng.normal(size=(400, 1))
    series = rng.normal(size=(5, 400)) + 3 * confound.T
    filter_and_zscore(series, 1.0, (0.01, 0.1), np.ones(400, bool), confound)
    assert np.abs(series @ confound).max() < 1e-3
    assert np.abs(np.fft.rfft(series)[:, 41:]).max() < 1e-3


def test_smoothing_and_filtering_give_the_same_in_either_order(rng):
    """The paper tries both orders. Both steps are linear, so there is no setting for it."""
    weights, valid = through_space(rng.normal(0, 5, (30, 3)), 4), np.ones(30, bool)
    first = rng.normal(size=(30, 200)).astype(np.float32)
    second, original = first.copy(), first.copy()
    smooth(first, weights, valid)
    for series in (first, second):
        fft_bandpass(series, 1.0, (0.001, 0.1))
    smooth(second, weights, valid)
    assert first == pytest.approx(second, abs=1e-5)
    assert first.std() < 0.5 * original.std()


def test_the_order_of_smoothing_and_filtering_changes_nothing(rng):
    weights, valid = through_space(rng.uniform(0, 10, (12, 3)), 3), np.ones(12, bool)
    raw = rng.normal(size=(12, 200))
    smoothed_first, filtered_first = raw.copy(), raw.copy()
    smooth(smoothed_first, weights, valid)
    fft_bandpass(smoothed_first, 1.0, (0.001, 0.1))
    fft_bandpass(filtered_first, 1.0, (0.001, 0.1))
    smooth(filtered_first, weights, valid)
    assert np.abs(smoothed_first - raw).max() > 1
    np.testing.assert_allclose(smoothed_first, filtered_first, atol=1e-5)
