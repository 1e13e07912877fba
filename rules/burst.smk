from hypnoflow.burst.plan import settings as burst_settings
from hypnoflow.burst.plan.wiring import BurstWiring

burst = BurstWiring(plan)
if len(burst.datasets) > 1:
    across_datasets.append("burst")


rule convert:
    input:
        recipe=recipe("convert"),
    output:
        folder=directory("<root>{dataset}/work/convert/{source}"),
    log:
        "<root>{dataset}/logs/convert/{source}.log",
    benchmark:
        "<root>{dataset}/logs/convert/{source}.benchmark.tsv"
    conda:
        "../envs/imaging.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=2500),
        runtime=needs.minutes(10, per_gb=5),
    params:
        **in_recipe(
            step=step("io.convert"),
            source=lambda wildcards: str(burst.named_image(wildcards)[0]),
            watch=lambda wildcards: plan.fingerprints(wildcards, burst.named_image(wildcards)),
        ),
    script:
        "../scripts/run_step.py"


rule burst_template:
    input:
        watch=shared(burst.needs(burst.template_images)),
        recipe=recipe("burst_template"),
    output:
        folder=directory("<root>{dataset}/work/burst/template"),
    log:
        "<root>{dataset}/logs/burst/template.log",
    benchmark:
        "<root>{dataset}/logs/burst/template.benchmark.tsv"
    conda:
        "../envs/imaging.yaml"
    resources:
        mem_mb=needs.mb(6000),
        runtime=needs.minutes(60, per_recording=30),
    params:
        **in_recipe(
            **burst.for_group(burst_settings.TemplateSettings),
            step=step("burst.steps.template"),
            sources=burst.sources(burst.template_images),
            are_runs=burst.builds_from_runs,
            watch=burst.watch(burst.template_images, burst_settings.TemplateSettings),
            tr_s=burst.tr_s,
        ),
    script:
        "../scripts/run_step.py"


