"""A generative model of a fly's responses to light, and of its startle.

Each onset and offset of a panel gives a brief response that fades towards the centre. In air the
two nearly cancel at twice the tag. The drug weakens Off, dims the centre and the far panel, and
quiets the background.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft, signal

from hypnoflow.ssvep.simulate import cohort

MODEL_HZ = 1000
N_CHANNELS = 14
FRAME_SHAPE, FRAME_HZ = (48, 64), 10
_INWARDS = np.linspace(0, 1, N_CHANNELS)[:, np.newaxis]
_KERNEL_S = np.arange(150) / MODEL_HZ


def schedule(size: cohort.Size, rng: np.random.Generator) -> list[tuple[float, str]]:
    """Return the onset in seconds and the stimulus label of each trial of a block, in shuffled order."""
    labels = rng.permutation(list(cohort.STIMULI) * size.n_trials).tolist()
    return [
        (cohort.FIRST_FLICKER_S + index * cohort.TRIAL_EVERY_S + round(rng.uniform(0, 0.1), 3), label)
        for index, label in enumerate(labels)
    ]


def panels(size: cohort.Size, trials: list[tuple[float, str]]) -> np.ndarray:
    """Return the light of the left and the right panel, shape (2, n_samples): 1 while lit, and else 0."""
    times_s = np.arange(round(size.block_s * MODEL_HZ)) / MODEL_HZ
    shown = [(onset_s, cohort.TRIAL_S, cohort.STIMULI[label]) for onset_s, label in trials]
    lit = np.zeros((2, len(times_s)))
    for onset_s, duration_s, tags_hz in [*shown, (size.slow_onset_s, cohort.SLOW_S, (1.0, 1.0))]:
        part = slice(round(onset_s * MODEL_HZ), round((onset_s + duration_s) * MODEL_HZ))
        for panel, tag_hz in zip(lit, tags_hz, strict=True):
            if tag_hz:
                panel[part] = (times_s[: part.stop - part.start] * tag_hz + 1e-9) % 1 < 0.5
    return lit


def bipolar_uv(lit: np.ndarray, depth: float, gains: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Simulate the bipolar LFP under the light `lit`, shape (n_channels, n_samples).

    `depth` is the depth of anaesthesia, 0 in air and 1 at the top dose. `gains` are the fly's own factors on
    the response.
    """
    since_s = np.maximum(_KERNEL_S - 0.008 - 0.006 * _INWARDS, 0) / 0.005
    sizes = 160 * gains * np.exp(-1.1 * _INWARDS * (1 + 0.8 * depth))
    kernel = sizes * since_s * (1 - since_s / 2.6) * np.exp(-since_s)
    edges = np.diff(lit, prepend=0)
    drive = np.maximum(edges[0], 0) + (-0.55 + 0.45 * depth) * np.maximum(-edges[0], 0)
    drive += 0.12 * (1 - 0.5 * depth) * (np.maximum(edges[1], 0) - 0.85 * np.maximum(-edges[1], 0))
    response = signal.fftconvolve(drive[np.newaxis], kernel, axes=-1)[:, : lit.shape[1]]
    return response + (1 - 0.15 * depth) * rng.lognormal(0, 0.02) * background_uv(
        N_CHANNELS, lit.shape[1], rng
    )


def background_uv(n_rows: int, n_samples: int, rng: np.random.Generator) -> np.ndarray:
    """Simulate independent 1/f noise, shape (n_rows, n_samples)."""
    shape = np.maximum(fft.rfftfreq(n_samples, 1 / MODEL_HZ), 0.5) ** -0.5
    return 12 * fft.irfft(shape * fft.rfft(rng.standard_normal((n_rows, n_samples))), n_samples)


def frames(duration_s: float, vigour: float, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Yield the video frames of a dark fly on a pale ball, which fidgets during the air puffs."""
    rows, columns = np.indices(FRAME_SHAPE) - np.array(FRAME_SHAPE)[:, np.newaxis, np.newaxis] / 2

    def scene(down: float, across: float) -> np.ndarray:
        return 200 - 150 * np.exp(-((((rows - down) / 7) ** 2 + ((columns - across) / 14) ** 2) ** 2))

    at_rest = scene(0, 0)
    for time_s in np.arange(round(duration_s * FRAME_HZ)) / FRAME_HZ:
        is_startled = any(0 <= time_s - puff_s < cohort.PUFF_S for puff_s in cohort.PUFFS_S)
        shift = rng.normal(0, 2.5 * vigour * is_startled, 2)
        seen = scene(*shift) if is_startled else at_rest
        yield np.clip(seen + rng.normal(0, 2, FRAME_SHAPE), 0, 255).astype(np.uint8)
