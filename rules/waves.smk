from hypnoflow.waves.plan import settings as waves_settings
from hypnoflow.waves.plan.wiring import WavesWiring

waves = WavesWiring(plan)


localrules:
    waves_limits,
    waves_two_axes,


rule waves_layout:
    input:
        watch=shared(waves.needs(waves.first)),
        recipe=recipe("waves_layout"),
    output:
        folder=directory("<root>{dataset}/work/waves/layout/{layout}"),
    log:
        "<root>{dataset}/logs/waves/layout/{layout}.log",
    benchmark:
        "<root>{dataset}/logs/waves/layout/{layout}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(1000, per_gb=1000),
        runtime=needs.minutes(10),
    params:
        **in_recipe(
            step=step("waves.steps.layout"),
            first=waves.source(waves.first),
            raw=waves.first_path,
            subject=waves.owner(waves.first),
            watch=waves.watch(waves.first, waves_settings.LayoutSettings),
            settings=waves.settings(waves_settings.LayoutSettings),
            chosen=plan.chosen("waves", waves_settings.LayoutSettings),
        ),
    script:
        "../scripts/run_step.py"


rule waves_power:
    input:
        layout=shared(waves.of_layout(rules.waves_layout.output.folder)),
        watch=shared(waves.needs(waves.own)),
        recipe=recipe("waves_power"),
    output:
        folder=keeping.temp_if_simulated("waves", directory("<root>{dataset}/work/waves/power/{recording}")),
    log:
        "<root>{dataset}/logs/waves/power/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/waves/power/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=2200),
        runtime=needs.minutes(10, per_gb=10),
    params:
        **in_recipe(
            **waves.for_recording(waves_settings.PowerSettings),
            step=step("waves.steps.power"),
            source=waves.source(waves.own),
            watch=waves.watch(waves.own, waves_settings.PowerSettings),
        ),
    script:
        "../scripts/run_step.py"


rule waves_profiles:
    input:
        layout=shared(waves.of_layout(rules.waves_layout.output.folder)),
        power=shared(waves.if_power(rules.waves_power.output.folder)),
        watch=shared(plan.simulated_files),
        recipe=recipe("waves_profiles"),
    output:
        folder=keeping.temp_unless_kept("waves", directory("<root>{dataset}/work/waves/profiles/{recording}")),
    log:
        "<root>{dataset}/logs/waves/profiles/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/waves/profiles/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=2200),
        runtime=needs.minutes(10, per_gb=10),
    params:
        **in_recipe(
            **waves.for_recording(waves_settings.ProfileSettings),
            step=step("waves.steps.profiles"),
            recording="{recording}",
            source=waves.source(waves.own),
            watch=waves.watch(waves.own, waves_settings.ProfileSettings),
            seed=study.seed,
            profile_only=waves.is_profile_only,
        ),
    script:
        "../scripts/run_step.py"


if keeping.kept_by_some("waves"):

    use rule waves_profiles as waves_profiles_kept with:
        output:
            folder=directory("<root>{dataset}/work/waves/profiles/{recording}"),
        wildcard_constraints:
            dataset=keeping.kept_by_some("waves"),

    ruleorder: waves_profiles_kept > waves_profiles


rule waves_fit:
    input:
        layout=shared(rules.waves_layout.output.folder),
        profiles=shared(waves.each_member(rules.waves_profiles.output.folder)),
        recipe=recipe("waves_fit"),
    output:
        folder=directory("<root>{dataset}/work/waves/fit/{layout}"),
    log:
        "<root>{dataset}/logs/waves/fit/{layout}.log",
    benchmark:
        "<root>{dataset}/logs/waves/fit/{layout}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    threads: waves.fit_threads
    resources:
        mem_mb=needs.mb(1000, per_recording=2),
        runtime=needs.minutes(15, per_recording=0.2),
    params:
        **in_recipe(
            step=step("waves.steps.fit"),
            subjects=waves.subjects(waves.members),
            identities=waves.identities,
            settings=waves.settings(waves_settings.FitSettings),
            seed=study.seed,
            profile_only=waves.is_profile_only,
        ),
    script:
        "../scripts/run_step.py"


