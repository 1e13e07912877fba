"""One look for all figures."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from hypnoflow.io.text import MISSING, same_name

RC: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "image.interpolation": "nearest",
    "pdf.fonttype": 42,  # keeps the text of a PDF editable
    "text.hinting": "no_hinting",  # with hinting, a label's width varies with resolution and can overflow
    "text.parse_math": False,  # a $ in a user's label is not a formula
}
DIVERGING, SEQUENTIAL = "RdBu_r", "viridis"
INK, QUIET, FAINT = "#1c1c1c", "#707070", "#c4c4c4"

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PINK, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
INDIGO = "#332288"
PALETTE = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, INDIGO, "#999933", "#882255", QUIET)
ARTEFACT_COLOURS = {"blink": BLUE, "amplitude": PINK, "muscle": GREEN, "cautery": VERMILION, "jump": ORANGE}
_FIXED = {"awake": BLUE, "propofol": VERMILION, "ketamine": GREEN, "sevoflurane": PINK, "isoflurane": ORANGE}
_FIXED |= {"air": BLUE, "eyes-open": BLUE, "recovery": SKY, "sleep": INDIGO, "asleep": INDIGO}


def colours_of(levels: Iterable[str], distinct: bool = True) -> dict[str, str]:
    """Assign a colour to each level.

    Common conditions have the same colour in every dataset, and other levels take the free colours in turn.
    Two names for one condition, such as `awake` and `air`, share its colour only if `distinct` is False.
    """
    fixed: dict[str, str | None] = {}
    for level in dict.fromkeys(levels):
        colour = _FIXED.get(same_name(level))
        fixed[level] = None if distinct and colour in fixed.values() else colour
    free = cycle([colour for colour in PALETTE if colour not in fixed.values()])
    return {level: colour or next(free) for level, colour in fixed.items()}


def level_label(level: str) -> str:
    """Return a level's name for display, with n/a replaced by "all recordings".

    A sheet without conditions has the one level n/a, which on a panel would read as a missing result.
    """
    return "all recordings" if level == MISSING else level
