"""Step: draw the figures from the saved tables and maps."""

from hypnoflow.burst.figures.catalogue import OF_COHORT, of_runs
from hypnoflow.burst.figures.results import Cohort
from hypnoflow.plot.results import figure_step

run = figure_step(Cohort, lambda cohort: [*OF_COHORT, *of_runs(cohort)])
