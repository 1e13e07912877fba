import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.states import dynamics
from hypnoflow.states.dynamics import consecutive_windows, find_visits, without_short_visits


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


def test_a_window_between_two_states_is_no_visit_to_a_third():
    states = np.repeat([0, 2, 1, 2, 1, -1, 0, -1, 2], [10, 4, 3, 1, 6, 2, 3, 1, 5])
    settled = without_short_visits(states, consecutive_windows(states, np.zeros(len(states))), 5)
    np.testing.assert_array_equal(settled, np.repeat([0, 1, -1, 2], [12, 12, 6, 5]))


def test_no_short_visit_remains_and_no_window_gains_a_state(rng):
    for n_shortest in range(12):
        states = np.repeat(rng.integers(-1, 4, 60), rng.integers(1, 15, 60))
        settled = without_short_visits(states, consecutive_windows(states, np.zeros(len(states))), n_shortest)
        found = find_visits(settled, consecutive_windows(settled, np.zeros(len(states))))
        assert found.n_windows.min() >= n_shortest
        assert (settled[states < 0] < 0).all()
        assert n_shortest > 1 or (settled == states).all()