rule burst_anatomy:
    input:
        space=shared(rules.burst_template.output.folder),
        watch=shared(burst.needs(burst.named_image)),
        recipe=recipe("burst_anatomy"),
    output:
        folder=directory("<root>{dataset}/work/burst/anatomy/{source}"),
    log:
        "<root>{dataset}/logs/burst/anatomy/{source}.log",
    benchmark:
        "<root>{dataset}/logs/burst/anatomy/{source}.benchmark.tsv"
    conda:
        "../envs/imaging.yaml"
    resources:
        mem_mb=needs.mb(4000),
        runtime=needs.minutes(90),
    params:
        **in_recipe(
            step=step("burst.steps.anatomy"),
            source=burst.source(burst.named_image),
            is_template=burst.is_template,
            watch=burst.watch(burst.named_image, burst_settings.RegistrationSettings),
            settings=burst.settings(burst_settings.RegistrationSettings),
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"


rule burst_align:
    input:
        unpack(shared(burst.anatomy)),
        space=shared(rules.burst_template.output.folder),
        watch=shared(burst.needs(burst.run)),
        recipe=recipe("burst_align"),
    output:
        folder=keeping.temp_unless_kept(
            "burst_align", directory("<root>{dataset}/work/burst/aligned/{recording}")
        ),
    log:
        "<root>{dataset}/logs/burst/align/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/burst/align/{recording}.benchmark.tsv"
    conda:
        "../envs/imaging.yaml"
    threads: burst.align_threads
    resources:
        mem_mb=needs.mb(1500, per_gb=1200),
        runtime=needs.minutes(15, per_gb=10),
    params:
        **in_recipe(
            **burst.for_recording(burst_settings.AlignSettings),
            step=step("burst.steps.align"),
            source=burst.source(burst.run),
            row=burst.align_row,
            is_template=burst.run_is_template,
            watch=burst.align_watch,
            tr_s=burst.tr_s,
            seed=study.seed,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


if keeping.kept_by_some("burst_align"):

    use rule burst_align as burst_align_kept with:
        output:
            folder=directory("<root>{dataset}/work/burst/aligned/{recording}"),
        wildcard_constraints:
            dataset=keeping.kept_by_some("burst_align"),

    ruleorder: burst_align_kept > burst_align


rule burst_features:
    input:
        unpack(shared(burst.space)),
        watch=shared(burst.measured_needs),
        recipe=recipe("burst_features"),
    output:
        folder=directory("<root>{dataset}/work/burst/features/{recording}"),
    log:
        "<root>{dataset}/logs/burst/features/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/burst/features/{recording}.benchmark.tsv"
    conda:
        "../envs/imaging.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=900),
        runtime=needs.minutes(10, per_gb=5),
    params:
        **in_recipe(
            **burst.for_recording(burst_settings.FeatureSettings),
            step=step("burst.steps.features"),
            source=burst.measured,
            row=burst.feature_row,
            watch=burst.watch(
                burst.run_as_it_is, burst_settings.FeatureSettings, "mask", "events", "confounds", "eeg"
            ),
            read=plan.read_settings,
            recording="{recording}",
            seed=study.seed,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


rule burst_group:
    input:
        unpack(shared(burst.space)),
        features=shared(plan.each_recording(rules.burst_features.output.folder)),
        recipe=recipe("burst_group"),
    output:
        **plan.tables("burst", "involvement", "region_tests"),
        maps=directory("<root>{dataset}/burst/maps"),
        notes="<root>{dataset}/work/burst/group_notes.json",
    log:
        "<root>{dataset}/logs/burst/group.log",
    benchmark:
        "<root>{dataset}/logs/burst/group.benchmark.tsv"
    conda:
        "../envs/imaging.yaml"
    threads: 8
    resources:
        mem_mb=needs.mb(1500, per_recording=5),
        runtime=needs.minutes(60),
    params:
        **in_recipe(
            **burst.for_group(burst_settings.GroupSettings),
            step=step("burst.steps.group"),
            labels=plan.labels,
            own_spaces=burst.own_spaces,
            confidence=burst.confidence,
            procedure=plan.procedure,
            watch=burst.watch(burst.no_images, burst_settings.GroupSettings),
        ),
    script:
        "../scripts/run_step.py"


rule burst_statistics:
    input:
        features=shared(plan.each_recording(rules.burst_features.output.folder)),
        recipe=recipe("burst_statistics"),
    output:
        **plan.tables("burst", *burst.tables),
        notes="<root>{dataset}/work/burst/recording_notes.json",
    log:
        "<root>{dataset}/logs/burst/statistics.log",
    benchmark:
        "<root>{dataset}/logs/burst/statistics.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(800, per_recording=2),
        runtime=needs.minutes(10),
    params:
        **in_recipe(
            **burst.for_group(burst_settings.StatisticsSettings),
            step=step("burst.steps.statistics"),
            labels=plan.labels,
            comparisons=plan.contrasts,
            formulas=plan.models,
            procedure=plan.procedure,
            has_cortex_mask=burst.has_cortex_mask,
        ),
    script:
        "../scripts/run_step.py"


rule burst_figures:
    input:
        watch=[*rules.burst_group.output, *rules.burst_statistics.output],
        recipe=recipe("burst_figures"),
    output:
        folder=report(directory("<root>{dataset}/burst/figures"), **figures_in_report("{dataset}", "burst")),
    log:
        "<root>{dataset}/logs/burst/figures.log",
    benchmark:
        "<root>{dataset}/logs/burst/figures.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: 4
    resources:
        mem_mb=needs.mb(1500),
        runtime=needs.minutes(15, per_recording=0.5),
    params:
        **in_recipe(
            step=step("burst.steps.figures"),
            shown=burst.shown,
            watch=burst.watch(burst.no_images, burst_settings.FigureSettings),
        ),
    script:
        "../scripts/run_step.py"


rule burst_across:
    input:
        watch=expand(rules.burst_figures.output.folder, dataset=burst.datasets),
        recipe=recipe("burst_across"),
    output:
        folder=report(
            directory("<root>_across/burst/figures"), **figures_in_report("across datasets", "burst")
        ),
    log:
        "<root>logs/burst_across.log",
    benchmark:
        "<root>logs/burst_across.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(2000),
        runtime=needs.minutes(20),
    params:
        **in_recipe(
            step=step("burst.steps.across"),
            cohorts=burst.all_shown,
        ),
    script:
        "../scripts/run_step.py"
