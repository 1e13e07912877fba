rule simulate:
    input:
        recipe=recipe("simulate"),
    output:
        folder=keeping.temp_unless_kept("simulate", directory("<root>{dataset}/simulated/{part}")),
    log:
        "<root>{dataset}/logs/simulate/{part}.log",
    benchmark:
        "<root>{dataset}/logs/simulate/{part}.benchmark.tsv"
    conda:
        "../envs/simulate.yaml"
    resources:
        mem_mb=needs.mb(1000, per_gb=3000),
        runtime=needs.minutes(20, per_gb=20, per_recording=1),
    params:
        **in_recipe(
            step=lambda wildcards: step(plan.simulator(wildcards)),
            part="{part}",
            simulation=plan.simulation,
            options=plan.simulator_options,
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"


if keeping.kept_by_some("simulate"):

    use rule simulate as simulate_kept with:
        output:
            folder=directory("<root>{dataset}/simulated/{part}"),
        wildcard_constraints:
            dataset=keeping.kept_by_some("simulate"),

    ruleorder: simulate_kept > simulate


rule ingest:
    input:
        watch=shared(plan.simulated_files),
        recipe=recipe("ingest"),
    output:
        folder=keeping.temp_unless_kept("ingest", directory("<root>{dataset}/work/ingest/{source}")),
        excerpts="<root>{dataset}/work/excerpts/{source}.npz",
    log:
        "<root>{dataset}/logs/ingest/{source}.log",
    benchmark:
        "<root>{dataset}/logs/ingest/{source}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=1000, per_million_in_epochs=25),
        runtime=needs.minutes(10, per_gb=5),
    params:
        **in_recipe(
            step=step("io.ingest"),
            source=plan.source,
            watch=plan.source_fingerprint,
            settings=plan.read_settings,
        ),
    script:
        "../scripts/run_step.py"


if keeping.kept_by_some("ingest"):

    use rule ingest as ingest_kept with:
        output:
            folder=directory("<root>{dataset}/work/ingest/{source}"),
            excerpts="<root>{dataset}/work/excerpts/{source}.npz",
        wildcard_constraints:
            dataset=keeping.kept_by_some("ingest"),

    ruleorder: ingest_kept > ingest
