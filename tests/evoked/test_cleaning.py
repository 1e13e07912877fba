import numpy as np

from hypnoflow.evoked.cleaning import interpolate_artifacts


def test_the_spline_restores_a_cubic():
    cubic = np.polyval([1e-3, -0.1, 2, 5], np.arange(100.0))
    trace = cubic.copy()
    trace[40:51] = 1e6
    interpolate_artifacts(trace, np.array([40]), 0, 10)
    np.testing.assert_allclose(trace, cubic)
