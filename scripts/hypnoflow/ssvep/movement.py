"""How much an animal moves, from the frames of a video (Cohen et al. 2016)."""

import numpy as np


def frame_differences(frames: np.ndarray) -> np.ndarray:
    return np.mean(np.diff(np.asarray(frames, dtype=np.float32), axis=0) ** 2, axis=(1, 2))
