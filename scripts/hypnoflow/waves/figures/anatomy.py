"""The part of the catalogue that follows the waves through the senses and below the cortex."""

from hypnoflow.plot.gallery import Drawing
from hypnoflow.waves.figures import senses, subcortex
from hypnoflow.waves.figures.results import Results

DRAWINGS: list[Drawing[Results]] = [
    Drawing("hierarchies", "Delay within the senses", "Mean ± SD over positions.", senses.hierarchies),
    Drawing("subcortex", "Below the cortex", "A line or row is a structure.", subcortex.subcortex),
]
