"""The power and phase of every trial, one wavelet frequency at a time."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.trial_arrays import channel_blocks
from hypnoflow.dsp.wavelets import MorletBank, Spectra, power_and_phasors
from hypnoflow.evoked.measures.trials import Trials


def powers_and_phasors(
    trials: Trials, frequencies_hz: np.ndarray, n_cycles: float, keep: slice, scatter: Scatter
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield both as trials × channels × kept times. The next frequency overwrites them."""
    n_trials, n_channels, n_samples = trials.eeg_uv.shape
    bank = MorletBank(n_samples, trials.sfreq_hz, frequencies_hz, n_cycles, keep)
    by_channel = (block.swapaxes(0, 1) for block in channel_blocks(trials.eeg_uv))
    blocks, first = [], 0
    for n_traces, spectra in scatter(lambda one: (one[..., 0].size, bank.spectra(one)), by_channel):
        blocks.append((slice(first, first := first + n_traces), spectra))
    shape = (n_channels, n_trials, len(trials.times_s[keep]))
    power, phasors = (np.empty((first, shape[-1]), kind) for kind in (np.float32, np.complex64))

    def fill(wavelet: Callable[[Spectra], np.ndarray], block: tuple[slice, Spectra]) -> None:
        traces, spectra = block
        power[traces], phasors[traces] = power_and_phasors(wavelet(spectra))

    for row in range(len(bank)):
        list(scatter(partial(fill, bank.wavelet(row)), blocks))
        yield power.reshape(shape).swapaxes(0, 1), phasors.reshape(shape).swapaxes(0, 1)
