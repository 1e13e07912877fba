rule simulate:
    output:
        folder=directory("{dataset}/simulated/{part}"),
    log:
        "{dataset}/logs/simulate/{part}.log",
    conda:
        "../envs/simulate.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1000, per_gb=3000),
        runtime=needs.minutes(20, per_gb=20, per_recording=1),
    params:
        step=lambda wildcards: step(plan.simulator(wildcards)),
        part="{part}",
        simulation=plan.simulation,
        options=plan.simulator_options,
        seed=study.seed,
    script:
        "../scripts/run_step.py"


rule ingest:
    input:
        watch=plan.simulated_files,
    output:
        folder=directory("{dataset}/work/ingest/{source}"),
    log:
        "{dataset}/logs/ingest/{source}.log",
    conda:
        "../envs/ephys.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(600, per_gb=1000),
        runtime=needs.minutes(10, per_gb=5),
    params:
        step=step("io.ingest"),
        source=plan.source,
        watch=plan.source_fingerprint,
        settings=plan.read_settings,
    script:
        "../scripts/run_step.py"
