"""A generative model of rat EEG under stimulation.

A pulse gives a fast local response and a slow wave. In an awake cortex it also starts several
rhythms that travel over the electrodes. Under anaesthesia fast activity pauses in their place.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, special

MODEL_HZ = 1000
TRAIN_S, PULSES_IN_TRAIN = 0.3, 11
_SITES_MM = {
    "M2a": (1.5, 5),
    "M2p": (1.5, 2),
    "M1": (1.5, -1),
    "S1": (4.5, -1),
    "RS": (1.5, -4),
    "PA": (4.5, -4),
    "V2": (1.5, -7),
    "V1": (4.5, -7),
}
ELECTRODES_MM = {
    f"{site}_{side}": (sign * x, y)
    for site, (x, y) in _SITES_MM.items()
    for side, sign in (("L", -1), ("R", 1))
}
_POSITIONS_MM = np.array(list(ELECTRODES_MM.values()))
_FROM_STIMULUS_MM = np.linalg.norm(_POSITIONS_MM - (1.5, 3.7), axis=1)
_RESPONSE_TIMES_S = np.arange(MODEL_HZ) / MODEL_HZ
# Each rhythm's frequency in Hz and amplitude in µV, in the order in which deeper stimulation recruits them.
_RHYTHMS = ((7, 42), (22, 26), (11, 34), (28, 22), (16, 26), (34, 18))
_FAST_ABOVE_HZ = 6


@dataclass(frozen=True)
class State:
    """The parameters of the background EEG and of the response in one brain state."""

    background_uv: float
    knee_hz: float
    exponent: float
    slow_wave_uv: float
    rhythm_gain: float
    rhythm_end_s: float
    pause_db: float
    """The change of fast activity in the OFF period. A positive value is a rise."""
    pause_s: tuple[float, float]
    rebound_db: float
    """The rise of fast activity after the pause, which is not locked in phase to the stimulus."""
    whisking_deg: float


STATES = {
    "awake": State(25, 3, -1.44, 50, 1.0, 0.36, 1.5, (0.05, 0.25), 0.0, 8.0),
    "ketamine": State(25, 3, -1.2, 70, 0.55, 0.3, -7.0, (0.06, 0.19), 3.0, 0.2),
    "propofol": State(42, 5, -3.1, 110, 0.0, 0.0, -4.5, (0.06, 0.22), 2.0, 0.2),
    "sevoflurane": State(38, 5, -2.9, 100, 0.0, 0.0, -5.0, (0.06, 0.21), 1.5, 0.2),
}


@dataclass(frozen=True)
class Rat:
    """The traits of one animal that stay the same from day to day."""

    gain: float
    tempo: float
    rhythm_maps: np.ndarray
    """Each rhythm's amplitude and phase lag as a complex number, shape (n_rhythms, n_channels)."""

    @classmethod
    def draw(cls, rng: np.random.Generator) -> "Rat":
        """Draw an animal with a random gain, tempo and direction of travel for each rhythm."""
        shape = (len(_RHYTHMS), len(_POSITIONS_MM))
        heading = np.exp(2j * np.pi * rng.random((len(_RHYTHMS), 1)))
        along_mm = (heading * (_POSITIONS_MM @ (1, 1j))).real
        lags = 0.45 * along_mm + rng.normal(0, 0.7, shape) + rng.uniform(0, 2 * np.pi, (len(_RHYTHMS), 1))
        return cls(
            rng.lognormal(0, 0.15), rng.normal(1, 0.04), rng.lognormal(0, 0.2, shape) * np.exp(1j * lags)
        )


def on_the_day(state: State, rng: np.random.Generator) -> State:
    """Return the state with random day-to-day variation in its parameters."""
    return replace(
        state,
        background_uv=state.background_uv * rng.lognormal(0, 0.06),
        exponent=state.exponent + rng.normal(0, 0.15),
        slow_wave_uv=state.slow_wave_uv * rng.lognormal(0, 0.1),
        rhythm_gain=state.rhythm_gain * rng.lognormal(0, 0.06),
        pause_db=state.pause_db * rng.lognormal(0, 0.1),
    )


def at_strength(state: State, strength: float) -> State:
    """Scale a state to the pulse's strength, where 1 is the standard.

    A stronger pulse gives a larger slow wave and a deeper, longer pause. A state without a pause is
    unchanged.
    """
    if state.pause_db >= 0:
        return state
    start_s, end_s = state.pause_s
    return replace(
        state,
        slow_wave_uv=state.slow_wave_uv * (0.6 + 0.4 * strength),
        pause_db=state.pause_db * strength,
        pause_s=(start_s, end_s + 0.04 * (strength - 1)),
    )


