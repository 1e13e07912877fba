"""Where the windows lie in the plane of the first two components."""

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, grid
from hypnoflow.plot.style import BLUE, SEQUENTIAL
from hypnoflow.states.figures.axes import PAGE_INCHES, in_lines
from hypnoflow.states.figures.results import MOST_PANELS, Results
from hypnoflow.states.figures.tiles import Scale, draw_tiles
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.study.result_words import name_of_test

_PC_LABELS = {"xlabel": MEASURES.label("pc1"), "ylabel": MEASURES.label("pc2")}
_SHARE_LABEL = "Windows in a bin (%)"
_BINS, _POOLED_BINS = 36, 60


def pooled_density(results: Results) -> Figure:
    """Draw the density of all subjects' windows together."""
    rows, scales = results.clustered, _scales(results)
    figure, (axes,) = flow(1, panel_inches=(3.5, 2.7))
    image = draw_tiles(axes, [[_shares(rows, scales, _POOLED_BINS)]], *scales, cmap=SEQUENTIAL, vmin=0)
    axes.set(title=f"{len(rows):,} windows, n = {rows['subject'].nunique()}", **_PC_LABELS)
    figure.colorbar(image, label=_SHARE_LABEL)
    return figure


def density_by_dose(results: Results) -> Figure:
    """Draw, for each dose, the occupancy in red, the squared step in green, and both together."""
    scales, table = _scales(results), results.table("occupancy")
    known = list(table.groupby("dose"))[::-1]
    unknown = [(np.nan, table[table["dose"].isna()])] if table["dose"].isna().any() else []
    doses = (known + unknown)[:MOST_PANELS]
    pictures = []
    for _, rows in doses:
        n, step = (_on_grid(rows, column, table, scales) for column in ("n", "squared_step"))
        nothing = 0 * n
        pictures.append([_red_green(n, nothing), _red_green(nothing, step), _red_green(n, step)])
    width = min(PAGE_INCHES, 2.4 + 1.2 * len(doses))
    figure, ((maps, key),) = grid(1, 2, (width / 2, 3.7), width_ratios=(width - 2.2, 0.7))
    titles = ["No dose given" if pd.isna(dose) else f"Dose {dose:g}" for dose, _ in doses]
    tiles = list(zip(*pictures, strict=True))
    draw_tiles(maps, tiles, *scales, above=titles, beside=("Occupancy", "Speed", "Both"))
    maps.set(**_PC_LABELS)
    key.imshow(_red_green(*np.meshgrid(*[np.linspace(0, 1, 32)] * 2)), origin="lower", extent=(0, 1, 0, 1))
    key.set(xticks=(0, 1), yticks=(0, 1), xlabel="Occupancy", ylabel="Squared step")
    key.set_title("Share of a\ndose's most", fontsize=7)
    return figure


def density_by_subject(results: Results) -> Figure:
    """Draw each subject's density in the first two components, and the second's histogram and dip test."""
    subjects = results.with_chosen_first(results.clustered, "subject")[: MOST_PANELS // 2]
    dips = {test.cells["subject"]: test for test in results.tests("dip")}
    scales, width = _scales(results), min(PAGE_INCHES, 1.8 + 1.5 * len(subjects))
    figure, ((planes,), (lines,)) = grid(2, 1, (width, 1.75))
    shares = [_shares(rows, scales, _BINS) for _, rows in subjects]
    names, norm = [wrapped(name, 14) for name, _ in subjects], PowerNorm(0.5, 0, np.nanmax(shares))
    image = draw_tiles(planes, [shares], *scales, above=names, cmap=SEQUENTIAL, norm=norm)
    planes.set(**_PC_LABELS)
    figure.colorbar(image, ax=planes, label=_SHARE_LABEL, aspect=12, pad=0.015, fraction=0.04)
    second = scales[1]
    for place, ((subject, _), own) in enumerate(zip(subjects, shares, strict=True)):
        edges = np.linspace(*second.span(place), _BINS + 1)
        lines.stairs(np.nansum(own, axis=1), edges, fill=True, color=BLUE)
        cited = in_lines(cite_p(dips[subject], MEASURES, joint="\n"))
        lines.text(
            edges.mean(), 1, cited, ha="center", va="bottom", size=7, transform=lines.get_xaxis_transform()
        )
    ticks = second.repeated_ticks(len(subjects))
    lines.set_xticks(list(ticks), list(ticks.values()), fontsize=6)
    lines.set(xlabel=MEASURES.label("pc2"), ylabel=_SHARE_LABEL, xlim=(second.low, edges[-1]))
    if test := name_of_test(dips[subjects[0][0]], MEASURES):
        lines.set_xlabel(f"{lines.get_xlabel()}, with the p of the {test}")
    return figure


def _scales(results: Results) -> tuple[Scale, Scale]:
    first, second = (Scale(*results.clustered[name].agg(["min", "max"])) for name in ("pc1", "pc2"))
    return first, second


def _shares(rows: pd.DataFrame, scales: tuple[Scale, Scale], n_bins: int) -> np.ndarray:
    """Return the percentage of the windows in each bin, with NaN in an empty one."""
    counts = np.histogram2d(rows["pc1"], rows["pc2"], n_bins, [scale[:2] for scale in scales])[0].T
    return np.where(counts > 0, 100 * counts / len(rows), np.nan)


def _on_grid(rows: pd.DataFrame, column: str, table: pd.DataFrame, scales: tuple[Scale, Scale]) -> np.ndarray:
    """Return a column of occupancy.tsv as an image, in shares of its largest value."""
    places, shape = [], []
    for name, scale in zip(("pc2", "pc1"), scales[::-1], strict=True):
        # The lowest window lies on the edge of the first bin.
        bin_width = 2 * (table[name].min() - scale.low)
        shape.append(round((scale.high - scale.low) / bin_width))
        places.append(((rows[name] - scale.low) // bin_width).to_numpy(dtype=int))
    image = np.full(shape, np.nan)
    image[*places] = rows[column] / rows[column].max()
    return image


def _red_green(red: np.ndarray, green: np.ndarray) -> np.ndarray:
    """Mix two shares into colours, which are clear where one is unknown. The root brings out small shares."""
    is_known = np.isfinite(red + green)
    return np.dstack([*np.sqrt(np.nan_to_num([red, green, 0 * red])), is_known])
