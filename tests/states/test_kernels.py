from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import silhouette_score

from hypnoflow.dsp.multitaper import power_spectra
from hypnoflow.states import artifacts, dynamics
from hypnoflow.states.clustering import find_centroids, hamming_distance, silhouette
from hypnoflow.states.findings.validation import dip_table, multimodality_tests
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.states.random_walk import arrival_steps, log10_volume_share
from hypnoflow.states.respiration import breathing_hz
from hypnoflow.states.sliding_spectrum import SlidingSpectrum, frequency_bins

SEEDS = st.integers(0, 10_000)


def test_the_papers_settings_give_249_frequencies():
    found_hz = frequency_bins(60_000, 1000, (0.15, 300), 10, 249) * 1000 / 2**16
    assert (len(found_hz), np.sum(found_hz > 10)) == (249, 149)
    assert found_hz[[0, -1]] == pytest.approx([0.15, 300], abs=0.01)


@pytest.mark.parametrize(("length", "step"), [(60_000, 1000), (7500, 125), (2000, 200), (1999, 200)])
def test_the_sliding_spectrum_is_that_of_each_window_on_its_own(rng, length, step):
    trace = 50 + np.cumsum(rng.normal(size=length + 3 * step)) / 20 + rng.normal(size=length + 3 * step)
    bins = frequency_bins(length, 1000, (0.15, 300), 10, 249)
    windows = np.array([trace[first : first + length] for first in range(0, 4 * step, step)])
    expected = power_spectra(windows - windows.mean(axis=1, keepdims=True), 1000, 9, 17)[1][:, bins]
    np.testing.assert_allclose(SlidingSpectrum(length, step, 1000, 9, 17, bins)(trace), expected, rtol=1e-3)


@given(SEEDS, st.integers(2, 6))
def test_the_silhouette_of_scikit_learn(seed, k):
    rng = np.random.default_rng(seed)
    labels = np.r_[rng.integers(k, size=40), k]  # the last is alone
    points = rng.normal(size=(41, 3)) + rng.normal(size=(k + 1, 3))[labels]
    expected = silhouette_score(points, labels, metric="sqeuclidean")
    assert silhouette(points, labels) == pytest.approx(expected, abs=1e-9)


@given(SEEDS, st.integers(2, 5))
def test_the_hamming_distance_is_the_least_over_all_relabellings(seed, k):
    first, second = np.random.default_rng(seed).integers(k, size=(2, 30))
    expected = min(np.mean(first != np.array(order)[second]) for order in permutations(range(k)))
    assert hamming_distance(first, second, k) == pytest.approx(expected)


def test_states_keep_their_numbers_whatever_the_seed(rng):
    points = rng.normal(0, 0.1, (300, 2)) + np.repeat([[3, 0], [0, 2], [-1, -2]], 100, axis=0)
    for seed in range(3):
        found = find_centroids(points, 3, 5, np.random.default_rng(seed))
        np.testing.assert_allclose(found, [[-1, -2], [0, 2], [3, 0]], atol=0.05)


@given(st.lists(st.lists(st.integers(0, 2), min_size=1), min_size=1, max_size=4), st.booleans())
def test_transitions_and_visits_are_those_of_each_unbroken_stretch(stretches, by_gaps):
    joint = [-1] if by_gaps else []
    states = np.array([state for one in stretches for state in one + joint])
    files = np.array([0 if by_gaps else index for index, one in enumerate(stretches) for _ in one + joint])
    expected, lengths = np.zeros((3, 3), dtype=int), []
    for one in stretches:
        np.add.at(expected, (np.array(one[:-1], dtype=int), np.array(one[1:], dtype=int)), 1)
        lengths += np.diff(np.flatnonzero(np.diff(one, prepend=-1, append=-1))).tolist()
    links = dynamics.consecutive_windows(states, files)
    assert (dynamics.transition_counts(states, links, 3) == expected).all()
    assert dynamics.find_visits(states, links).n_windows.tolist() == lengths


def test_a_visit_that_meets_a_gap_is_not_whole():
    states = np.array([0, 1, 1, 2, -1, 2, 0, 1])
    found = dynamics.find_visits(states, dynamics.consecutive_windows(states, np.zeros(8)))
    assert found.is_whole.tolist() == [False, True, False, False, True, False]


def test_centrality_splits_between_equal_paths_and_is_missing_without_any():
    edges = np.zeros((5, 5))
    edges[[0, 0, 1, 2, 3], [1, 2, 3, 3, 4]] = 1
    np.testing.assert_allclose(dynamics.centrality(edges, 4), [0, 1 / 8, 1 / 8, 3 / 4, 0])
    assert np.isnan(dynamics.centrality(edges, 0)).all()


def test_a_reflected_walk_on_a_line_arrives_after_the_squared_distance(rng):
    bounds, steps = (np.zeros(1), np.full(1, 30.0)), np.array([[-1.0], [1.0]])
    found = arrival_steps(np.zeros((600, 1)), steps, bounds, np.array([20.0]), 0.5, 20_000, rng)
    assert found.mean() == pytest.approx(400, rel=0.1)
    assert np.isnan(arrival_steps(np.zeros((3, 1)), steps, bounds, np.array([20.0]), 0.5, 19, rng)).all()


def test_a_disc_takes_a_quarter_of_pi_of_its_square():
    assert 10 ** log10_volume_share((np.zeros(2), np.full(2, 2)), 1) == pytest.approx(np.pi / 4)


def test_a_dropout_is_marked_and_suppression_is_not(rng):
    trace = rng.normal(size=1000)
    trace[100:300] *= 1e-3
    trace[500:600] = 0
    assert np.flatnonzero(artifacts.flat_samples(trace, 50)).tolist() == list(range(501, 600))


@pytest.mark.parametrize("sign", [1, -1])
def test_breathing_is_found_whichever_way_the_r_waves_point(rng, sign):
    times_s = np.arange(60_000) / 500
    beats = np.exp(-0.5 * ((times_s * 5.5 % 1 - 0.5) / 0.04) ** 2)
    ecg = sign * beats * (1 + 0.1 * np.sin(2 * np.pi * 1.1 * times_s)) + rng.normal(0, 0.02, len(times_s))
    np.testing.assert_allclose(breathing_hz(ecg, 500, 60, 10, (0.15, 4)), 1.1, atol=0.01)


@pytest.mark.parametrize(
    ("gaps", "in_each", "in_cohort"),
    [([6, 6, 6], True, True), ([6, 6, 0], False, True), ([0, 0, 0], False, False)],
)
def test_modes_in_every_subject_and_in_the_cohort(rng, gaps, in_each, in_cohort):
    values = [rng.normal(size=200) + gap * (np.arange(200) % 2) for gap in gaps]
    names = np.repeat(["a", "b", "c"], 200)
    windows = pd.DataFrame({"subject": names, "recording": names, "pc2": np.ravel(values), "left_out": None})
    dips = dip_table(windows, SimpleNamespace(window_s=1, step_s=1), StatisticsSettings(), 0)
    assert [row["p"] < 0.05 for row in multimodality_tests(dips)] == [in_each, in_cohort]
