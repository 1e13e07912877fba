import numpy as np

from hypnoflow.evoked.connectivity import lagged_changes, phase_coupling


def test_lagged_changes_equal_those_of_really_swapped_trials(rng):
    response, baseline = np.exp(2j * np.pi * rng.random((2, 12, 4, 3)))
    swaps = rng.random((9, 12)) < 0.5

    def lagged(phasors):
        coupling = np.einsum("nxt,nyt->xyt", phasors, phasors.conj()) / len(phasors)
        return np.abs(coupling.imag).mean(axis=-1)[np.triu_indices(4, 1)]

    expected = [
        lagged(np.where(swapped, baseline, response)) - lagged(np.where(swapped, response, baseline))
        for swapped in swaps[..., np.newaxis, np.newaxis]
    ]
    np.testing.assert_allclose(lagged_changes(response, baseline, swaps), expected, atol=1e-6)


def test_the_coupling_is_the_mean_phase_difference(rng):
    phases = rng.uniform(0, 7, (2, 9, 4))
    expected = np.exp(1j * (phases[..., np.newaxis] - phases[..., np.newaxis, :])).mean(axis=1)
    np.testing.assert_allclose(phase_coupling(np.exp(1j * phases)), expected, atol=1e-12)
