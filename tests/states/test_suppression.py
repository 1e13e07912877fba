"""Suppression is told from low-voltage waking, in planted signals and in real ones."""

import numpy as np
import pytest
from pymatreader import read_mat

from hypnoflow.dsp.filters import butterworth
from hypnoflow.states.suppression import suppressed_samples, waking_samples


def shares(trace_uv, sfreq_hz, judged=slice(None)):
    """Return the share of the time that is low, and that is low without being waking."""
    trace_uv = butterworth(trace_uv, sfreq_hz, 0.5, 40, 4)
    is_low = suppressed_samples(trace_uv, sfreq_hz)
    return is_low[judged].mean(), (is_low & ~waking_samples(trace_uv, is_low, sfreq_hz, 0.75))[judged].mean()


@pytest.mark.parametrize(("noise_uv", "expected"), [(0.5, 1), (1.5, 0)])
def test_without_bursts_the_fast_activity_decides(rng, noise_uv, expected):
    assert shares(rng.normal(0, noise_uv, 6000), 100) == pytest.approx((1, expected), abs=0.05)


def test_a_noisy_amplifier_hides_no_suppression_between_bursts(rng):
    times_s = np.arange(6000) / 100
    bursts = 40 * np.sin(2 * np.pi * 10 * times_s) * (times_s % 10 < 2)
    assert shares(bursts + rng.normal(0, 1.5, 6000), 100) == pytest.approx((0.8, 0.8), abs=0.04)


def test_a_real_patient_who_is_awake_is_not_suppressed_and_one_in_burst_suppression_is(shared):
    def at(number, time_s):
        eeg_uv = read_mat(shared / f"data/surgery-cohort/case{number}.mat")["EEG"]
        return shares(eeg_uv[125 * (time_s - 25) : 125 * (time_s + 25)], 125, slice(1250, -1250))

    low, suppressed = at(23, 335)
    assert low > 0.8 > 0.02 > suppressed
    low, suppressed = at(21, 6895)
    assert suppressed == low > 0.2
