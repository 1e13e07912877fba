"""The profiles of electrophysiology: in each band, and beside their rotated controls."""

from itertools import islice, zip_longest

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.plot.citing import cite
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.style import BLUE, FAINT, INK
from hypnoflow.study.prose import capitalised, counted
from hypnoflow.waves.figures.example import shown_canvas
from hypnoflow.waves.figures.profiles import SCALED, scaled_picture
from hypnoflow.waves.figures.results import MOST_LAYOUTS, TITLE_SIZE, Results
from hypnoflow.waves.figures.sheets import SMALL, Sheet, add_bar, beside_bar, sheet_figure, stacked
from hypnoflow.waves.measures.record import example_name
from hypnoflow.waves.plan.measures import MEASURES

_MOST_ROTATIONS = 3
_ONE_BAND = "there is only one band"
_NOTHING = np.full((1, 4, 3), 255, dtype=np.uint8)


def bands(results: Results) -> Figure:
    """Draw the delay profile in each band, and how well each matches the reference, against the main band."""
    canvas, means = shown_canvas(results), results.table("band_means").dropna(subset="mean")
    profiles = canvas.arrays("profiles.npz")
    names = [name for name in results.table("summary")["band"] if name in profiles]
    if len(names) < 2:
        raise UnavailableError("BOLD has one band" if results.is_bold else _ONE_BAND)
    pictures = [scaled_picture(canvas, profiles[name]) for name in names]
    sheet = Sheet.flowing(pictures, list(map(_in_words, names)), 4, beside_bar(), has_ends=results.has_ends)
    figure, places = stacked([sheet.height_inches + 0.25, *[0.15 * len(means) + 1.1] * bool(len(means))])
    sheet.draw(maps := figure.add_subfigure(places[0]).add_subplot())
    maps.set_title(canvas.title, fontsize=TITLE_SIZE, loc="left")
    add_bar(maps, (-1, 1), SCALED, sheet.height_inches)
    if means.empty:
        return figure

    below = figure.add_subfigure(places[1])
    bars, words = below.subplots(1, 2, sharey=True, width_ratios=(4, 5))
    rows, colours = np.arange(len(means)), np.where(means["band"] == results.band, BLUE, FAINT)
    bars.barh(rows, means["mean"], xerr=means["sem"].fillna(0), color=colours, ecolor=INK, capsize=2)
    bars.set_yticks(rows, list(map(_in_words, means["band"])))
    size = counted(means["n"].max(), "run" if results.procedure == "paper" else "subject")
    bars.set(xlabel="Match with the reference map (|r|)", xlim=(0, 1), ylim=(len(means) - 0.4, -0.6))
    bars.set_title(f"The runs' own profiles, {size}", fontsize=TITLE_SIZE)
    words.set_axis_off()
    words.set_title(f"Against {spaced(results.band)}", fontsize=TITLE_SIZE, loc="left")
    tests = {
        test["about"]: test for test in results.tests("tests") if test["question"] == "band_against_main"
    }
    for row, band in enumerate(means["band"]):
        if band in tests:
            words.text(0, row, cite(tests[band], MEASURES, joint="; "), va="center", fontsize=SMALL)
    test = results.test("map_tests", question="reference", about=results.band)
    found = cite(test, MEASURES, with_estimate=True, joint="; ")
    below.supxlabel(f"{test.asks}\n{found}", fontsize=TITLE_SIZE)
    return figure


def of_subjects(results: Results) -> Figure:
    """Draw each subject's profile in each band."""
    canvases = results.canvases[:MOST_LAYOUTS]
    profiles = [canvas.arrays("profiles.npz") for canvas in canvases]
    names = [name for name in results.table("summary")["band"] if any(name in own for own in profiles)]
    if len(names) < 2:
        raise UnavailableError(_ONE_BAND)
    rows = [
        [
            scaled_picture(canvas, own.get(name, np.full(len(canvas.layout.cortex), np.nan)))
            for canvas, own in zip(canvases, profiles, strict=True)
        ]
        for name in names
    ]
    titles, labels = [canvas.title for canvas in canvases], list(map(_in_words, names))
    return sheet_figure(Sheet.either_way(rows, titles, labels, has_ends=results.has_ends), 1, SCALED)


def rotations(results: Results) -> Figure:
    """Draw each subject's profile beside the rotated copies that were the controls of its first runs."""
    canvases, runs = results.canvases[:MOST_LAYOUTS], results.table("recordings")["recording"]
    columns = []
    for canvas in canvases:
        examples = filter(None, (results.figure_data(canvas, example_name(name)) for name in runs))
        turned = [example["rotated"] for example in islice(examples, _MOST_ROTATIONS)]
        maps = [canvas.arrays("profiles.npz")[results.band], *turned]
        columns.append([scaled_picture(canvas, values) for values in maps])
    rows = list(zip_longest(*columns, fillvalue=_NOTHING))
    labels = ["Profile", *(f"Rotation {number}" for number in range(1, len(rows)))]
    titles = [canvas.title for canvas in canvases]
    return sheet_figure(Sheet.either_way(rows, titles, labels, has_ends=results.has_ends), 1, SCALED)


def _in_words(band: str) -> str:
    return capitalised(spaced(band))
