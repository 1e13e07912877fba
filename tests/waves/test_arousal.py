import numpy as np
import pytest
from scipy.signal import hilbert

from hypnoflow.waves.arousal import drowsiness_index


def test_the_index_is_the_envelope_of_plain_correlations_over_the_known_positions(rng):
    series, template = rng.normal(size=(40, 100)), np.r_[rng.normal(size=30), [np.nan] * 10]
    r = [np.corrcoef(moment[:30], template[:30])[0, 1] for moment in series.T]
    assert drowsiness_index(series, template) == pytest.approx(np.abs(hilbert(r)).mean(), rel=1e-5)