# The paper's limit for a wave pools the control directions of all runs, so it needs a pass of its own.
rule waves_control_directions:
    input:
        layout=shared(waves.of_layout(rules.waves_layout.output.folder)),
        fit=shared(waves.of_layout(rules.waves_fit.output.folder)),
        profiles=shared(rules.waves_profiles.output.folder),
        recipe=recipe("waves_control_directions"),
    output:
        correlations="<root>{dataset}/work/waves/control_directions/{recording}.json",
    log:
        "<root>{dataset}/logs/waves/control_directions/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/waves/control_directions/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=2200),
        runtime=needs.minutes(10, per_gb=10),
    params:
        **in_recipe(
            step=step("waves.steps.control_directions"),
            about=plan.raw_path,
            source=waves.source(waves.own),
            subject=waves.owner(waves.own),
            watch=waves.watch(waves.none, waves_settings.DirectionSettings),
            settings=waves.settings(waves_settings.DirectionSettings),
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"


rule waves_limits:
    input:
        correlations=shared(waves.each(rules.waves_control_directions.output.correlations, waves.fitted)),
        recipe=recipe("waves_limits"),
    output:
        limits="<root>{dataset}/work/waves/limits/{layout}.json",
    log:
        "<root>{dataset}/logs/waves/limits/{layout}.log",
    benchmark:
        "<root>{dataset}/logs/waves/limits/{layout}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(500),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("waves.steps.limits"),
            settings=waves.settings(waves_settings.ThresholdSettings),
        ),
    script:
        "../scripts/run_step.py"


