"""The axes of frequency and power that many figures of `states` share."""

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from hypnoflow.plot.panels import log_axes

POWER_LABEL = "Power (dB of µV²/Hz)"
# Clinicians read the scalp's spectra on a linear axis, which would squeeze the rhythms of a wider range.
WIDEST_LINEAR_HZ = 60


def frequency_axis(axes: Axes, which: str) -> None:
    """Make the axes in `which` logarithmic with ticks at 1, 3, 10 and so on. Minor ticks are slow to draw."""
    log_axes(axes, which)
    for name in which:
        axis = getattr(axes, f"{name}axis")
        axis.set_major_locator(LogLocator(subs=(1, 3), numticks=12))
        axis.set_minor_locator(NullLocator())
