from hypnoflow.evoked.plan import settings as evoked_settings
from hypnoflow.evoked.plan.wiring import EvokedWiring

evoked = EvokedWiring(plan)


rule evoked_preprocess:
    input:
        ingested=plan.ingested,
    output:
        folder=directory("{dataset}/work/evoked/trials/{recording}"),
    log:
        "{dataset}/logs/evoked/preprocess/{recording}.log",
    conda:
        "../envs/ephys.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(800, per_gb=800),
        runtime=needs.minutes(10, per_gb=5),
    params:
        step=step("evoked.steps.preprocess"),
        about=plan.raw_path,
        events=plan.events,
        watch=plan.events_fingerprint,
        selection=evoked.selection,
        settings=plan.settings("evoked", evoked_settings.PreprocessSettings),
        chosen=plan.chosen("evoked", evoked_settings.PreprocessSettings),
    script:
        "../scripts/run_step.py"


rule evoked_features:
    input:
        trials=rules.evoked_preprocess.output.folder,
    output:
        folder=directory("{dataset}/work/evoked/features/{recording}"),
    log:
        "{dataset}/logs/evoked/features/{recording}.log",
    conda:
        "../envs/ephys.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1000, per_gb=300),
        runtime=needs.minutes(15, per_gb=5),
    params:
        step=step("evoked.steps.features"),
        about=plan.raw_path,
        recording="{recording}",
        settings=plan.settings("evoked", evoked_settings.FeatureSettings),
        chosen=plan.chosen("evoked", evoked_settings.FeatureSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule evoked_collect:
    input:
        features=plan.each_recording(rules.evoked_features.output.folder),
    output:
        **plan.tables("evoked", *evoked.measure_tables),
        maps=directory("{dataset}/evoked/maps"),
        notes="{dataset}/work/evoked/recording_notes.json",
    log:
        "{dataset}/logs/evoked/collect.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(800, per_recording=3),
        runtime=needs.minutes(10),
    params:
        step=step("evoked.steps.collect"),
        labels=plan.labels,
        series=evoked.series,
        bands=evoked.bands,
        settings=plan.settings("evoked", evoked_settings.LayoutSettings),
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule evoked_statistics:
    input:
        **plan.tables("evoked", "recordings", "channels", "pcist_time"),
    output:
        **plan.tables("evoked", *evoked.statistics_tables),
        notes="{dataset}/work/evoked/group_notes.json",
    log:
        "{dataset}/logs/evoked/statistics.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(800),
        runtime=needs.minutes(15),
    params:
        step=step("evoked.steps.statistics"),
        comparisons=plan.contrasts,
        bands=evoked.bands,
        settings=plan.settings("evoked", evoked_settings.StatisticsSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule evoked_figures:
    input:
        **plan.tables("evoked", *evoked.measure_tables, *evoked.statistics_tables),
        maps=rules.evoked_collect.output.maps,
        notes=rules.evoked_collect.output.notes,
    output:
        folder=report(directory("{dataset}/evoked/figures"), **figures_in_report("{dataset}", "evoked")),
    log:
        "{dataset}/logs/evoked/figures.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1000),
        runtime=needs.minutes(20),
    params:
        step=step("evoked.steps.figures"),
        bands=evoked.bands,
        settings=plan.settings("evoked", evoked_settings.FigureSettings),
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"
