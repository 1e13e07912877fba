"""Pass a study to the Snakefile, from `hypnoflow run` or from plain `snakemake`."""

import hashlib
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from hypnoflow.core.atomic import atomically
from hypnoflow.core.errors import InputError, error_lines
from hypnoflow.study.load import Study, load_study
from hypnoflow.study.paths import WORKFLOW
from hypnoflow.workflow.locking import clear_stale_lock
from hypnoflow.workflow.preflight import ready_study
from hypnoflow.workflow.registry import analyses

_LAUNCHED = "hypnoflow_run"


def launch(study: Study, cores: str, flags: list[str]) -> int:
    """Run Snakemake on a study that has been checked, and return its exit status."""
    # Snakemake gets a pointer, not the config itself, which it would read by other rules than ours.
    content = json.dumps({_LAUNCHED: {"file": str(study.file), "results": str(study.results)}})
    pointer = study.results / ".snakemake" / f"study-{hashlib.sha256(content.encode()).hexdigest()[:12]}.json"
    with atomically(pointer) as draft:
        draft.write_text(content)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    command += ["--configfile", str(pointer), "--directory", str(study.results), "--quiet", "rules", "host"]
    return subprocess.run([*command, "--cores", cores, *flags], check=False).returncode


def study_of(workflow: Any, config: dict[str, Any]) -> Study:
    """Load the study that the Snakefile is run for.

    Bad input ends the process, with a line for each problem.
    """
    files, overrides = workflow.config_settings.configfiles, dict(workflow.config_settings.config)
    file, is_checked = next(iter(files), None), not workflow.is_main_process
    if launched := config.get(_LAUNCHED):
        file = Path(launched["file"])
        overrides = overrides | {"results": launched["results"]}
        is_checked = True
    try:
        if len(files) > 1:
            raise InputError("--configfile takes one file, since configs are not merged")
        if is_checked:
            study = load_study(file, analyses(), overrides)
        else:
            study = ready_study(file, overrides, may_download=not workflow.output_settings.dryrun)
    except InputError as error:
        sys.exit(error_lines(error))
    if workflow.is_main_process:
        clear_stale_lock(study.results)
    return study


def begin(workflow: Any, study: Study) -> None:
    """Before the first job, remove an outdated page and refuse paths that a cluster's shell would break."""
    # An earlier run's page would pass for this one's, should this one fail or be killed.
    if any(job.rule.name == "page" for job in workflow.dag.needrun_jobs()):
        (study.results / "index.html").unlink(missing_ok=True)
    if workflow.non_local_exec:
        for path in (study.results, study.file, WORKFLOW, workflow.workdir_init):
            if re.search(r"""[\s$`"'\\;&|<>(){}*?\[\]]""", str(path)):
                problem = (
                    "cluster jobs get this path through a shell, so it must have no spaces, quotes or such"
                )
                sys.exit(error_lines(InputError(f"{path}: {problem}")))
