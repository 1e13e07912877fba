"""The windows and the network of states in the first three components, from any side."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.gallery import Film
from hypnoflow.plot.style import FAINT, INK, QUIET
from hypnoflow.states.figures.results import Results
from hypnoflow.states.plan.measures import MEASURES

Turn = Callable[[float], None]
"""It turns what has been drawn to an azimuth, in degrees."""
ELEVATION_DEGREES = 22
_N_FRAMES, _MOST_POINTS = 24, 3000
_CORNERS = np.array(list(product((-1, 1), repeat=3)))
_BOX = np.array(
    [
        (a, b, (np.nan,) * 3)
        for a, b in product(_CORNERS, repeat=2)
        if (b - a).sum() == 2 == np.abs(b - a).sum()
    ]
)
_NODE_RADIUS, _HEAD_LENGTH = 0.12, 0.12


@dataclass(frozen=True)
class _Cube:
    """The ranges of the components, each scaled to run from −1 to 1."""

    low: np.ndarray
    high: np.ndarray

    @classmethod
    def around(cls, points: np.ndarray) -> "_Cube":
        return cls(points.min(axis=0), points.max(axis=0))

    def holding(self, points: np.ndarray) -> np.ndarray:
        """Return the places of points in the cube, which with two components is a square."""
        return np.asarray(2 * (points - self.low) / np.maximum(self.high - self.low, 1e-12) - 1)


def clearest_azimuth(results: Results) -> float:
    """Return the oblique side from which the two nearest states lie farthest apart, in degrees."""
    places = _places_of_states(results)

    def least_distance(azimuth: int) -> float:
        seen = _seen(places, azimuth)[:, :2] @ [1, 1j]
        return float(np.abs(np.subtract.outer(seen, seen))[np.triu_indices(len(seen), 1)].min())

    return max((one for one in range(-160, 180, 10) if 20 <= one % 90 <= 70), key=least_distance)


def cloud_film(results: Results) -> Film:
    """Turn the windows, coloured by state, once around the third component."""
    return _film(results, _draw_cloud)


def network_film(results: Results) -> Film:
    """Turn the network of states once around the third component."""
    return _film(results, draw_network)


def draw_network(axes: Axes, results: Results) -> Turn:
    """Draw each state at its centroid, and an arrow for each edge."""
    states, places = results.states, _places_of_states(results)
    edges = results.table("transitions").query("is_edge")
    sources, targets = (states.index.get_indexer(edges[end]) for end in ("source", "target"))
    half_widths = 0.004 + 0.014 * (edges["per_s"] / edges["per_s"].max()).to_numpy(dtype=float)
    turn_box = _draw_box(axes, results)
    axes.add_collection(arrows := PolyCollection([], facecolors=QUIET, linewidths=0, zorder=2))
    nodes = axes.scatter(
        places[:, 0], places[:, 1], 130, list(states["colour"]), edgecolors="white", zorder=3
    )
    numbers = [
        axes.text(0, 0, state, c="white", size=7, weight="bold", ha="center", va="center_baseline")
        for state in states.index
    ]
    marks = [
        axes.annotate(mark, (0, 0), (0, 7), textcoords="offset points", size=7, ha="center")
        for mark in states["mark"]
    ]

    def turn(azimuth: float) -> None:
        turn_box(azimuth)
        seen = _seen(places, azimuth)[:, :2]
        nodes.set_offsets(seen)
        arrows.set_verts(list(_arrows(seen[sources] @ [1, 1j], seen[targets] @ [1, 1j], half_widths)))
        for number, mark, place in zip(numbers, marks, seen, strict=True):
            number.set_position(place)
            mark.xy = place

    return turn


def _draw_cloud(axes: Axes, results: Results) -> Turn:
    rows, states = results.clustered[:: -(-len(results.clustered) // _MOST_POINTS)], results.states
    points = rows[results.shown_components].to_numpy()
    cube, turn_box = _Cube.around(points), _draw_box(axes, results)
    places = [cube.holding(points[rows["state"] == state]) for state in states.index]
    centres = cube.holding(states[results.shown_components].to_numpy())
    dots = [axes.plot([], [], ".", color=colour, markersize=3, mew=0)[0] for colour in states["colour"]]
    plate = {"boxstyle": "square,pad=0.1", "fc": "white", "lw": 0, "alpha": 0.8}
    labels = [
        axes.text(0, 0, one, size=7, ha="center", va="center", bbox=plate, zorder=9)
        for one in states["label"]
    ]

    def turn(azimuth: float) -> None:
        turn_box(azimuth)
        for own, line, label, (*centre, nearness) in zip(
            places, dots, labels, _seen(centres, azimuth), strict=True
        ):
            line.set(data=_seen(own, azimuth).T[:2], zorder=5 + nearness)
            label.set_position(tuple(centre))

    return turn


def _film(results: Results, draw: Callable[[Axes, Results], Turn]) -> Film:
    first = clearest_azimuth(results)
    if len(results.shown_components) < 3:
        raise UnavailableError("it needs three components (states.components)")
    figure = Figure(figsize=(3.5, 3.5))
    turn = draw(figure.add_axes((0, 0.05, 1, 0.89)), results)
    turn(first)
    return Film(figure, lambda frame: turn(first + 360 * frame / _N_FRAMES), _N_FRAMES)


def _draw_box(axes: Axes, results: Results) -> Turn:
    """Draw the cube's edges. The two nearest edges of its floor and its leftmost upright are named."""
    words = [MEASURES.term(name).words for name in results.shown_components]
    axes.set(xlim=(-1.7, 1.7), ylim=(-1.6, 1.6), aspect="equal")
    if len(words) == 2:
        axes.set(xticks=[], yticks=[], xlabel=words[0], ylabel=words[1])
        return lambda _: None
    (box,) = axes.plot([], [], color=FAINT, linewidth=0.5, zorder=1)
    labels = [
        axes.text(0, 0, one, c=INK, size=7, ha="center", va="center", rotation_mode="anchor") for one in words
    ]
    axes.set_axis_off()

    def turn(azimuth: float) -> None:
        box.set_data(_seen(_BOX.reshape(-1, 3), azimuth).T[:2])
        right, _, towards = np.where(_seen(np.eye(3), azimuth).T >= 0, 1, -1)
        middles = [(0, 1.1 * towards[1], -1.12), (1.1 * towards[0], 0, -1.12), (*(-1.1 * right[:2]), 0)]
        for label, middle, (across, up, _) in zip(
            labels, _seen(np.array(middles), azimuth), _seen(np.eye(3), azimuth), strict=True
        ):
            slant = 90 - (90 - np.degrees(np.arctan2(up, across))) % 180
            label.set(position=middle[:2], rotation=slant)

    return turn


