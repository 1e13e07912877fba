import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.states import dynamics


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