def response_uv(rat: Rat, state: State, strength: float, depth_mm: float) -> np.ndarray:
    """Return the response that each pulse adds over one second, shape (n_channels, MODEL_HZ)."""
    times_s = _RESPONSE_TIMES_S
    spread = np.exp(-_FROM_STIMULUS_MM / 4)[:, np.newaxis]
    delay_s = 0.001 * _FROM_STIMULUS_MM[:, np.newaxis]
    early = 130 * np.sqrt(strength) * spread * _biphasic(times_s, 0.02 + delay_s, 0.005)
    wave = _biphasic(times_s, 0.24 + 3 * delay_s, 0.07)
    slow = -state.slow_wave_uv * spread * wave * _plateau(times_s, 0.04, 0.9)
    recruited = special.expit(2 * (2.2 + 5 * depth_mm - np.arange(1, len(_RHYTHMS) + 1)))
    rhythms = np.zeros_like(early)
    for (frequency_hz, amplitude_uv), share, lags in zip(_RHYTHMS, recruited, rat.rhythm_maps, strict=True):
        wave = lags[:, np.newaxis] * np.exp(2j * np.pi * frequency_hz * rat.tempo * times_s)
        rhythms += state.rhythm_gain * share * amplitude_uv * wave.real
    # The rhythms wait for a pause to end.
    start_s = state.pause_s[1] - 0.01 if state.pause_db < 0 else 0.05
    return early + slow + rhythms * _plateau(times_s, start_s, max(state.rhythm_end_s, start_s))


def fast_gain(state: State) -> np.ndarray:
    """Return the factor on fast background activity in the second after a pulse, as channels × samples."""
    end_s = state.pause_s[1]
    rebound = state.rebound_db * np.exp(-_FROM_STIMULUS_MM / 8)[:, np.newaxis]
    change_db = state.pause_db * _plateau(_RESPONSE_TIMES_S, *state.pause_s)
    return 10 ** ((change_db + rebound * _plateau(_RESPONSE_TIMES_S, end_s + 0.08, end_s + 0.3)) / 20)


def eeg_uv(
    rat: Rat,
    state: State,
    onsets: np.ndarray,
    n_samples: int,
    strength: float,
    depth_mm: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """Simulate EEG without artefacts at `MODEL_HZ`, shape (n_channels, n_samples)."""
    slow, fast = _background_uv(state, n_samples, rng)
    response, gain = response_uv(rat, state, strength, depth_mm), fast_gain(state)
    for onset in onsets:
        after = slice(onset, onset + MODEL_HZ)
        fast[:, after] *= gain
        slow[:, after] += response * rng.normal(1, 0.15)
    slow += fast
    return np.multiply(slow, rat.gain, out=slow)


def whisker_deg(state: State, n_samples: int, rng: np.random.Generator) -> np.ndarray:
    """Simulate the whisker angle: whisking near 8 Hz, which a single pulse does not affect."""
    frequencies_hz = fft.rfftfreq(n_samples, 1 / MODEL_HZ)
    shape = np.exp(-(((frequencies_hz - 8) / 1.5) ** 2)) + 0.005
    trace = fft.irfft(shape * fft.rfft(rng.standard_normal(n_samples)), n_samples)
    return 30 + state.whisking_deg * trace / trace.std()


def train_deflection_deg() -> np.ndarray:
    """Return what a train adds to the whisker's angle: a push forward, and a swing back when it ends."""
    after_s = np.clip(_RESPONSE_TIMES_S - TRAIN_S, 0, None)
    pushed = 1 - np.exp(-_RESPONSE_TIMES_S / 0.06)
    return 35 * pushed * np.exp(-after_s / 0.15) * np.cos(2 * np.pi * 9 * after_s)


def _background_uv(state: State, n_samples: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Return the slow and the fast part of background noise that neighbouring channels share.

    Its spectrum is flat below a knee and follows a power law above it.
    """
    distances_mm = np.linalg.norm(_POSITIONS_MM[:, np.newaxis] - _POSITIONS_MM, axis=-1)
    mixing = np.exp(-distances_mm / 1.8)
    mixing /= np.linalg.norm(mixing, axis=1, keepdims=True)
    frequencies_hz = fft.rfftfreq(n_samples, 1 / MODEL_HZ)
    power = 1 / (1 + (frequencies_hz / state.knee_hz) ** -state.exponent)
    spectrum = fft.rfft(mixing @ rng.standard_normal((len(mixing), n_samples)))
    spectrum *= state.background_uv * np.sqrt(power / power.mean())
    fast_share = special.expit(frequencies_hz - _FAST_ABOVE_HZ)
    slow = fft.irfft(spectrum * (1 - fast_share), n_samples)
    spectrum *= fast_share
    return slow, fft.irfft(spectrum, n_samples)


def _biphasic(times_s: np.ndarray, centre_s: np.ndarray, width_s: float) -> np.ndarray:
    z = (times_s - centre_s) / width_s
    return -z * np.exp((1 - z**2) / 2)


def _plateau(times_s: np.ndarray, start_s: float, end_s: float) -> np.ndarray:
    return special.expit((times_s - start_s) / 0.006) * special.expit((end_s - times_s) / 0.01)
