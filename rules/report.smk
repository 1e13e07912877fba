from hypnoflow.report.wiring import ReportWiring

reporting = ReportWiring(plan)


rule summary:
    input:
        tables=reporting.claim_tables,
        analysis_notes=plan.each_analysis(
            "{dataset}/work/{analysis}/recording_notes.json",
            "{dataset}/work/{analysis}/group_notes.json",
        ),
    output:
        claims="{dataset}/claims.tsv",
        exclusions="{dataset}/exclusions.tsv",
        notes="{dataset}/notes.tsv",
    log:
        "{dataset}/logs/summary.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=500,
    params:
        step=step("report.summary"),
        findings=reporting.claims,
        labels=plan.labels,
        sheet_exclusions=reporting.sheet_exclusions,
        simulated=plan.is_simulated,
    script:
        "../scripts/run_step.py"


rule page:
    input:
        watch=reporting.shown_files() + expand("_across/{analysis}/figures", analysis=across_datasets),
    output:
        page="index.html",
    log:
        "logs/page.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=500,
    params:
        step=step("report.page"),
        datasets=reporting.datasets,
        across=across_datasets,
        seed=study.seed,
    script:
        "../scripts/run_step.py"
