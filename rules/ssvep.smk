from hypnoflow.ssvep.plan import settings as ssvep_settings
from hypnoflow.ssvep.plan.wiring import SsvepWiring

ssvep = SsvepWiring(plan)


rule ssvep_features:
    input:
        ingested=plan.ingested,
    output:
        folder=directory("{dataset}/work/ssvep/features/{recording}"),
    log:
        "{dataset}/logs/ssvep/features/{recording}.log",
    conda:
        "../envs/ephys.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(800, per_gb=300),
        runtime=needs.minutes(10, per_gb=5),
    params:
        step=step("ssvep.steps.features"),
        about=plan.raw_path,
        row=ssvep.row,
        watch=ssvep.watch,
        settings=plan.settings("ssvep", ssvep_settings.FeatureSettings),
        chosen=plan.chosen("ssvep", ssvep_settings.FeatureSettings),
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule ssvep_statistics:
    input:
        features=plan.each_recording(rules.ssvep_features.output.folder),
    output:
        **plan.tables("ssvep", *ssvep.tables),
        maps=directory("{dataset}/ssvep/maps"),
        notes="{dataset}/work/ssvep/recording_notes.json",
        group_notes="{dataset}/work/ssvep/group_notes.json",
    log:
        "{dataset}/logs/ssvep/statistics.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(800, per_recording=10),
        runtime=needs.minutes(15),
    params:
        step=step("ssvep.steps.statistics"),
        labels=plan.labels,
        comparisons=plan.contrasts,
        bands=ssvep.bands,
        settings=plan.settings("ssvep", ssvep_settings.StatisticsSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule ssvep_figures:
    input:
        watch=[*rules.ssvep_statistics.output],
    output:
        folder=report(directory("{dataset}/ssvep/figures"), **figures_in_report("{dataset}", "ssvep")),
    log:
        "{dataset}/logs/ssvep/figures.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1000, per_recording=5),
        runtime=needs.minutes(10),
    params:
        step=step("ssvep.steps.figures"),
        shown=ssvep.shown,
    script:
        "../scripts/run_step.py"
