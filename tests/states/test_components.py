import numpy as np
from sklearn.decomposition import PCA

from hypnoflow.states.components import (
    IncrementalPca,
    TruncatedPca,
    distance_correlations,
    normalised_spectra,
)


def test_normalised_spectra_keep_their_shape_and_sum_to_1_over_uneven_frequencies(rng):
    power_db, frequencies_hz = rng.normal(0, 20, (5, 2, 30)), np.cumsum(rng.uniform(0.01, 3, 30))
    share_db = normalised_spectra(power_db, frequencies_hz)
    np.testing.assert_allclose(np.trapezoid(10 ** (share_db / 10), frequencies_hz), 1)
    np.testing.assert_allclose(np.diff(share_db), np.diff(power_db))


def test_components_in_chunks_equal_those_of_scikit_learn(rng):
    samples = rng.normal(5, 1, (300, 6)) @ rng.normal(size=(6, 6))
    pca, expected = IncrementalPca(), PCA(3).fit(samples)
    for chunk in np.array_split(samples, 7):
        pca.add(chunk)
    shares, loadings = pca.components(3)
    np.testing.assert_allclose(shares[:3], expected.explained_variance_ratio_)
    np.testing.assert_allclose(np.abs(loadings @ expected.components_.T), np.eye(3), atol=1e-8)


def test_distances_agree_in_a_mirrored_space_and_not_in_an_unrelated_one(rng):
    scores, other = rng.normal(size=(2, 2000, 3))
    assert distance_correlations(np.hstack([scores, -2 * scores]), 3, 2000, rng).min() > 0.999
    assert np.abs(distance_correlations(np.hstack([scores, other]), 3, 2000, rng)).max() < 0.1


def test_the_truncated_pca_finds_the_components_of_the_exact_one(rng):
    rows = 1 + rng.normal(size=(900, 3)) * [3, 2, 1] @ rng.normal(size=(3, 400)) + rng.normal(size=(900, 400))
    exact, first, second = IncrementalPca(), TruncatedPca(), TruncatedPca()
    exact.add(rows)
    for pca, part in zip([first, first, first, second], np.split(rows, [300, 300, 600]), strict=True):
        pca.add(part)
    first.merge(second)
    (shares, loadings), (true_shares, true_loadings) = first.components(3), exact.components(3)
    np.testing.assert_allclose(shares[:3], true_shares[:3], rtol=1e-4)
    np.testing.assert_allclose(loadings, true_loadings, atol=1e-4)
