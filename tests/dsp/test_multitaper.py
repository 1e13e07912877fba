import numpy as np
import pandas as pd
import pytest

from hypnoflow.dsp.multitaper import spectrogram

SETTINGS = {"window_s": 1, "step_s": 0.25, "time_bandwidth": 3, "n_tapers": 5, "band_hz": (1, 100)}


@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_the_spectrogram_of_chronux(shared, precision):
    expected = pd.read_csv(shared / "reference/chronux_spectrogram.tsv", sep="\t", index_col=0)
    trace = pd.read_csv(next(shared.glob("data/ssvep-muse/*21.20.04.csv")))["Right AUX"].to_numpy(precision)[
        :2560
    ]
    found = spectrogram(trace, 256, **SETTINGS)
    np.testing.assert_allclose(found.power, expected, rtol=1e-4)
    # Chronux counts samples from 1, and takes the later of the two middle ones.
    np.testing.assert_allclose(found.times_s + 1.5 / 256, expected.index)


def test_white_noise_has_its_variance_over_the_rate(rng):
    assert spectrogram(rng.normal(0, 3, 100_000), 500, **SETTINGS).power.mean() == pytest.approx(
        9 / 500, rel=0.03
    )
