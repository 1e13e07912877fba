"""The average waves on slices through the thalamus, the brainstem and the basal forebrain."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from PIL import Image

from hypnoflow.core.errors import UnavailableError, listing
from hypnoflow.io.text import same_name
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import largest
from hypnoflow.plot.style import DIVERGING, VERMILION, colours_of
from hypnoflow.plot.surface import show_picture
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.prose import capitalised, counted
from hypnoflow.waves.figures.deep_slices import TILE_PIXELS, DeepSlice, DeepVolume
from hypnoflow.waves.figures.results import Canvas, Results
from hypnoflow.waves.measures.record import AVERAGES_FILE, DIRECTIONS, REGIONS_FILE

_SAGITTAL, _CORONAL, _AXIAL = range(3)
_GAP_PIXELS = 6
_KEY_GREYS = (-0.3, 1.3)
_WIDEST_INCHES, _TILE_INCHES = 7.2, 1.5
_Moment = tuple[str, float]
"""A direction and a lag in seconds."""


@dataclass(frozen=True)
class _Nuclei:
    """The nuclei that one setting names, with the saved averages of the first layout."""

    canvas: Canvas
    saved: dict[str, np.ndarray]
    names: list[str]
    members: np.ndarray
    volume: DeepVolume

    @classmethod
    def named_by(cls, key: str, results: Results) -> "_Nuclei":
        canvas, wanted = results.canvases[0], getattr(results.pictures, key)
        points_mm = canvas.layout.positions.points_mm[canvas.layout.deep]
        if len(points_mm) < 2 or np.isnan(points_mm).any():
            raise UnavailableError("it needs dense CIFTI runs with subcortical voxels")
        saved = canvas.arrays(REGIONS_FILE) | canvas.arrays(AVERAGES_FILE)
        rows = {same_name(name): row for row, name in enumerate(saved["structures"])}
        if not (names := [name for name in wanted if same_name(name) in rows]):
            raise UnavailableError(
                f"it needs waves.subcortical_atlas, and waves.structures with those of waves.{key}: "
                f"{listing(wanted)}"
            )
        members = saved["members"][[rows[same_name(name)] for name in names]]
        return cls(canvas, saved, names, members, DeepVolume(points_mm, results.pictures.anatomy))

    @property
    def directions(self) -> list[str]:
        return [name for name in DIRECTIONS.values() if f"{name}_z" in self.saved]

    def require(self, direction: str, results: Results) -> None:
        if direction not in self.directions:
            raise UnavailableError(f"no {results.direction(direction)} wave was averaged")

    def sample(self, lag_s: float) -> int:
        return int(np.abs(self.saved["lags_s"] - lag_s).argmin())

    def when(self, lag_s: float) -> str:
        return f"{self.saved['lags_s'][self.sample(lag_s)]:+.1f} s".replace("-", "−").replace("+0.0", "0")


def thalamus(results: Results, direction: str = "forward") -> Figure:
    """Draw the cortex and slices of the thalamus at several moments of the average wave."""
    nuclei = _Nuclei.named_by("thalamic_nuclei", results)
    nuclei.require(direction, results)
    titles = {nuclei.sample(lag_s): nuclei.when(lag_s) for lag_s in results.pictures.thalamus_lags}
    if direction == "forward" and (peak_s := nuclei.saved.get("auditory_peak_s")) is not None:
        titles[nuclei.sample(float(peak_s))] = f"{nuclei.when(float(peak_s))}\nauditory peak"
    moments = {titles[sample]: (direction, nuclei.saved["lags_s"][sample]) for sample in sorted(titles)}
    slices = nuclei.volume.covering(nuclei.members, _AXIAL, 4)
    figure = _moments_figure(nuclei, slices, moments, is_by_column=True)
    n_waves = counted(int(nuclei.saved[f"{direction}_n"]), f"{results.direction(direction)} wave")
    figure.axes[0].set_title(f"{nuclei.canvas.title} {n_waves}".strip())
    figure.set_figheight(figure.get_figheight() + 0.2)
    return figure


def top_down_thalamus(results: Results) -> Figure:
    """Draw the same for the average backward wave, on the same scales."""
    return thalamus(results, "backward")


def brainstem(results: Results) -> Figure:
    """Draw the cortex and slices of the brainstem's nuclei early in the average waves."""
    nuclei = _Nuclei.named_by("brainstem_nuclei", results)
    cover = partial(nuclei.volume.covering, nuclei.members)
    slices = [*cover(_SAGITTAL, 1), *cover(_AXIAL, 3)]
    return _both_directions(results, nuclei, slices, float(nuclei.saved["early_lag_s"]))


def forebrain(results: Results) -> Figure:
    """Draw the cortex and slices of the forebrain's nuclei at the global peak of the average waves."""
    nuclei = _Nuclei.named_by("forebrain_nuclei", results)
    return _both_directions(results, nuclei, nuclei.volume.covering(nuclei.members, _CORONAL, 4), 0)


