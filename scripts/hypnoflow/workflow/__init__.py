"""What the Snakefile calls: the plan of jobs, the checks before a run, and the step runner."""
