"""The paper's masks, against trials that are really drawn again one set at a time."""

import numpy as np

from hypnoflow.evoked.bootstrap import (
    bootstrapped_locking,
    bootstrapped_power,
    last_locked,
    resampling_weights,
)
from hypnoflow.evoked.locking import phase_locking, random_rotations

N_TRIALS, BASELINE = 30, slice(20)


def drawn_sets(values, weights):
    counts = np.rint(weights * N_TRIALS).astype(int)
    assert set(counts.sum(axis=1)) == {N_TRIALS}
    return np.array([np.repeat(values[..., BASELINE], own, axis=0).mean(axis=0) for own in counts])


def test_power_is_masked_by_the_extremes_of_resampled_baselines(rng):
    power = rng.exponential(size=(N_TRIALS, 3, 200)) * np.r_[np.ones(20), np.geomspace(0.1, 10, 180)]
    weights = resampling_weights(200, N_TRIALS, rng)
    found = bootstrapped_power(power, BASELINE, weights, 0.05)
    level = power[..., BASELINE].mean(axis=(0, 2))[:, np.newaxis]
    drawn_db = 10 * np.log10(drawn_sets(power, weights) / level)
    low, high = np.percentile(drawn_db.min(axis=-1), 5, 0), np.percentile(drawn_db.max(axis=-1), 95, 0)
    np.testing.assert_allclose(10 ** (found.db / 10), power.mean(axis=0) / level)
    np.testing.assert_array_equal(found.significant.T, (low > found.db.T) | (high < found.db.T))
    assert found.significant[:, [20, -1]].all()
    assert not found.significant[:, BASELINE].any()


def test_locking_ends_where_it_last_exceeds_the_resampled_baselines(rng):
    phasors = np.exp(2j * np.pi * rng.random((N_TRIALS, 3, 60)))
    phasors[:, 0, 25:40] = phasors[:, 1, 50] = 1j
    weights = resampling_weights(200, N_TRIALS, rng)
    found = bootstrapped_locking(phasors, BASELINE, weights, 0.01)
    np.testing.assert_allclose(found.null_extremes, np.abs(drawn_sets(phasors, weights)).max(axis=-1), 1e-5)
    assert last_locked([found], slice(20, 60), np.arange(-20.0, 40)).tolist() == [19, 30, 0]


def test_the_surrogates_of_itpc_are_those_of_really_turned_trials(rng):
    phasors, rotations = np.exp(2j * np.pi * rng.random((12, 3, 20))), random_rotations(30, 12, rng)
    turned = np.abs(np.einsum("dt,tcs->dcs", rotations, phasors[..., 8:])) / 12
    found = phase_locking(phasors, slice(8), slice(8, 20), rotations, 0.05)
    np.testing.assert_allclose(found.null_extremes, turned.max(axis=-1), atol=1e-6)
