"""Step: draw the figures from the saved tables and maps."""

from hypnoflow.plot.results import figure_step
from hypnoflow.states.figures.catalogue import drawings
from hypnoflow.states.figures.results import Results

run = figure_step(Results, drawings)
