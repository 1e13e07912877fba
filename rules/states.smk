from hypnoflow.states.plan import settings as states_settings
from hypnoflow.states.plan.wiring import StatesWiring

states = StatesWiring(plan)


rule states_spectrogram:
    input:
        ingested=plan.ingested,
    output:
        folder=directory("{dataset}/work/states/spectrogram/{recording}"),
    log:
        "{dataset}/logs/states/spectrogram/{recording}.log",
    conda:
        "../envs/ephys.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(800),
        runtime=needs.minutes(10, per_gb=20),
    params:
        step=step("states.steps.spectrogram"),
        about=plan.raw_path,
        row=states.row,
        watch=states.watch,
        settings=plan.settings("states", states_settings.SpectrogramSettings),
        chosen=plan.chosen("states", states_settings.SpectrogramSettings),
    script:
        "../scripts/run_step.py"


rule states_components:
    input:
        spectrograms=plan.each_recording(rules.states_spectrogram.output.folder),
    output:
        **plan.tables("states", "variance", "subjects"),
        folder=directory("{dataset}/work/states/components"),
        notes="{dataset}/work/states/recording_notes.json",
    log:
        "{dataset}/logs/states/components.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(2000),
        runtime=needs.minutes(15, per_recording=2),
    params:
        step=step("states.steps.components"),
        labels=plan.labels,
        settings=plan.settings("states", states_settings.ComponentSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule states_statistics:
    input:
        **plan.tables("states", "variance", "subjects"),
        spectrograms=plan.each_recording(rules.states_spectrogram.output.folder),
        components=rules.states_components.output.folder,
    output:
        **plan.tables("states", *states.tables),
        maps=directory("{dataset}/states/maps"),
        notes="{dataset}/work/states/group_notes.json",
    log:
        "{dataset}/logs/states/statistics.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1000, per_recording=10),
        runtime=needs.minutes(30, per_recording=2),
    params:
        step=step("states.steps.statistics"),
        labels=plan.labels,
        comparisons=plan.contrasts,
        settings=plan.settings("states", states_settings.StatisticsSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule states_walk:
    input:
        **plan.tables("states", "windows", "summary"),
        spectrograms=plan.each_recording(rules.states_spectrogram.output.folder),
        components=rules.states_components.output.folder,
    output:
        **plan.tables("states", "walkers", "walk"),
        arrays="{dataset}/work/states/walk.npz",
    log:
        "{dataset}/logs/states/walk.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1000, per_recording=20),
        runtime=needs.minutes(30),
    params:
        step=step("states.steps.walk"),
        labels=plan.labels,
        settings=plan.settings("states", states_settings.WalkingSettings),
        seed=study.seed,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule states_figures:
    input:
        watch=[*rules.states_statistics.output, *rules.states_walk.output],
    output:
        folder=report(directory("{dataset}/states/figures"), **figures_in_report("{dataset}", "states")),
    log:
        "{dataset}/logs/states/figures.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=needs.mb(1000),
        runtime=needs.minutes(10),
    params:
        step=step("states.steps.figures"),
        shown=states.shown,
    script:
        "../scripts/run_step.py"
