import numpy as np
import pytest

from hypnoflow.states.abrupt_changes import abrupt_changes, band_powers

RATE_HZ = 200
TIMES_S = np.arange(600 * RATE_HZ) / RATE_HZ


def during(from_s, to_s):
    return (from_s <= TIMES_S) & (to_s > TIMES_S)


def rhythm(hz):
    return np.sin(2 * np.pi * hz * TIMES_S)


def changes_in(traces, is_clean=True):
    blocks = traces.reshape(len(traces), -1, RATE_HZ).swapaxes(0, 1)
    found = abrupt_changes(band_powers(blocks, RATE_HZ), np.broadcast_to(is_clean, len(blocks)))
    return {change.kind: change for change in found}


@pytest.fixture
def planted():
    """Theta replaces delta at 100 s, gamma joins at 300 s, and suppression sets in at 500 s."""
    noise = np.random.default_rng(0).standard_normal((3, len(TIMES_S)))
    traces = noise + 3 * np.where(during(0, 100), rhythm(2), rhythm(7)) + rhythm(40) * during(300, 600)
    return np.where(during(500, 600) & (TIMES_S % 4 < 3), 0.1, 1) * traces


def test_each_planted_change_is_found_as_its_kind(planted):
    found = changes_in(planted)
    times_s = {kind: change.block for kind, change in found.items()}
    assert times_s == pytest.approx({"theta": 100, "gamma": 300, "suppression": 500}, abs=1)
    assert found["suppression"].size == pytest.approx(0.75, abs=0.06)
    # The rhythm has a power of 0.5, and so has the noise from 30 to 80 Hz.
    assert found["gamma"].size == pytest.approx(3, abs=0.7)


def test_a_change_beside_an_artefact_is_passed_over(planted):
    assert set(changes_in(planted, np.abs(np.arange(600) - 300) > 5)) == {"theta", "suppression"}


@pytest.mark.parametrize("n_channels", [1, 5])
def test_steady_noise_has_no_change_even_if_it_all_grows_louder(n_channels):
    noise = np.random.default_rng(1).standard_normal((n_channels, len(TIMES_S)))
    assert changes_in(noise) == changes_in(noise * (1 + 0.6 * during(300, 600))) == {}
