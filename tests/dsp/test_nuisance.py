import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.dsp.nuisance import project_onto, residual_basis

VOLUMES = np.arange(300)


def tone(frequency_hz):
    return np.sin(2 * np.pi * frequency_hz * 2 * VOLUMES + 1)


def test_trends_and_other_frequencies_go_and_the_mean_stays():
    series = np.array([500 + tone(0.05) + 5 * tone(0.2) + 30 * np.linspace(-1, 1, 300) ** 3])
    project_onto(series, residual_basis(VOLUMES, 2.0, (0.005, 0.12), 3))
    np.testing.assert_allclose(series[0, 20:-20], (500 + tone(0.05))[20:-20], atol=0.1)


@given(st.integers(0, 1000))
def test_no_step_puts_back_what_another_removed(seed):
    rng = np.random.default_rng(seed)
    volumes = np.sort(rng.choice(VOLUMES, 280, replace=False))
    series, confounds = rng.normal(size=(3, 280)), rng.normal(size=(280, 2))
    project_onto(series, residual_basis(volumes, 2.0, (0.005, 0.12), 3, confounds))
    removed = np.column_stack(
        [confounds, np.sin(2 * np.pi * 100 * volumes / (np.ptp(volumes) + 1)), volumes / 300]
    )
    np.testing.assert_allclose((series - series.mean(axis=1, keepdims=True)) @ removed, 0, atol=1e-6)
