"""Step: write simulated raw files, with the truth that was planted in them."""

from hypnoflow.burst.simulate.raw_files import write_cohort
from hypnoflow.study.simulation import simulation_step

run = simulation_step(write_cohort, "derivatives/truth.json")
