"""Brain images as a row of slices. The subject's left is on the left, and the front to the right or top."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.image import AxesImage

from hypnoflow.dsp.volumes import Volume

_PIXELS_ACROSS = 140
_MARGIN = 0.06
_LETTER_PIXELS = 10
# For a slice across each axis: the letters for its directions, each with its place in the slice.
_DIRECTIONS = {
    0: (("P", 0.08, "top"), ("A", 0.92, "top")),
    1: (("L", 0.1, "top"), ("R", 0.9, "top")),
    2: (("L", 0.1, "top"), ("R", 0.9, "top"), ("A", 0.5, "top"), ("P", 0.5, "bottom")),
}
DIRECTIONS_CAPTION = "A is the front, P the back, and L and R the subject's left and right."
AXIAL_VIEWS = ((2, 0.3), (2, 0.47), (2, 0.62), (2, 0.8), (1, 0.58), (0, 0.46))


@dataclass(frozen=True)
class Slices:
    """A row of slices through a brain, laid side by side as one picture."""

    points_mm: np.ndarray
    """The world coordinates of each pixel, shape (3, n_rows, n_columns)."""
    titles: dict[int, str]
    """The title of each slice, keyed by the column at which the slice begins."""
    cut_axes: tuple[int, ...] = ()
    """The axis across which each slice is cut."""

    @classmethod
    def through(cls, points_mm: np.ndarray, views: tuple[tuple[int, float], ...] = AXIAL_VIEWS) -> "Slices":
        """Lay out slices through a cloud of points of shape (3, n_points).

        Each view is an axis, and the fraction of the points' extent along that axis at which to cut.
        """
        low_mm, size_mm = points_mm.min(axis=1), np.ptp(points_mm, axis=1)
        step_mm = max(size_mm.max(), 1e-6) / _PIXELS_ACROSS
        counts = (size_mm * (1 + 2 * _MARGIN) / step_mm).astype(int) + 2
        n_rows = max(counts[1 if axis == 2 else 2] for axis, _ in views) + 2 * _LETTER_PIXELS
        tiles: list[np.ndarray] = []
        titles = {}
        for axis, share in views:
            across, up = (other for other in range(3) if other != axis)
            tile = np.zeros((3, n_rows, counts[across])) + (low_mm + size_mm / 2)[:, np.newaxis, np.newaxis]
            tile[axis] = low_mm[axis] + share * size_mm[axis]
            tile[across] += step_mm * (np.arange(counts[across]) - counts[across] / 2)
            tile[up] += step_mm * (np.arange(n_rows) - n_rows / 2)[:, np.newaxis]
            place = f"{tile[axis, 0, 0]:z.{int(size_mm.max() < 100)}f}".replace("-", "−")
            titles[sum(one.shape[2] for one in tiles)] = f"{'xyz'[axis]} = {place} mm"
            tiles.append(tile)
        return cls(np.concatenate(tiles, axis=2), titles, tuple(axis for axis, _ in views))

    @property
    def aspect(self) -> float:
        """Return the picture's height divided by its width."""
        return self.points_mm.shape[1] / self.points_mm.shape[2]

    def sample(self, volume: Volume, order: int = 0) -> np.ndarray:
        """Return the volume's value at each pixel, with NaN outside its grid."""
        values = Volume(volume.values.astype(np.float32), volume.grid)
        return values.at(self.points_mm.reshape(3, -1), order, np.nan).reshape(self.points_mm.shape[1:])

    def draw_anatomy(self, axes: Axes, volume: Volume, title: str = "", *, marked: bool = True) -> None:
        """Draw a volume in grey as the background. If `marked`, add coordinates and directions."""
        values = np.nan_to_num(self.sample(Volume(np.nan_to_num(volume.values), volume.grid), order=1))
        axes.imshow(values, "gray", origin="lower", vmax=np.quantile(values, 0.995))
        if marked:
            self._mark(axes)
        axes.set(xticks=[], yticks=[], ylabel=title)
        axes.spines[:].set_visible(False)

    def _mark(self, axes: Axes) -> None:
        """Write each slice's coordinate below it, and the directions on the first slice of each kind."""
        _, n_rows, n_columns = self.points_mm.shape
        starts, widths = list(self.titles), np.diff([*self.titles, n_columns])
        for start, width, text in zip(starts, widths, self.titles.values(), strict=True):
            axes.text(start + width / 2, -4, text, fontsize=6, ha="center", va="top")
        for axis in dict.fromkeys(self.cut_axes):
            first = self.cut_axes.index(axis)
            for letter, share, edge in _DIRECTIONS[axis]:
                place = (starts[first] + share * widths[first], n_rows - 3 if edge == "top" else 0)
                axes.text(*place, letter, color="white", fontsize=6, ha="center", va=edge, in_layout=False)

    def draw_map(
        self, axes: Axes, volume: Volume, colour_map: str | Colormap, limits: tuple[float, float]
    ) -> AxesImage:
        """Draw a map in colour, and leave it transparent where it is 0 or missing."""
        return axes.imshow(
            np.ma.masked_equal(self.sample(volume), 0), colour_map, origin="lower", clim=limits
        )

    def draw_outline(self, axes: Axes, mask: Volume, colour: str) -> None:
        inside = np.nan_to_num(self.sample(mask, order=1))
        if inside.max() > 0.5:
            axes.contour(inside, [0.5], colors=colour, linewidths=0.8)

    def draw_borders(self, axes: Axes, atlas: Volume, colour: str) -> None:
        """Draw the borders between an atlas's labels, which keep to the edges of its voxels as a map does."""
        labels = np.nan_to_num(self.sample(atlas))
        side_by_side = labels[:, 1:] != labels[:, :-1]
        side_by_side[:, [column - 1 for column in self.titles if column]] = False  # where two slices meet
        lines = []
        for differs, ends in (
            (side_by_side, [[0.5, -0.5], [0.5, 0.5]]),
            (labels[1:] != labels[:-1], [[-0.5, 0.5], [0.5, 0.5]]),
        ):
            lines.append(np.argwhere(differs)[:, np.newaxis, ::-1] + np.array(ends))
        # One path with breaks draws far faster than thousands of paths.
        path = np.pad(np.vstack(lines), [(0, 0), (0, 1), (0, 0)], constant_values=np.nan).reshape(-1, 2)
        axes.plot(*path.T, color=colour, linewidth=0.35, scalex=False, scaley=False)
