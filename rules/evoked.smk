from hypnoflow.evoked.plan import settings as evoked_settings
from hypnoflow.evoked.plan.wiring import EvokedWiring

evoked = EvokedWiring(plan)


rule evoked_preprocess:
    input:
        ingested=shared(plan.ingested),
        recipe=recipe("evoked_preprocess"),
    output:
        folder=keeping.temp_if_simulated(
            "evoked", directory("<root>{dataset}/work/evoked/trials/{recording}")
        ),
    log:
        "<root>{dataset}/logs/evoked/preprocess/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/evoked/preprocess/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    threads: needs.threads()
    resources:
        mem_mb=needs.mb(800, per_million_in_epochs=10),
        runtime=needs.minutes(10, per_million=0.01),
    params:
        **in_recipe(
            **evoked.for_preprocessing(),
            step=step("evoked.steps.preprocess"),
            events=plan.events,
            watch=plan.events_fingerprint,
            selection=evoked.selection,
        ),
    script:
        "../scripts/run_step.py"


rule evoked_features:
    input:
        trials=shared(rules.evoked_preprocess.output.folder),
        equalised_with=shared(evoked.equalised_with(rules.evoked_preprocess.output.folder)),
        recipe=recipe("evoked_features"),
    output:
        folder=keeping.temp_if_simulated(
            "evoked", directory("<root>{dataset}/work/evoked/features/{recording}")
        ),
    log:
        "<root>{dataset}/logs/evoked/features/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/evoked/features/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    threads: needs.threads()
    resources:
        mem_mb=needs.mb(500, per_million_in_trials=20, per_thousand_pairs=20),
        runtime=needs.minutes(15, per_million_in_trials=0.1, per_thousand_pairs=0.5),
    params:
        **in_recipe(
            **evoked.for_features(),
            step=step("evoked.steps.features"),
            recording="{recording}",
            seed=study.seed,
            simulated=plan.is_simulated,
            with_pcist=False,
            procedure=plan.procedure,
        ),
    script:
        "../scripts/run_step.py"


rule evoked_pcist:
    input:
        trials=shared(rules.evoked_preprocess.output.folder),
        equalised_with=shared(evoked.equalised_with(rules.evoked_preprocess.output.folder)),
        recipe=recipe("evoked_pcist"),
    output:
        folder=keeping.temp_if_simulated("evoked", directory("<root>{dataset}/work/evoked/pcist/{recording}")),
    log:
        "<root>{dataset}/logs/evoked/pcist/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/evoked/pcist/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    threads: needs.threads()
    resources:
        mem_mb=needs.mb(800),
        runtime=needs.minutes(10, per_channel=0.05),
    params:
        **in_recipe(
            **evoked.for_pcist(),
            step=step("evoked.steps.pcist"),
            procedure=plan.procedure,
            recording="{recording}",
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"


rule evoked_maps:
    input:
        features=shared(evoked.each_recording(rules.evoked_features.output.folder)),
        pcist=shared(evoked.each_recording(rules.evoked_pcist.output.folder)),
        recipe=recipe("evoked_maps"),
    output:
        maps=directory("<root>{dataset}/evoked/maps"),
    log:
        "<root>{dataset}/logs/evoked/maps.log",
    benchmark:
        "<root>{dataset}/logs/evoked/maps.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(800),
        runtime=needs.minutes(10),
    params:
        **in_recipe(
            step=step("evoked.steps.maps"),
            recordings=evoked.recordings,
            k=evoked.k,
        ),
    script:
        "../scripts/run_step.py"


rule evoked_collect:
    input:
        features=shared(evoked.each_recording(rules.evoked_features.output.folder)),
        pcist=shared(evoked.each_recording(rules.evoked_pcist.output.folder)),
        recipe=recipe("evoked_collect"),
    output:
        **plan.tables("evoked", *evoked.measure_tables),
        notes="<root>{dataset}/work/evoked/recording_notes.json",
        responses="<root>{dataset}/work/evoked/responses.npz",
    log:
        "<root>{dataset}/logs/evoked/collect.log",
    benchmark:
        "<root>{dataset}/logs/evoked/collect.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(800, per_recording=3),
        runtime=needs.minutes(10, per_recording=0.02),
    params:
        **in_recipe(
            step=step("evoked.steps.collect"),
            labels=evoked.labels,
            split_by=evoked.split_by,
            series=evoked.series,
            bands=evoked.bands,
            field=evoked.field,
            settings=evoked.settings(evoked_settings.LayoutSettings),
            tested_window=evoked.tested_window,
            scoring=evoked.settings(evoked_settings.ComplexitySettings),
            seed=study.seed,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


rule evoked_statistics:
    input:
        **shared(plan.tables("evoked", "recordings", "channels", "pcist_time")),
        responses=shared(rules.evoked_collect.output.responses),
        recipe=recipe("evoked_statistics"),
    output:
        **plan.tables("evoked", *evoked.statistics_tables),
        notes="<root>{dataset}/work/evoked/group_notes.json",
    log:
        "<root>{dataset}/logs/evoked/statistics.log",
    benchmark:
        "<root>{dataset}/logs/evoked/statistics.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(800, per_channel=0.1, of_all=True),
        runtime=needs.minutes(15),
    params:
        **in_recipe(
            **evoked.for_group(evoked_settings.StatisticsSettings),
            step=step("evoked.steps.statistics"),
            procedure=plan.procedure,
            comparisons=evoked.contrasts,
            formulas=plan.models,
            sheet_columns=plan.sheet_columns,
            split_by=evoked.split_by,
            bands=evoked.bands,
            field=evoked.field,
        ),
    script:
        "../scripts/run_step.py"


rule evoked_figures:
    input:
        **shared(plan.tables("evoked", *evoked.measure_tables, *evoked.statistics_tables)),
        maps=rules.evoked_maps.output.maps,
        notes=rules.evoked_collect.output.notes,
        group_notes=rules.evoked_statistics.output.notes,
        recipe=recipe("evoked_figures"),
    output:
        folder=report(directory("<root>{dataset}/evoked/figures"), **figures_in_report("{dataset}", "evoked")),
    log:
        "<root>{dataset}/logs/evoked/figures.log",
    benchmark:
        "<root>{dataset}/logs/evoked/figures.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: 4
    resources:
        mem_mb=needs.mb(1000, per_channel=2),
        runtime=needs.minutes(20),
    params:
        **in_recipe(
            step=step("evoked.steps.figures"),
            procedure=plan.procedure,
            split_by=evoked.split_by,
            bands=evoked.bands,
            field=evoked.field,
            settings=evoked.settings(evoked_settings.FigureSettings),
            amplitude=evoked.amplitude,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"
