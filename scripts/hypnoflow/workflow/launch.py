"""How a study reaches the Snakefile, from `hypnoflow run` or from plain `snakemake`."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from hypnoflow.core.atomic import atomically
from hypnoflow.core.errors import InputError, error_lines
from hypnoflow.study.load import Study, load_study
from hypnoflow.study.paths import WORKFLOW
from hypnoflow.workflow.preflight import refuse_bad_input
from hypnoflow.workflow.registry import analyses

_LAUNCHED = "hypnoflow_run"


def launch(study: Study, cores: str, flags: list[str]) -> int:
    """Run Snakemake on a study that has been checked, and return its exit status."""
    # Snakemake gets a pointer, not the config itself, which it would read by other rules than ours.
    pointer = study.results / ".snakemake" / "hypnoflow.json"
    with atomically(pointer) as draft:
        draft.write_text(json.dumps({_LAUNCHED: {"file": str(study.file), "results": str(study.results)}}))
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    command += ["--configfile", str(pointer), "--directory", str(study.results), "--quiet", "rules", "host"]
    return subprocess.run([*command, "--cores", cores, *flags], check=False).returncode


def study_of(workflow: Any, config: dict[str, Any]) -> Study:
    """The study that a Snakefile is run for. Bad input ends the process with its one line."""
    files, overrides = workflow.config_settings.configfiles, dict(workflow.config_settings.config)
    try:
        if launched := config.get(_LAUNCHED):
            return load_study(
                Path(launched["file"]), analyses(), overrides | {"results": launched["results"]}
            )
        if len(files) > 1:
            raise InputError("--configfile takes one file, since configs are not merged")
        study = load_study(files[0] if files else None, analyses(), overrides)
        if workflow.is_main_process:
            refuse_bad_input(study)
    except InputError as error:
        sys.exit(error_lines(error))
    return study
