"""How much an animal moves, from the frames of a video (Cohen et al. 2016)."""

import numpy as np


def frame_differences(frames: np.ndarray) -> np.ndarray:
    """Return the mean squared difference between each pair of consecutive frames.

    Parameters
    ----------
    frames : ndarray, shape (n_frames, height, width)
        Grey levels.

    Returns
    -------
    differences : ndarray, shape (n_frames - 1,)
        In grey levels squared.

    References
    ----------
    Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.ssvep import frame_differences
    >>> frame_differences(np.array([[[0, 0]], [[0, 4]], [[0, 4]]], dtype=np.uint8)).tolist()
    [8.0, 0.0]
    """
    return np.mean(np.diff(np.asarray(frames, dtype=np.float32), axis=0) ** 2, axis=(1, 2))
