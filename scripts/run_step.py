"""The script of every rule. Snakemake puts this folder on the path, so jobs need no install step."""

from hypnoflow.workflow.runner import run_job

run_job(snakemake)  # type: ignore[name-defined]  # noqa: F821
