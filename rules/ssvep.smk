from hypnoflow.ssvep.plan import settings as ssvep_settings
from hypnoflow.ssvep.plan.wiring import SsvepWiring

ssvep = SsvepWiring(plan)


rule ssvep_features:
    input:
        ingested=shared(plan.ingested),
        watch=shared(plan.simulated_files),
        recipe=recipe("ssvep_features"),
    output:
        folder=keeping.temp_if_simulated(
            "ssvep", directory("<root>{dataset}/work/ssvep/features/{recording}")
        ),
    log:
        "<root>{dataset}/logs/ssvep/features/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/ssvep/features/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    threads: needs.threads()
    resources:
        mem_mb=needs.mb(800, per_thousand_pairs=50, per_million_in_epochs=10),
        runtime=needs.minutes(10, per_million=0.01, per_million_in_trials=0.1),
    params:
        **in_recipe(
            **ssvep.for_recording(ssvep_settings.FeatureSettings),
            step=step("ssvep.steps.features"),
            row=ssvep.row,
            watch=ssvep.watch,
            recording="{recording}",
            seed=study.seed,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


rule ssvep_models:
    input:
        features=shared(plan.each_recording(rules.ssvep_features.output.folder)),
        recipe=recipe("ssvep_models"),
    output:
        ratios="<root>{dataset}/work/ssvep/likelihood_ratios.tsv",
    log:
        "<root>{dataset}/logs/ssvep/models.log",
    benchmark:
        "<root>{dataset}/logs/ssvep/models.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(800, per_recording=10, per_thousand_pairs=10, of_all=True),
        runtime=needs.minutes(15),
    params:
        **in_recipe(
            step=step("ssvep.steps.models"),
            settings=ssvep.settings(ssvep_settings.StatisticsSettings),
            labels=plan.labels,
            dose_stimulus=ssvep.dose_stimulus,
        ),
    script:
        "../scripts/run_step.py"


rule ssvep_statistics:
    input:
        ratios=shared(rules.ssvep_models.output.ratios),
        features=shared(plan.each_recording(rules.ssvep_features.output.folder)),
        recipe=recipe("ssvep_statistics"),
    output:
        **plan.tables("ssvep", *ssvep.tables),
        maps=directory("<root>{dataset}/ssvep/maps"),
        notes="<root>{dataset}/work/ssvep/recording_notes.json",
        group_notes="<root>{dataset}/work/ssvep/group_notes.json",
    log:
        "<root>{dataset}/logs/ssvep/statistics.log",
    benchmark:
        "<root>{dataset}/logs/ssvep/statistics.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(800, per_recording=10, per_thousand_pairs=10, of_all=True),
        runtime=needs.minutes(15),
    params:
        **in_recipe(
            **ssvep.for_group(ssvep_settings.StatisticsSettings),
            step=step("ssvep.steps.statistics"),
            labels=plan.labels,
            comparisons=plan.contrasts,
            formulas=plan.models,
            bands=ssvep.bands,
            dose_stimulus=ssvep.dose_stimulus,
            procedure=plan.procedure,
        ),
    script:
        "../scripts/run_step.py"


rule ssvep_figures:
    input:
        watch=[*rules.ssvep_statistics.output],
        recipe=recipe("ssvep_figures"),
    output:
        folder=report(directory("<root>{dataset}/ssvep/figures"), **figures_in_report("{dataset}", "ssvep")),
    log:
        "<root>{dataset}/logs/ssvep/figures.log",
    benchmark:
        "<root>{dataset}/logs/ssvep/figures.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: 4
    resources:
        mem_mb=needs.mb(1000, per_recording=5, per_thousand_pairs=10, of_all=True),
        runtime=needs.minutes(10),
    params:
        **in_recipe(
            step=step("ssvep.steps.figures"),
            shown=ssvep.shown,
        ),
    script:
        "../scripts/run_step.py"