def _places_of_states(results: Results) -> np.ndarray:
    centroids = results.states[results.shown_components].to_numpy()
    return 0.9 * _Cube.around(centroids).holding(centroids)


def _seen(places: np.ndarray, azimuth: float) -> np.ndarray:
    """Return how far to the right, how high and how near places are, to a viewer at this azimuth."""
    if places.shape[1] == 2:  # a plane is seen from straight ahead
        return np.pad(1.5 * places, ((0, 0), (0, 1)))
    around, above = np.radians([azimuth, ELEVATION_DEGREES])
    right = np.array([-np.sin(around), np.cos(around), 0])
    towards = np.array([np.cos(around) * np.cos(above), np.sin(around) * np.cos(above), np.sin(above)])
    return np.asarray(places @ np.array([right, np.cross(towards, right), towards]).T)


def _arrows(tails: np.ndarray, tips: np.ndarray, half_widths: np.ndarray) -> np.ndarray:
    """Return the outlines of arrows between complex places. Each keeps to one side, clear of its reverse."""
    ends = np.maximum(np.abs(tips - tails) - _NODE_RADIUS, _NODE_RADIUS)
    necks, starts = np.maximum(ends - _HEAD_LENGTH, _NODE_RADIUS), np.full(len(ends), _NODE_RADIUS)
    shaft, head = half_widths, half_widths + 0.028
    along = np.array([starts, necks, necks, ends, necks, necks, starts])
    aside = np.array([shaft, shaft, head, 0 * head, -head, -shaft, -shaft]) + 0.04
    outlines = (tails + np.exp(1j * np.angle(tips - tails)) * (along + 1j * aside)).T
    return np.stack([outlines.real, outlines.imag], axis=-1)
