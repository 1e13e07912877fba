"""Step: write simulated raw files, with the truth that was planted in them."""

from hypnoflow.study.simulation import simulation_step
from hypnoflow.waves.simulate.raw_files import write_cohort

run = simulation_step(write_cohort)
