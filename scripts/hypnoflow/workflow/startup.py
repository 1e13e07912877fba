"""What the Snakefile does before its rules are read, and before its first job."""

import logging
import re
import shutil
import signal
import sys
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from hypnoflow.core.errors import InputError, error_lines
from hypnoflow.jobs.ownership import mark_results, remove_ours
from hypnoflow.study.load import Study, load_study
from hypnoflow.study.paths import WORKFLOW, cache_folder
from hypnoflow.workflow.container import apptainer_arguments
from hypnoflow.workflow.locking import clear_stale_lock
from hypnoflow.workflow.preflight import ready_study
from hypnoflow.workflow.registry import analyses

LAUNCHED = "hypnoflow_run"
"""The config key under which `hypnoflow run` points to a study that it has checked."""


def study_of(workflow: Any, config: dict[str, Any]) -> Study:
    """Load the study that the Snakefile is run for.

    Bad input ends the process, with a line for each problem.
    """
    files, overrides = (
        workflow.config_settings.configfiles,
        _with_nulls(dict(workflow.config_settings.config)),
    )
    file, is_checked, content = next(iter(files), None), not workflow.is_main_process, None
    if launched := config.get(LAUNCHED):
        file = Path(launched["file"])
        overrides = overrides | {"results": launched["results"]}
        is_checked = True
    elif not workflow.modifier.is_main_snakefile():
        files, overrides = [], {}
        file, content = (Path.cwd() / "the module's config", config) if config else (None, None)
    try:
        if len(files) > 1:
            raise InputError("--configfile takes one file, since configs are not merged")
        if is_checked:
            study = load_study(file, analyses(), overrides, content=content)
        else:
            may_download = not workflow.output_settings.dryrun
            study = ready_study(file, overrides, may_download=may_download, content=content)
    except InputError as error:
        sys.exit(error_lines(error))
    if workflow.is_main_process:
        clear_stale_lock(study.results)
    return study


def _with_nulls(value: Any) -> Any:
    """Read `null` within `--config`, which Snakemake leaves as text."""
    if isinstance(value, dict):
        return {key: _with_nulls(one) for key, one in value.items()}
    return list(map(_with_nulls, value)) if isinstance(value, list) else None if value == "null" else value


def working_folder(study: Study) -> Path:
    """Return the folder for a Snakefile that is no module to work in, which is that of the results."""
    if "--containerize" in sys.argv:  # the file that it prints names envs/ from the working directory
        return WORKFLOW
    return study.results


def way_to_results(study: Study) -> str:
    """Return what stands before every path: nothing in the results folder, and elsewhere the way there."""
    here = Path.cwd()
    if study.results == here or "--containerize" in sys.argv:
        return ""
    return f"{study.results.relative_to(here) if study.results.is_relative_to(here) else study.results}/"


def prepare_environments(workflow: Any, study: Study) -> None:
    """Put conda environments and images where all studies find them, and give a container its binds."""
    if (deployment := workflow.deployment_settings) and deployment.deployment_method:
        deployment.conda_prefix = deployment.conda_prefix or cache_folder() / "conda"
        deployment.apptainer_prefix = deployment.apptainer_prefix or cache_folder() / "apptainer"
        # A cluster's jobs inherit the arguments.
        if workflow.is_main_process and "APPTAINER" in {
            method.name for method in deployment.deployment_method
        }:
            try:
                deployment.apptainer_args = (
                    f"{deployment.apptainer_args} {apptainer_arguments(study)}".strip()
                )
            except InputError as error:
                sys.exit(error_lines(error))


def begin(workflow: Any, study: Study, across: Collection[str] | None = None) -> None:
    """Before the first job, remove what would pass for this run's results, and tell the jobs to come."""
    if workflow.non_local_exec:
        _refuse_paths_for_a_shell([study.results, study.file, WORKFLOW, workflow.workdir_init])
    signal.signal(signal.SIGTERM, _interrupt)
    mark_results(study.results, study.file)
    jobs = [job for job in workflow.dag.needrun_jobs() if job.output]
    if not workflow.touch:
        remove_ours(study.results, _unplanned(study, across))
        if any(job.rule.name == "page" for job in jobs):  # or it would outlast a run that fails
            (study.results / "index.html").unlink(missing_ok=True)
            shutil.rmtree(study.results / "_pages", ignore_errors=True)
    planned = [[job.jobid, job.rule.name, job.wildcards_dict] for job in jobs]
    logging.getLogger("snakemake.logging").info(f"{len(jobs)} jobs will run.", extra={"planned": planned})


def _interrupt(*_: object) -> None:
    """Take SIGTERM as Ctrl-C. Snakemake would wait for its jobs, and a scheduler will not."""
    signal.signal(signal.SIGTERM, lambda *_: None)  # a second one must not cut the tidying short
    raise KeyboardInterrupt


def _refuse_paths_for_a_shell(paths: list[Path]) -> None:
    for path in paths:
        if re.search(r"""[\s$`"'\\;&|<>(){}*?\[\]]""", str(path)):
            problem = "cluster jobs get this path through a shell, so it must have no spaces, quotes or such"
            sys.exit(error_lines(InputError(problem, place=path)))


def _unplanned(study: Study, across: Collection[str] | None) -> Iterator[str]:
    """Yield where the results would lie of each analysis, cleaning and sweep that the study does not have."""
    if across is not None:
        yield from (f"_across/{name}" for name in ("overview", *analyses()) if name not in across)
    for name, dataset in study.datasets.items():
        yield from (f"{name}/{analysis}" for analysis in analyses() if analysis not in dataset.blocks)
        if not dataset.variants:
            yield from (f"{name}/sensitivity", f"{name}/sensitivity.tsv")
        if not dataset.paper:
            yield f"{name}/panels.tsv"
        if not dataset.clean.is_on:
            yield f"{name}/clean"
        drawn = {folder.name for folder in (study.results / name).glob("clean/figures/*")}
        yield from (f"{name}/clean/figures/{gone}" for gone in drawn - {row.id for row in dataset.recordings})
