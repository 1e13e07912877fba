import numpy as np

from hypnoflow.dsp.dropouts import flat_samples
from hypnoflow.states.artifacts import brief_excess


def test_a_dropout_is_marked_and_suppression_is_not(rng):
    trace = rng.normal(size=1000)
    trace[100:300] *= 1e-3
    trace[500:600] = 0
    assert np.flatnonzero(flat_samples(trace, 50)).tolist() == list(range(501, 600))


def test_an_artefact_is_brief_and_a_state_is_not():
    deviation_db = np.repeat([14.0, 4, 14, 4, np.nan, 4, 14], [20, 40, 12, 40, 5, 20, 25])
    np.testing.assert_array_equal(np.flatnonzero(brief_excess(deviation_db, 10) > 3), np.arange(60, 72))
