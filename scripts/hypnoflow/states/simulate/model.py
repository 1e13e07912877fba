"""A hidden Markov chain of eight spectral states, with the LFP and ECG that go with it.

Three states of burst-suppression meet in a first hub. That leads to a second, which joins a delta
state, a theta state and waking. As the dose falls, the chain moves from the first to the second.
"""

import numpy as np
from scipy import fft, signal

from hypnoflow.states.simulate.cohort import CHANNELS, DOSES, Size

FIRST_HUB, SECOND_HUB, AWAKE = 3, 4, 7
# Each state's tilt of the spectrum, theta over delta, and fast activity in the thalamus over that in cortex.
# All but the hubs lean to theta or delta, so that the second component has modes, as the paper's has.
PLACES = np.array(
    [
        (-1.7, 1.2, -1),
        (-1.7, -1.3, 0),
        (-1.7, 1.2, 1),
        (-0.75, 0, 0),
        (0.75, 0, 0),
        (1.7, -1.3, 0),
        (1.7, 1.2, 1),
        (1.7, 1.2, -1),
    ]
)
_DB_PER_UNIT = 1.7
_BURSTING = (0, 1, 2)


def state_sequence(size: Size, rng: np.random.Generator) -> np.ndarray:
    """Draw the hidden state in each second of a recording. Near its end, the chain is steered to waking."""
    n_seconds, state = size.dose_s * len(DOSES), int(rng.choice(_BURSTING))
    states: list[int] = []
    while len(states) < n_seconds:
        mean_s = size.dwell_s * (0.6 if state in (FIRST_HUB, SECOND_HUB) else 1)
        states += [state] * round(0.4 * mean_s + rng.exponential(0.6 * mean_s))
        lightness = min(len(states) // size.dose_s, len(DOSES) - 1) / (len(DOSES) - 1)
        if len(states) > n_seconds - 3 * size.dwell_s:
            state = {FIRST_HUB: SECOND_HUB, SECOND_HUB: AWAKE, AWAKE: AWAKE}.get(
                state, FIRST_HUB if state in _BURSTING else SECOND_HUB
            )
        elif state == FIRST_HUB:
            state = SECOND_HUB if rng.random() < 0.15 + 0.8 * lightness else int(rng.choice(_BURSTING))
        elif state == SECOND_HUB:
            weights = np.array([2 * (1 - lightness) ** 2, 1, 1, 1.2 * (lightness > 0.6)])
            state = int(rng.choice([FIRST_HUB, 5, 6, AWAKE], p=weights / weights.sum()))
        else:
            state = FIRST_HUB if state in _BURSTING else SECOND_HUB
    return np.array(states[:n_seconds])


def lfp_uv(
    place: np.ndarray, n_seconds: int, sfreq_hz: int, tilt: float, is_bursting: bool, rng: np.random.Generator
) -> np.ndarray:
    """Simulate the LFP of one state, shape (n_channels, n_samples).

    `place` is the state's row of `PLACES`, and `tilt` is the animal's own change to the slope of the
    spectrum.
    """
    n_samples = n_seconds * sfreq_hz
    hz = np.maximum(fft.rfftfreq(n_samples, 1 / sfreq_hz), 0.5)

    def bump(centre_hz: float, octaves: float) -> np.ndarray:
        return np.exp(-0.5 * (np.log2(hz / centre_hz) / octaves) ** 2)

    in_thalamus = np.array([0.6, -1, 0.6, -1, 1])[:, np.newaxis]
    # The weights make a unit about as long on each axis, once a spectrum is divided by its total.
    shape = (
        place[0] * 0.65 * np.tanh(np.log2(hz / 12))
        + place[1] * 1.4 * (bump(7.5, 0.55) - bump(2, 0.7))
        + place[2] * 1.8 * in_thalamus * bump(40, 0.9)
    )
    gain = 10 ** (_DB_PER_UNIT * shape / 20) * hz ** (-0.55 + tilt)
    traces = (
        15
        * np.sqrt(sfreq_hz)
        * fft.irfft(gain * fft.rfft(rng.standard_normal((len(CHANNELS), n_samples))), n_samples)
    )
    if is_bursting:
        rhythm = np.sin(2 * np.pi * (np.arange(n_samples) / sfreq_hz / 3 + rng.random()))
        traces *= 0.25 + 0.75 / (1 + np.exp(-6 * (rhythm + 0.3)))
    return traces


def ecg_uv(doses: np.ndarray, sfreq_hz: int, rng: np.random.Generator) -> np.ndarray:
    """Simulate an ECG whose amplitude follows breathing, given one dose for each second.

    Breathing quickens as the dose falls. Within one dose it only wanders at random.
    """
    times_s = np.arange(len(doses) * sfreq_hz) / sfreq_hz
    wander = signal.lfilter([0.004], [1, -0.97], rng.standard_normal(len(doses)))
    breaths = np.cumsum(np.repeat(rng.normal(1.6, 0.08) - 0.4 * doses + wander, sfreq_hz)) / sfreq_hz
    since_s = ((times_s * rng.normal(5.5, 0.2)) % 1 - 0.5) / 5.5
    beat = np.exp(-0.5 * (since_s / 0.007) ** 2) + 0.2 * np.exp(-0.5 * ((since_s - 0.05) / 0.015) ** 2)
    return 600 * beat * (1 + 0.12 * np.sin(2 * np.pi * breaths)) + rng.normal(0, 12, len(times_s))