rule waves_propagations:
    input:
        layout=shared(waves.of_layout(rules.waves_layout.output.folder)),
        fit=shared(waves.of_layout(rules.waves_fit.output.folder)),
        profiles=shared(rules.waves_profiles.output.folder),
        limits=shared(waves.if_paper(rules.waves_limits.output.limits)),
        recipe=recipe("waves_propagations"),
    output:
        folder=keeping.temp_unless_kept(
            "waves", directory("<root>{dataset}/work/waves/propagations/{recording}")
        ),
    log:
        "<root>{dataset}/logs/waves/propagations/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/waves/propagations/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=2200),
        runtime=needs.minutes(10, per_gb=10),
    params:
        **in_recipe(
            step=step("waves.steps.propagations"),
            about=plan.raw_path,
            source=waves.source(waves.own),
            subject=waves.owner(waves.own),
            watch=waves.watch(waves.none, waves_settings.PropagationSettings),
            settings=waves.settings(waves_settings.PropagationSettings),
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"


if keeping.kept_by_some("waves"):

    use rule waves_propagations as waves_propagations_kept with:
        output:
            folder=directory("<root>{dataset}/work/waves/propagations/{recording}"),
        wildcard_constraints:
            dataset=keeping.kept_by_some("waves"),

    ruleorder: waves_propagations_kept > waves_propagations


rule waves_statistics:
    input:
        layouts=shared(waves.each_layout(rules.waves_layout.output.folder)),
        fits=shared(waves.each_layout(rules.waves_fit.output.folder)),
        judged=shared(plan.each_recording(rules.waves_propagations.output.folder)),
        recipe=recipe("waves_statistics"),
    output:
        **plan.tables("waves", *waves.statistics_tables),
        notes="<root>{dataset}/work/waves/recording_notes.json",
    log:
        "<root>{dataset}/logs/waves/statistics.log",
    benchmark:
        "<root>{dataset}/logs/waves/statistics.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(800, per_recording=1),
        runtime=needs.minutes(15, per_recording=0.02),
    params:
        **in_recipe(
            **waves.for_group(waves_settings.SummarySettings),
            step=step("waves.steps.statistics"),
            layout_names=waves.layout_names,
            labels=plan.labels,
            comparisons=plan.contrasts,
            formulas=plan.models,
            is_power=waves.is_power,
            procedure=plan.procedure,
        ),
    script:
        "../scripts/run_step.py"


rule waves_maps:
    input:
        layouts=shared(waves.each_layout(rules.waves_layout.output.folder)),
        fits=shared(waves.each_layout(rules.waves_fit.output.folder)),
        judged=shared(plan.each_recording(rules.waves_propagations.output.folder)),
        segments=shared(rules.waves_statistics.output.segments),
        recipe=recipe("waves_maps"),
    output:
        **plan.tables("waves", *waves.map_tables),
        maps=directory("<root>{dataset}/waves/maps"),
        notes="<root>{dataset}/work/waves/group_notes.json",
    log:
        "<root>{dataset}/logs/waves/maps.log",
    benchmark:
        "<root>{dataset}/logs/waves/maps.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(1000, per_gb=1000),
        runtime=needs.minutes(20, per_recording=0.05),
    params:
        **in_recipe(
            **waves.for_group(waves_settings.SummarySettings),
            step=step("waves.steps.maps"),
            subjects=waves.owners(waves.firsts),
            firsts=waves.sources(waves.firsts),
            labels=plan.labels,
            bins=waves.bins,
            procedure=plan.procedure,
            watch=waves.watch(waves.none, waves_settings.SummarySettings),
        ),
    script:
        "../scripts/run_step.py"


rule waves_two_axes:
    input:
        recipe=recipe("waves_two_axes"),
    output:
        **plan.tables("waves", "two_axes"),
        arrays="<root>{dataset}/work/waves/two_axes.npz",
    log:
        "<root>{dataset}/logs/waves/two_axes.log",
    benchmark:
        "<root>{dataset}/logs/waves/two_axes.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(600),
        runtime=needs.minutes(10),
    params:
        **in_recipe(
            step=step("waves.steps.two_axes"),
            settings=waves.settings(waves_settings.DemonstrationSettings),
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"


rule waves_variants:
    input:
        layouts=shared(waves.each_layout(rules.waves_layout.output.folder)),
        fits=shared(waves.each_layout(rules.waves_fit.output.folder)),
        varied_fits=shared(waves.each_varied_layout(rules.waves_fit.output.folder)),
        recipe=recipe("waves_variants"),
    output:
        **plan.tables("waves", "variant_profiles"),
        arrays="<root>{dataset}/work/waves/variant_profiles.npz",
    log:
        "<root>{dataset}/logs/waves/variants.log",
    benchmark:
        "<root>{dataset}/logs/waves/variants.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(500),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("waves.steps.variants"),
            variants=lambda wildcards: list(waves.variants(wildcards)),
            subjects=waves.owners(waves.firsts),
            band=waves.main_band,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


rule waves_figure_data:
    input:
        layouts=shared(waves.each_layout(rules.waves_layout.output.folder)),
        fits=shared(waves.each_layout(rules.waves_fit.output.folder)),
        judged=shared(plan.each_recording(rules.waves_propagations.output.folder)),
        recipe=recipe("waves_figure_data"),
    output:
        folder=directory("<root>{dataset}/work/waves/figure_data"),
    log:
        "<root>{dataset}/logs/waves/figure_data.log",
    benchmark:
        "<root>{dataset}/logs/waves/figure_data.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(600),
        runtime=needs.minutes(10, per_recording=0.01),
    params:
        **in_recipe(
            step=step("waves.steps.figure_data"),
            layout_names=waves.layout_names,
            subjects=waves.owners(waves.firsts),
            is_power=waves.is_power,
            settings=waves.settings(waves_settings.FigureDataSettings),
            watch=waves.watch(waves.none, waves_settings.FigureDataSettings),
        ),
    script:
        "../scripts/run_step.py"


rule waves_figures:
    input:
        watch=[
            *rules.waves_statistics.output,
            *rules.waves_maps.output,
            *rules.waves_two_axes.output,
            *rules.waves_variants.output,
        ],
        arrays=rules.waves_figure_data.output.folder,
        recipe=recipe("waves_figures"),
    output:
        folder=report(directory("<root>{dataset}/waves/figures"), **figures_in_report("{dataset}", "waves")),
    log:
        "<root>{dataset}/logs/waves/figures.log",
    benchmark:
        "<root>{dataset}/logs/waves/figures.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: 4
    resources:
        mem_mb=needs.mb(1500),
        runtime=needs.minutes(15),
    params:
        **in_recipe(
            step=step("waves.steps.figures"),
            shown=waves.shown,
            watch=waves.watch(waves.none, waves_settings.FigureSettings),
        ),
    script:
        "../scripts/run_step.py"
