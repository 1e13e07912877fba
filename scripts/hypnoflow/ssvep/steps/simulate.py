"""Step: write simulated raw files, with the truth that was planted in them."""

from hypnoflow.ssvep.simulate.raw_files import write_fly
from hypnoflow.study.simulation import simulation_step

run = simulation_step(write_fly)
