import numpy as np

from hypnoflow.dsp.dropouts import flat_samples


def test_a_dropout_is_marked_and_suppression_is_not(rng):
    trace = rng.normal(size=1000)
    trace[100:300] *= 1e-3
    trace[500:600] = 0
    assert np.flatnonzero(flat_samples(trace, 50)).tolist() == list(range(501, 600))
