"""Step: draw the figures from the saved tables and maps."""

from hypnoflow.plot.results import figure_step
from hypnoflow.waves.figures.catalogue import DRAWINGS
from hypnoflow.waves.figures.results import Results

run = figure_step(Results, lambda _: DRAWINGS)
