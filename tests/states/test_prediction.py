import numpy as np
import pytest
from scipy import stats

from hypnoflow.states.prediction import prediction_probability


@pytest.mark.parametrize("seed", range(5))
def test_pk_is_somers_d_and_the_share_of_pairs_in_order(seed):
    rng = np.random.default_rng(seed)
    depth = rng.integers(2 + 3 * seed, size=40).astype(float)
    indicator = np.round((seed - 2) * depth / 4 + rng.normal(size=40))
    pk = prediction_probability(np.r_[indicator, np.nan, 1], np.r_[depth, 1, np.nan])
    assert pk == pytest.approx((stats.somersd(depth, indicator).statistic + 1) / 2)
    in_order = np.sign(np.subtract.outer(indicator, indicator))[np.greater.outer(depth, depth)]
    assert pk == pytest.approx(np.mean(in_order + 1) / 2)


def test_a_constant_indicator_tells_nothing_and_a_constant_depth_has_no_pk():
    assert prediction_probability(np.ones(4), np.arange(4.0)) == 0.5
    assert np.isnan(prediction_probability(np.arange(4.0), np.ones(4)))
