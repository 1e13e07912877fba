"""Step: draw the figures from the saved tables."""

from hypnoflow.toy.figures.catalogue import DRAWINGS, Results

from hypnoflow.plot.results import figure_step

run = figure_step(Results, lambda _: DRAWINGS)
