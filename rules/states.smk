from hypnoflow.states.plan import settings as states_settings
from hypnoflow.states.plan.wiring import StatesWiring

states = StatesWiring(plan)


rule states_spectrogram:
    input:
        ingested=shared(plan.ingested),
        watch=shared(plan.simulated_files),
        recipe=recipe("states_spectrogram"),
    output:
        folder=keeping.temp_if_simulated(
            "states", directory("<root>{dataset}/work/states/spectrogram/{recording}")
        ),
    log:
        "<root>{dataset}/logs/states/spectrogram/{recording}.log",
    benchmark:
        "<root>{dataset}/logs/states/spectrogram/{recording}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    threads: needs.threads("per_million")
    resources:
        mem_mb=needs.mb(800, per_channel=1, per_channel_hour=0.1),
        runtime=needs.minutes(10, per_million=0.05),
    params:
        **in_recipe(
            **states.for_recording(states_settings.SpectrogramSettings),
            step=step("states.steps.spectrogram"),
            row=states.row,
            watch=states.watch,
        ),
    script:
        "../scripts/run_step.py"


rule states_components:
    input:
        spectrograms=shared(plan.each_recording(rules.states_spectrogram.output.folder)),
        recipe=recipe("states_components"),
    output:
        **plan.tables("states", "variance", "subjects"),
        folder=directory("<root>{dataset}/work/states/components"),
        notes="<root>{dataset}/work/states/recording_notes.json",
    log:
        "<root>{dataset}/logs/states/components.log",
    benchmark:
        "<root>{dataset}/logs/states/components.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: needs.threads("per_million")
    resources:
        mem_mb=needs.mb(1200, per_hour=10, per_channel=0.2, of_all=True),
        runtime=needs.minutes(15, per_recording=2),
    params:
        **in_recipe(
            **states.for_group(states_settings.ComponentSettings),
            step=step("states.steps.components"),
            labels=plan.labels,
        ),
    script:
        "../scripts/run_step.py"


rule states_statistics:
    input:
        **shared(plan.tables("states", "variance", "subjects")),
        spectrograms=shared(plan.each_recording(rules.states_spectrogram.output.folder)),
        components=shared(rules.states_components.output.folder),
        earlier_fits=shared(states.of_first_procedure("fits.npz")),
        recipe=recipe("states_statistics"),
    output:
        **plan.tables("states", *states.tables),
        fits="<root>{dataset}/work/states/fits.npz",
        maps=directory("<root>{dataset}/states/maps"),
        notes="<root>{dataset}/work/states/group_notes.json",
    log:
        "<root>{dataset}/logs/states/statistics.log",
    benchmark:
        "<root>{dataset}/logs/states/statistics.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: needs.threads("per_million")
    resources:
        mem_mb=needs.mb(1000, per_recording=10, per_hour=30, per_channel=0.2, of_all=True),
        runtime=needs.minutes(30, per_recording=2),
    params:
        **in_recipe(
            **states.for_group(states_settings.StatisticsSettings),
            step=step("states.steps.statistics"),
            labels=plan.labels,
            comparisons=plan.contrasts,
            formulas=plan.models,
            further=states.further_columns,
            procedure=plan.procedure,
        ),
    script:
        "../scripts/run_step.py"


rule states_walk:
    input:
        **shared(plan.tables("states", "windows", "summary")),
        spectrograms=shared(plan.each_recording(rules.states_spectrogram.output.folder)),
        components=shared(rules.states_components.output.folder),
        earlier_fits=shared(states.of_first_procedure("walk_fits.npz")),
        recipe=recipe("states_walk"),
    output:
        **plan.tables("states", "walkers", "walk"),
        fits="<root>{dataset}/work/states/walk_fits.npz",
        arrays="<root>{dataset}/work/states/walk.npz",
    log:
        "<root>{dataset}/logs/states/walk.log",
    benchmark:
        "<root>{dataset}/logs/states/walk.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(1000, per_recording=20),
        runtime=needs.minutes(30),
    params:
        **in_recipe(
            **states.for_group(states_settings.WalkingSettings),
            step=step("states.steps.walk"),
            confidence=states.confidence,
            labels=plan.labels,
            procedure=plan.procedure,
        ),
    script:
        "../scripts/run_step.py"


rule states_figures:
    input:
        watch=states.drawn_from(rules.states_statistics.output, of_search=rules.states_walk.output),
        recipe=recipe("states_figures"),
    output:
        folder=report(directory("<root>{dataset}/states/figures"), **figures_in_report("{dataset}", "states")),
    log:
        "<root>{dataset}/logs/states/figures.log",
    benchmark:
        "<root>{dataset}/logs/states/figures.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: 4
    resources:
        mem_mb=needs.mb(1000, per_hour=15, of_all=True),
        runtime=needs.minutes(10),
    params:
        **in_recipe(
            step=step("states.steps.figures"),
            shown=states.shown,
        ),
    script:
        "../scripts/run_step.py"
