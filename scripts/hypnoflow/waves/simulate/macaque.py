"""A sketch of a macaque's left hemisphere, which stands in for the picture in Neurotycho's electrode maps."""

import numpy as np
from PIL import Image, ImageDraw
from scipy.interpolate import make_interp_spline

# From the side with the front at the left, in hundredths of the brain's length. Rows run down.
_OUTLINE = (
    *((1, 28), (5, 18), (15, 9), (32, 3), (52, 1), (70, 4), (85, 12), (95, 24), (99, 37), (96, 47)),
    *((86, 51), (72, 52), (58, 58), (44, 64), (32, 63), (26, 55), (26, 46), (18, 41), (6, 36), (1, 28)),
)
_SULCI = {
    "principal": ((5, 27), (12, 24), (20, 22)),
    "arcuate": ((19, 13), (27, 18), (28, 25), (22, 34)),
    "central": ((51, 3), (47, 13), (43, 21), (38, 31)),
    "intraparietal": ((72, 8), (61, 12), (51, 22)),
    "lateral": ((26, 46), (40, 39), (54, 30), (63, 20)),
    "superior temporal": ((34, 57), (49, 46), (63, 33), (69, 17)),
    "lunate": ((79, 10), (76, 24), (72, 37)),
    "inferior occipital": ((69, 46), (78, 44), (89, 45)),
}
_GRID_CENTRE, _GRID_LENGTH = (55, 27), 57
_SIZE = (101, 66)
_BRAIN_GREY, _SULCUS_GREY, _EDGE_GREY = 232, 165, 110


def sketch_around(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return an RGB picture of a brain that is large enough for these electrodes, and their pixels in it."""
    scale = np.ptp(pixels[:, 0]) / _GRID_LENGTH
    picture = Image.new("L", [round(scale * side) for side in _SIZE], 255)
    pen, width = ImageDraw.Draw(picture), max(round(0.7 * scale), 1)
    pen.polygon(_curve(_OUTLINE, scale), _BRAIN_GREY)
    for points in _SULCI.values():
        pen.line(_curve(points, scale), _SULCUS_GREY, width)
    pen.line(_curve(_OUTLINE, scale), _EDGE_GREY, width, joint="curve")
    offset = np.rint(scale * np.array(_GRID_CENTRE) - pixels.mean(axis=0))
    return np.asarray(picture.convert("RGB")), pixels + offset


def _curve(points: tuple[tuple[int, int], ...], scale: float) -> list[float]:
    spline = make_interp_spline(np.linspace(0, 1, len(points)), points, k=2)
    return list((scale * spline(np.linspace(0, 1, 8 * len(points)))).ravel())
