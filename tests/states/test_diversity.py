import antropy
import numpy as np
import pytest

from hypnoflow.states.diversity import lempel_ziv, permutation_entropy


@pytest.mark.parametrize("length", [2, 16, 33, 400])
def test_the_complexity_is_antropys(rng, length):
    noise = rng.normal(size=(300, length))
    rhythms = np.sin(np.outer(rng.uniform(0.01, 2, 20), np.arange(length)))
    segments = np.vstack([noise, noise[:20].cumsum(axis=1), rhythms, np.zeros(length)])
    bits = (segments > np.median(segments, axis=1, keepdims=True)).astype(int)
    assert lempel_ziv(segments) == pytest.approx(
        [antropy.lziv_complexity(one, normalize=True) for one in bits]
    )


@pytest.mark.parametrize(("order", "lag"), [(3, 1), (4, 2), (5, 1)])
def test_the_permutation_entropy_is_antropys(rng, order, lag):
    segments = np.cumsum(rng.normal(size=(3, 400)), axis=1)
    expected = [antropy.perm_entropy(one, order, lag, normalize=True) for one in segments]
    np.testing.assert_allclose(permutation_entropy(segments, order, lag), expected)


def test_the_permutation_entropy_knows_only_the_order(rng):
    noise = rng.normal(size=(1, 5000))
    assert permutation_entropy(noise) == permutation_entropy(np.exp(noise)) == pytest.approx(1, abs=0.002)
    assert permutation_entropy(np.zeros((1, 50))) == 0
