from hypnoflow.clean.wiring import CleanWiring

cleaning = CleanWiring(plan)


rule clean:
    input:
        ingested=shared(plan.uncleaned),
        recipe=recipe("clean"),
    output:
        folder=directory("<root>{dataset}/work/clean/{recording}"),
    log:
        "<root>{dataset}/logs/clean/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/clean/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    threads: needs.threads("per_million")
    resources:
        mem_mb=needs.mb(600, per_channel=5, per_channel_hour=1, per_million_in_epochs=20),
        runtime=needs.minutes(15, per_million=0.02),
    params:
        **in_recipe(
            step=step("clean.steps.learn"),
            about=plan.raw_path,
            row=cleaning.row,
            settings=cleaning.settings,
            decisions=cleaning.decisions,
            watch=cleaning.watch,
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"


rule clean_figures:
    input:
        cleaned=rules.clean.output.folder,
        recipe=recipe("clean_figures"),
    output:
        folder=directory("<root>{dataset}/clean/figures/{recording}"),
    log:
        "<root>{dataset}/logs/clean/figures/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/clean/figures/{recording}.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(500),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("clean.steps.figures"),
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


rule clean_tables:
    input:
        cleaned=shared(plan.each_recording(rules.clean.output.folder)),
        recipe=recipe("clean_tables"),
    output:
        **plan.tables("clean", "recordings", "components", "spans"),
    log:
        "<root>{dataset}/logs/clean/tables.log",
    benchmark:
        "<root>{dataset}/logs/clean/tables.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(500, per_recording=1),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("clean.steps.tables"),
            labels=plan.labels,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"
