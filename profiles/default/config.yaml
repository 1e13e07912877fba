# Snakemake applies this to every run, over any --profile, so it must hold no cores, executor or resources.
keep-going: true # one corrupt file must not stop the other datasets
rerun-incomplete: true
