import numpy as np
import pytest

from hypnoflow.burst import pca_asymmetry
from hypnoflow.burst.measures.selection import select_course
from hypnoflow.burst.plan.settings import FeatureSettings

VOLUMES = np.arange(240)
BURSTS = 2.0 * (VOLUMES // 15 % 2) - 1


def selection(rng, signal, **settings):
    series = 1000 + rng.normal(size=(600, 240)) + signal
    found = pca_asymmetry(series)
    return found, select_course(series, found, None, FeatureSettings(**settings), rng)


def test_strong_bursts_are_kept_when_a_second_component_passes_too(rng):
    early, late = (
        np.outer(rng.uniform(0, top, 600), np.roll(BURSTS, lag)) for top, lag in ((1.5, 0), (0.8, 7))
    )
    found, chosen = selection(rng, early + late, threshold=0.15)
    assert np.sum(found.median_r > 0.15) == 2
    assert chosen.is_selected


@pytest.mark.parametrize("course", [np.tanh((VOLUMES - 120) / 10), np.exp(-(((VOLUMES - 90) / 12) ** 2))])
def test_one_slow_event_is_no_alternation(rng, course):
    found, chosen = selection(rng, np.outer(rng.uniform(2, 12, 600), course))
    assert found.median_r.max() > 0.45
    assert not chosen.is_selected
    assert "swings" in chosen.reason


@pytest.mark.parametrize("has_levels", [True, False])
def test_a_weak_shared_signal_must_keep_to_two_levels(rng, has_levels):
    course = BURSTS if has_levels else np.convolve(rng.normal(size=244), np.ones(5) / 5**0.5, "valid")
    found, chosen = selection(rng, 0.4 * course, threshold=0.2)
    assert np.median(found.mean_r) > 0.2
    assert chosen.is_selected == has_levels
