import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.signal import find_peaks

from hypnoflow.dsp.filters import fft_bandpass
from hypnoflow.waves.delay import (
    delay_profiles,
    find_segments,
    fine_peak_samples,
    peak_samples,
    surrogate_peak_threshold,
)

TIMES = np.arange(40)


def bumps(centres):
    return np.exp(-0.5 * ((TIMES - np.array(centres)[:, np.newaxis]) / 4) ** 2)


@settings(max_examples=400)
@given(
    arrays(np.float32, st.tuples(st.just(6), st.integers(1, 12)), elements=st.sampled_from([-1, 0, 1, 2, 3]))
)
def test_peaks_equal_a_plain_search_with_ties_plateaus_edges_and_none(segment):
    def plain(row):
        peaks = [index for index in find_peaks(row)[0] if row[index] > 0]
        return max(peaks, key=lambda index: row[index], default=np.nan)

    np.testing.assert_array_equal(peak_samples(segment), [plain(row) for row in segment])


def test_peaks_are_placed_between_samples():
    assert fine_peak_samples(bumps([17.3, 20.5, 22.9])) == pytest.approx([17.3, 20.5, 22.9], abs=0.02)


def test_segments_run_from_trough_to_trough():
    np.testing.assert_array_equal(
        find_segments(np.cos(2 * np.pi * np.arange(60) / 20)), [[10, 20, 30], [30, 40, 50]]
    )


def test_gaps_take_their_three_neighbours_and_sparse_profiles_go():
    series, points_mm = bumps(15 + np.arange(10)), np.outer(np.arange(10) ** 1.1, [1, 0, 0])
    series[0] = -1
    segments = np.array([[0, 20, 39]])
    assert delay_profiles(series, segments, points_mm=points_mm)[1][0] == pytest.approx([-3, *range(-4, 5)])
    assert delay_profiles(series, segments)[1][0, 0] == 0
    series[:3] = -1
    assert not delay_profiles(series, segments)[0].any()


def test_one_percent_of_the_peaks_of_independent_rows_are_global(rng):
    series = rng.normal(size=(20, 40_000))
    fft_bandpass(series, 1, (0, 0.1))
    heights = series.mean(axis=0)[find_segments(series.mean(axis=0))[:, 1]]
    assert np.mean(heights > surrogate_peak_threshold(series, 99, 10, rng)) == pytest.approx(0.01, abs=0.006)


@pytest.mark.parametrize(
    "segments", [[[0, 2, 9], [9, 11, 13], [15, 25, 73], [30, 50, 99]], [[5, 9, 30], [0, 7, 12], [5, 6, 8]]]
)
def test_profiles_hold_the_peaks_of_each_segment_on_its_own(rng, segments):
    series = rng.normal(size=(2000, 100)).astype(np.float32)
    series[::2], series[::7, 4] = series[::2].round(), np.nan
    profiles = delay_profiles(series, np.array(segments), min_share=0)[1]
    for profile, (first, peak, last) in zip(profiles, segments, strict=True):
        expected = peak_samples(series[:, first : last + 1]) + first - peak
        np.testing.assert_allclose(profile, np.nan_to_num(expected, nan=np.nanmean(expected)), rtol=1e-6)
