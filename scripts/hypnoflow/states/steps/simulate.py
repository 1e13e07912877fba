"""Step: write simulated raw files, with the truth that was planted in them."""

from hypnoflow.states.simulate.raw_files import write_rat
from hypnoflow.study.simulation import simulation_step

run = simulation_step(write_rat)
