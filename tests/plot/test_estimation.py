import pandas as pd

from hypnoflow.group.contrasts import run_contrasts
from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.study.contrasts import Contrast

DAYS = [("1", "awake", 10), ("1", "propofol", 2), ("2", "awake", 20), ("2", "ketamine", 7)]
RECORDINGS = pd.DataFrame(
    [(f"rat{rat}", *day, size + rat) for rat in range(3) for *day, size in DAYS],
    columns=["subject", "session", "condition", "size_uv"],
)


def drawn(**options):
    contrasts = {drug: Contrast(levels=("awake", drug), **options) for drug in ("propofol", "ketamine")}
    found = run_contrasts(RECORDINGS, ["size_uv"], contrasts, n_resamples=20, confidence=0.95, seed=0)
    tables = {
        "contrasts": found.tests,
        "contrast_values": found.values,
        "contrast_densities": found.densities,
    }
    figure = estimation_figure(tables, {"size_uv": "Size (µV)"}, {})
    figure.draw_without_rendering()
    return figure.axes


def dots(axes):
    return [list(line.get_ydata()) for line in axes.lines if line.get_marker() == "o"]


def test_conditions_share_one_axis_and_differences_another():
    levels, differences = drawn()
    assert [label.get_text() for label in levels.get_xticklabels()] == ["awake", "propofol", "ketamine"]
    assert dots(levels) == [[15, 16, 17], [2, 3, 4], [7, 8, 9]]
    names = [label.get_text() for label in differences.get_yticklabels()]
    assert dict(zip(names, differences.lines[-1].get_xdata(), strict=True)) == {
        "propofol − awake": -13,
        "ketamine − awake": -8,
    }


def test_a_level_whose_values_differ_between_contrasts_is_drawn_for_each():
    levels, _ = drawn(same_session=True)
    names = [" ".join(label.get_text().split()) for label in levels.get_xticklabels()]
    assert dict(zip(names, dots(levels), strict=True)) == {
        "awake (propofol)": [10, 11, 12],
        "awake (ketamine)": [20, 21, 22],
        "propofol": [2, 3, 4],
        "ketamine": [7, 8, 9],
    }
