import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.decomposition import PCA

from hypnoflow.burst.asymmetry import pca_asymmetry, select_component
from hypnoflow.core.errors import ExcludedError
from hypnoflow.io.images import open_run, read_mask


def run_with(rng, shared_signal):
    course = rng.normal(size=60)
    return 1000 + rng.normal(size=(400, 60)) + shared_signal * rng.uniform(
        0.2, 1.8, (400, 1)
    ) * course, course


@pytest.mark.parametrize("tsnr_min", [15, 150])
def test_the_values_of_pcarpet_on_a_real_run(shared, tsnr_min):
    expected = pd.read_csv(shared / "reference/pcarpet.tsv", sep="\t").query("tsnr_min == @tsnr_min")
    series = open_run(shared / "data/bold-human/bold.nii.gz").series(
        read_mask(shared / "data/bold-human/mask.nii.gz").values
    )
    found = pca_asymmetry(series, tsnr_min=tsnr_min)
    assert len(found.voxels) == expected["voxels"].iloc[0]
    np.testing.assert_allclose(found.median_r, expected["median_r"], atol=1e-4)
    np.testing.assert_allclose(found.explained_variance, expected["explained_variance"], atol=1e-4)


@given(st.integers(0, 1000))
def test_components_equal_those_of_scikit_learn(seed):
    series, _ = run_with(np.random.default_rng(seed), 1)
    fit = PCA(5, svd_solver="full").fit(stats.zscore(series, axis=1))
    found = pca_asymmetry(series)
    np.testing.assert_allclose(found.explained_variance, fit.explained_variance_ratio_)
    expected = np.median(np.corrcoef(fit.components_, series)[:5, 5:], axis=1)
    np.testing.assert_allclose(found.median_r, np.abs(expected), atol=1e-7)


def test_a_shared_signal_is_selected_with_its_polarity_and_noise_is_not(rng):
    series, course = run_with(rng, 1)
    found = pca_asymmetry(series)
    assert select_component(found.median_r, 0.45)[0] == 0
    assert np.corrcoef(found.components[0], course)[0, 1] > 0.9
    assert pca_asymmetry(run_with(rng, 0)[0]).median_r.max() < 0.1


def test_constant_missing_and_dim_voxels_change_nothing(rng):
    series, _ = run_with(rng, 1)
    spoilt = np.vstack([series, np.full(60, 0.1), np.r_[np.nan, series[0, 1:]], series[1] - 999])
    np.testing.assert_allclose(pca_asymmetry(spoilt).median_r, pca_asymmetry(series).median_r)
    with pytest.raises(ExcludedError, match="tsnr_min"):
        pca_asymmetry(series - 1000)


@pytest.mark.parametrize(
    ("median_r", "margin", "index"),
    [
        ([0.1, 0.5, 0.1], None, 1),
        ([0.2, 0.1], None, None),
        ([0.5, 0.3], None, None),
        ([0.3, 0.19], 0.15, None),
        ([0.4, 0.19], 0.15, 0),
    ],
)
def test_selection(median_r, margin, index):
    assert select_component(np.array(median_r), 0.2, margin)[0] == index
