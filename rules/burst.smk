from hypnoflow.burst.plan import settings as burst_settings
from hypnoflow.burst.plan.wiring import BurstWiring

burst = BurstWiring(plan)
if len(burst.datasets) > 1:
    across_datasets.append("burst")


rule convert:
    output:
        folder=directory("{dataset}/work/convert/{source}"),
    log:
        "{dataset}/logs/convert/{source}.log",
    conda:
        "../envs/imaging.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(600, per_gb=2500),
        runtime=needs.minutes(10, per_gb=5),
    params:
        step=step("io.convert"),
        source=lambda wildcards: str(burst.named_image(wildcards)[0]),
        watch=lambda wildcards: plan.fingerprints(wildcards, burst.named_image(wildcards)),
    script:
        "../scripts/run_step.py"


rule burst_template:
    input:
        watch=burst.needs(burst.template_images),
    output:
        folder=directory("{dataset}/work/burst/template"),
    log:
        "{dataset}/logs/burst/template.log",
    conda:
        "../envs/imaging.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(6000),
        runtime=needs.minutes(60, per_recording=30),
    params:
        step=step("burst.steps.template"),
        sources=burst.sources(burst.template_images),
        are_runs=burst.builds_from_runs,
        watch=burst.watch(burst.template_images, burst_settings.TemplateSettings),
        settings=plan.settings("burst", burst_settings.TemplateSettings),
        tr_s=burst.tr_s,
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule burst_anatomy:
    input:
        space=rules.burst_template.output.folder,
        watch=burst.needs(burst.named_image),
    output:
        folder=directory("{dataset}/work/burst/anatomy/{source}"),
    log:
        "{dataset}/logs/burst/anatomy/{source}.log",
    conda:
        "../envs/imaging.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(4000),
        runtime=needs.minutes(90),
    params:
        step=step("burst.steps.anatomy"),
        source=burst.source(burst.named_image),
        is_template=burst.is_template,
        watch=burst.watch(burst.named_image, burst_settings.RegistrationSettings),
        settings=plan.settings("burst", burst_settings.RegistrationSettings),
        seed=study.seed,
    script:
        "../scripts/run_step.py"


rule burst_align:
    input:
        unpack(burst.anatomy),
        space=rules.burst_template.output.folder,
        watch=burst.needs(burst.run),
    output:
        folder=directory("{dataset}/work/burst/aligned/{recording}"),
    log:
        "{dataset}/logs/burst/align/{recording}.log",
    conda:
        "../envs/imaging.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1500, per_gb=1200),
        runtime=needs.minutes(15, per_gb=10),
    params:
        step=step("burst.steps.align"),
        about=plan.raw_path,
        source=burst.source(burst.run),
        row=burst.align_row,
        watch=burst.watch(burst.run, burst_settings.AlignSettings, "mask"),
        settings=plan.settings("burst", burst_settings.AlignSettings),
        chosen=plan.chosen("burst", burst_settings.AlignSettings),
        tr_s=burst.tr_s,
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule burst_features:
    input:
        unpack(burst.space),
        watch=burst.measured_needs,
    output:
        folder=directory("{dataset}/work/burst/features/{recording}"),
    log:
        "{dataset}/logs/burst/features/{recording}.log",
    conda:
        "../envs/imaging.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(600, per_gb=600),
        runtime=needs.minutes(10, per_gb=5),
    params:
        step=step("burst.steps.features"),
        about=plan.raw_path,
        source=burst.measured,
        row=burst.feature_row,
        watch=burst.watch(
            burst.run_as_it_is, burst_settings.FeatureSettings, "mask", "events", "confounds", "eeg"
        ),
        settings=plan.settings("burst", burst_settings.FeatureSettings),
        chosen=plan.chosen("burst", burst_settings.FeatureSettings),
        read=plan.read_settings,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule burst_group:
    input:
        unpack(burst.space),
        features=plan.each_recording(rules.burst_features.output.folder),
    output:
        **plan.tables("burst", "involvement"),
        maps=directory("{dataset}/burst/maps"),
        notes="{dataset}/work/burst/group_notes.json",
    log:
        "{dataset}/logs/burst/group.log",
    conda:
        "../envs/imaging.yaml"
    threads: 8
    resources:
        mem_mb=needs.mb(1500, per_recording=5),
        runtime=needs.minutes(60),
    params:
        step=step("burst.steps.group"),
        labels=plan.labels,
        watch=burst.watch(burst.no_images, burst_settings.GroupSettings),
        settings=plan.settings("burst", burst_settings.GroupSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule burst_statistics:
    input:
        features=plan.each_recording(rules.burst_features.output.folder),
    output:
        **plan.tables("burst", *burst.tables),
        notes="{dataset}/work/burst/recording_notes.json",
    log:
        "{dataset}/logs/burst/statistics.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(800, per_recording=2),
        runtime=needs.minutes(10),
    params:
        step=step("burst.steps.statistics"),
        labels=plan.labels,
        comparisons=plan.contrasts,
        settings=plan.settings("burst", burst_settings.StatisticsSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule burst_figures:
    input:
        watch=[*rules.burst_group.output, *rules.burst_statistics.output],
    output:
        folder=report(directory("{dataset}/burst/figures"), **figures_in_report("{dataset}", "burst")),
    log:
        "{dataset}/logs/burst/figures.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1500),
        runtime=needs.minutes(15, per_recording=0.5),
    params:
        step=step("burst.steps.figures"),
        shown=burst.shown,
        watch=burst.watch(burst.no_images, burst_settings.FigureSettings),
    script:
        "../scripts/run_step.py"


rule burst_across:
    input:
        watch=expand(rules.burst_figures.output.folder, dataset=burst.datasets),
    output:
        folder=report(directory("_across/burst/figures"), **figures_in_report("across datasets", "burst")),
    log:
        "logs/burst_across.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(2000),
        runtime=needs.minutes(20),
    params:
        step=step("burst.steps.across"),
        cohorts=burst.all_shown,
    script:
        "../scripts/run_step.py"