def deactivated(results: Results) -> Figure:
    """Draw the outline of each of the forebrain's nuclei, and fill in the voxels that are deactivated."""
    nuclei = _Nuclei.named_by("forebrain_nuclei", results)
    nuclei.require("forward", results)
    columns, titles = [], []
    for name, whole in zip(nuclei.names, nuclei.members[:, np.newaxis], strict=True):
        part, tiles = whole & nuclei.saved["is_deactivated"], []
        for axis in (_CORONAL, _SAGITTAL):
            (cut,) = nuclei.volume.covering(whole, axis, 1)
            tiles.append((_outlined(cut.filled(part, [VERMILION]), cut.borders(whole)), cut.title))
        columns.append(tiles)
        titles.append(f"{capitalised(spaced(name))}\n{part.sum()} of {whole.sum()} voxels")
    figure = _mosaic([[tile for tile, _ in row] for row in zip(*columns, strict=True)], titles, [], 0.45)
    width, height = np.add(TILE_PIXELS, _GAP_PIXELS)
    for column, tiles in enumerate(columns):
        for row, (_, title) in enumerate(tiles):
            box = {"facecolor": "white", "linewidth": 0, "pad": 1}
            figure.axes[0].text(column * width + 6, row * height + 6, title, size=6, va="top", bbox=box)
    limit = f"{nuclei.saved['deactivation_z']:g}".replace("-", "−")
    label = f"z below {limit} at the global peak of {results.direction('forward')} waves"
    figure.legend(handles=[Patch(color=VERMILION, label=label)], loc="outside lower center")
    return figure


def _both_directions(results: Results, nuclei: _Nuclei, slices: list[DeepSlice], lag_s: float) -> Figure:
    if not nuclei.directions:
        nuclei.require("forward", results)
    moments = {
        f"{capitalised(results.direction(name))}\n{nuclei.when(lag_s)}": (name, lag_s)
        for name in nuclei.directions
    }
    return _moments_figure(nuclei, slices, moments, is_by_column=False)


def _moments_figure(
    nuclei: _Nuclei, slices: list[DeepSlice], moments: dict[str, _Moment], *, is_by_column: bool
) -> Figure:
    """Draw a key to the nuclei and then each moment, as a column or a row of the cortex and the slices."""
    canvas, saved, layout = nuclei.canvas, nuclei.saved, nuclei.canvas.layout
    colours, views = colours_of(nuclei.names), dict(list(canvas.views.items())[:2])
    every = [saved[f"{name}_z"] for name in nuclei.directions]
    limits = {"Slices": largest(z[:, layout.deep[nuclei.members.any(axis=0)]] for z in every)}
    limits |= {"Cortex": largest(z[:, layout.cortex] for z in every)} if views else {}
    borders = [one.borders(nuclei.members) for one in slices]
    is_primary = np.append(layout.spread(saved["is_primary"]), np.nan)
    lines = [
        [_as_tile(view.picture(is_primary[rows], "Greys", _KEY_GREYS)) for view, rows in views.values()]
        + [one.filled(nuclei.members, list(colours.values())) for one in slices]
    ]
    for direction, lag_s in moments.values():
        z, q = (saved[f"{direction}_{part}"][nuclei.sample(lag_s)] for part in "zq")
        z = np.append(np.where(q < ALPHA, z, np.nan), np.nan)
        lines.append(
            [
                _as_tile(view.picture(z[rows], DIVERGING, (-limits["Cortex"], limits["Cortex"])))
                for view, rows in views.values()
            ]
            + [
                _outlined(one.coloured(z[layout.deep], limits["Slices"]), border)
                for one, border in zip(slices, borders, strict=True)
            ]
        )
    labels = [["Key", *moments], [*map(capitalised, views), *(one.title for one in slices)]]
    tiles = [list(row) for row in zip(*lines, strict=True)] if is_by_column else lines
    n_columns = 5 if len(tiles[0]) > 4 else 2
    columns, rows = labels if is_by_column else labels[::-1]
    figure = _mosaic(tiles, columns, rows, 0.6 + 0.15 * len(colours) / n_columns)
    for place, (where, limit) in enumerate(reversed(limits.items())):
        bar = figure.axes[0].inset_axes((0.1 + 0.45 * place, -0.16 / len(tiles), 0.35, 0.09 / len(tiles)))
        scale = ScalarMappable(Normalize(-limit, limit), DIVERGING)
        figure.colorbar(scale, bar, orientation="horizontal", label=f"{where} (z)")
    handles = [Patch(color=colour, label=spaced(name)) for name, colour in colours.items()]
    if views and saved["is_primary"].any():
        handles.append(Patch(color=colormaps["Greys"](Normalize(*_KEY_GREYS)(1)), label="primary areas"))
    figure.legend(handles=handles, loc="outside lower center", ncols=n_columns)
    return figure


def _outlined(picture: np.ndarray, borders: np.ndarray) -> np.ndarray:
    picture[borders] = 0
    return picture


def _as_tile(picture: np.ndarray) -> np.ndarray:
    """Shrink a picture into the middle of a white tile."""
    small, tile = Image.fromarray(picture).convert("RGB"), Image.new("RGB", TILE_PIXELS, "white")
    small.thumbnail(TILE_PIXELS, Image.Resampling.BILINEAR)
    tile.paste(small, ((tile.width - small.width) // 2, (tile.height - small.height) // 2))
    return np.asarray(tile)


def _mosaic(
    tiles: list[list[np.ndarray]], columns: list[str], rows: list[str], below_inches: float
) -> Figure:
    """Draw rows of tiles as one picture, with titles above the columns and beside the rows."""
    gaps = [(0, 0), (0, 0), (0, _GAP_PIXELS), (0, _GAP_PIXELS), (0, 0)]
    padded = np.pad(np.array(tiles), gaps, constant_values=255)
    n_rows, n_columns, height, width, _ = padded.shape
    picture = padded.swapaxes(1, 2).reshape(n_rows * height, n_columns * width, 3)
    inches = np.clip(0.5 + _TILE_INCHES * n_columns, 3.5, _WIDEST_INCHES)
    size = inches, (inches - 0.4) * picture.shape[0] / picture.shape[1] + 0.6 + below_inches
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.add_subplot()
    show_picture(axes, picture)
    axes.set_xticks((np.arange(len(columns)) + 0.5) * width, columns)
    axes.set_yticks((np.arange(len(rows)) + 0.5) * height, rows, rotation=90, va="center", ma="center")
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    return figure
