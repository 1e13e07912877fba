from hypnoflow.report.wiring import ReportWiring
from hypnoflow.jobs import code
from hypnoflow.workflow.preflight import skipped

reporting = ReportWiring(plan)
if reporting.overview_sources():
    across_datasets.append("overview")


localrules:
    summary,
    panels,
    overview,
    page,


rule summary:
    input:
        tables=shared(reporting.claim_tables),
        paper_tables=shared(reporting.paper_tables),
        analysis_notes=shared(
            plan.each_analysis(
                "{dataset}/work/{analysis}/recording_notes.json",
                "{dataset}/work/{analysis}/group_notes.json",
            )
        ),
        recipe=recipe("summary"),
    output:
        claims=report(
            "<root>{dataset}/claims.tsv",
            caption="captions/claims.rst",
            category="{dataset}",
            subcategory="claims",
            labels={"table": "claims"},
        ),
        claim_tests="<root>{dataset}/claim_tests.tsv",
        exclusions="<root>{dataset}/exclusions.tsv",
        notes="<root>{dataset}/notes.tsv",
    log:
        "<root>{dataset}/logs/summary.log",
    benchmark:
        "<root>{dataset}/logs/summary.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(500),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("report.summary"),
            findings=reporting.claims,
            labels=plan.all_labels,
            sheet_exclusions=reporting.sheet_exclusions,
            dataset_notices=lambda wildcards: plan.dataset(wildcards).notices,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


rule panels:
    input:
        watch=shared(reporting.panel_files(across_datasets)),
        recipe=recipe("panels"),
    output:
        table="<root>{dataset}/panels.tsv",
    log:
        "<root>{dataset}/logs/panels.log",
    benchmark:
        "<root>{dataset}/logs/panels.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(300),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("report.panels"),
            paper=reporting.paper,
            dataset="{dataset}",
            across=across_datasets,
            simulated=plan.is_simulated,
        ),
    script:
        "../scripts/run_step.py"


rule provenance:
    input:
        watch=shared(reporting.analysed),
        recipe=recipe("provenance"),
    output:
        record="<root>{dataset}/provenance.json",
    log:
        "<root>{dataset}/logs/provenance.log",
    benchmark:
        "<root>{dataset}/logs/provenance.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(500),
        runtime=needs.minutes(10, per_recording=0.5),
    params:
        **in_recipe(
            step=step("report.provenance"),
            facts=reporting.provenance,
            sources=reporting.sources,
            watch=reporting.source_fingerprints,
            made_from=reruns.records_behind(reporting.analysed),
            remembered=lambda wildcards: f"{wildcards.dataset}/work/checksums.json",
            dataset="{dataset}",
        ),
    script:
        "../scripts/run_step.py"


rule overview:
    input:
        watch=shared(reporting.overview_tables()),
        recipe=recipe("overview"),
    output:
        effects="<root>_across/overview/tables/effects.tsv",
        folder=report(
            directory("<root>_across/overview/figures"), **figures_in_report("across datasets", "overview")
        ),
    log:
        "<root>logs/overview.log",
    benchmark:
        "<root>logs/overview.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(600),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("report.overview"),
            sources=lambda _: reporting.overview_sources(),
        ),
    script:
        "../scripts/run_step.py"


rule raw_excerpts:
    input:
        watch=shared(reporting.excerpt_inputs),
        recipe=recipe("raw_excerpts"),
    output:
        folder=directory("<root>{dataset}/work/raw_excerpts/{source}"),
    log:
        "<root>{dataset}/logs/raw_excerpts/{source}.log",
    benchmark:
        "<root>{dataset}/logs/raw_excerpts/{source}.benchmark.tsv"
    conda:
        "../envs/ephys.yaml"
    resources:
        mem_mb=needs.mb(600, per_gb=2500),
        runtime=needs.minutes(10, per_gb=5),
    params:
        **in_recipe(
            step=step("report.raw_excerpts"),
            source=reporting.excerpted_file,
            is_ephys=reporting.is_ephys,
            watch=reporting.excerpt_fingerprint,
            settings=plan.read_settings,
        ),
    script:
        "../scripts/run_step.py"


rule previews:
    input:
        watch=shared(reporting.previewed_files),
        recipe=recipe("previews"),
    output:
        folder=directory("<root>{dataset}/previews"),
    log:
        "<root>{dataset}/logs/previews.log",
    benchmark:
        "<root>{dataset}/logs/previews.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    resources:
        mem_mb=needs.mb(500),
        runtime=needs.minutes(5, per_recording=0.01),
    params:
        **in_recipe(
            step=step("report.previews"),
            recordings=reporting.preview_sources,
            watch=lambda wildcards: [code.step(one) for one in reporting.preview_modules(wildcards)],
        ),
    script:
        "../scripts/run_step.py"


rule page:
    input:
        watch=shared(reporting.shown_files() + expand("_across/{analysis}/figures", analysis=across_datasets)),
        recipe=recipe("page"),
    output:
        page="<root>index.html",
        pages=directory("<root>_pages"),
    log:
        "<root>logs/page.log",
    benchmark:
        "<root>logs/page.benchmark.tsv"
    conda:
        "../envs/report.yaml"
    threads: 2
    resources:
        mem_mb=needs.mb(800),
        runtime=needs.minutes(5),
    params:
        **in_recipe(
            step=step("report.page"),
            watch=lambda _: [code.step(one) for one in reporting.page_modules()],
            datasets=reporting.datasets,
            skipped=lambda _: list(skipped(study)),
            across=across_datasets,
            seed=study.seed,
        ),
    script:
        "../scripts/run_step.py"
