# Snakemake applies this to every run, over any --profile, so it must hold no cores, executor or resources.
keep-going: true # one corrupt file must not stop the other datasets
rerun-incomplete: true
scheduler: greedy # the default solves a linear programme after every job, which takes longer than many jobs
