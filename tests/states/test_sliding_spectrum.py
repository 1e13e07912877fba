import numpy as np
import pytest

from hypnoflow.dsp.multitaper import power_spectra
from hypnoflow.states.sliding_spectrum import SlidingSpectrum, frequency_bins


def test_the_papers_settings_give_249_frequencies():
    found_hz = frequency_bins(60_000, 1000, (0.15, 300), 10, 249) * 1000 / 2**16
    assert (len(found_hz), np.sum(found_hz > 10)) == (249, 149)
    assert found_hz[[0, -1]] == pytest.approx([0.15, 300], abs=0.01)


@pytest.mark.parametrize(
    ("length", "step"),
    [(60_000, 1000), (7500, 125), (7625, 125), (7500, 200), (2000, 200), (2000, 2100), (1999, 200)],
)
def test_the_sliding_spectrum_is_that_of_each_window_on_its_own(rng, length, step):
    n_samples = length + 12 * step + 7
    trace = 50 + np.cumsum(rng.normal(size=n_samples)) / 20 + rng.normal(size=n_samples)
    bins = frequency_bins(length, 1000, (0.15, 300), 10, 249)
    windows = np.array([trace[first : first + length] for first in range(0, 13 * step, step)])
    expected = power_spectra(windows - windows.mean(axis=1, keepdims=True), 1000, 9, 17)[1][:, bins]
    transform = SlidingSpectrum(length, step, 1000, 9, 17, bins)
    for n_windows in (1, 13, 4):  # one transform serves traces of any length, in any order
        found = transform(trace[: length + (n_windows - 1) * step + 7])
        np.testing.assert_allclose(found, expected[:n_windows], rtol=1e-3)


def test_the_one_sided_density_sums_to_the_variance(rng):
    transform = SlidingSpectrum(1024, 256, 128, 2, 3, np.arange(1, 512), one_sided=True)
    density = transform(3 * rng.normal(size=50_000)).mean(axis=0)
    assert np.trapezoid(density, transform.frequencies_hz) == pytest.approx(9, rel=0.03)
