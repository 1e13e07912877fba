import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.ssvep import flicker
from hypnoflow.ssvep.flicker import find_trains


@given(st.floats(3, 40), st.floats(0.5, 2))
def test_an_led_gives_its_onset_and_tag(tag_hz, onset_s):
    since_s = np.arange(6000) / 1000 - onset_s
    lit = (since_s >= 0) & (since_s < 2.4) & (since_s * tag_hz % 1 < 0.5)
    (train,) = find_trains(3 * lit + np.random.default_rng(0).normal(0, 0.05, 6000), 1000)
    assert train.onset_s == pytest.approx(onset_s, abs=0.0011)
    assert train.frequency_hz == pytest.approx(tag_hz, rel=0.002)


def test_a_dark_led_gives_no_train(rng):
    assert find_trains(rng.normal(0, 0.05, 6000), 1000) == []


@pytest.mark.parametrize("at_once", [777, 1000, 1051])
def test_a_long_voltage_gives_the_same_trains_in_pieces(rng, monkeypatch, at_once):
    voltage = np.r_[np.zeros(1000), np.arange(2000) % 100 < 50, np.zeros(1000)] + rng.normal(0, 0.01, 4000)
    monkeypatch.setattr(flicker, "_SAMPLES_AT_ONCE", at_once)
    (train,) = flicker.find_trains(voltage, 1000)
    assert train == pytest.approx((1, 2, 10))
