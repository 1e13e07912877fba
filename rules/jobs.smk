# What all rules share. A rule starts from the template of its environment, with `use rule`, and adds
# its files, log, resources and parameters. A template has no output, so it never runs by itself.
rule ephys_job:
    log:
        "logs/job.log",
    conda:
        "../envs/ephys.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(500),
        runtime=needs.minutes(5),
    params:
        step=None,
    script:
        "../scripts/run_step.py"


use rule ephys_job as imaging_job with:
    conda:
        "../envs/imaging.yaml"


use rule ephys_job as report_job with:
    conda:
        "../envs/report.yaml"


use rule ephys_job as simulate_job with:
    conda:
        "../envs/simulate.yaml"
