"""Runs the step of a Snakemake job.

A rule's named inputs, outputs and parameters become the keyword arguments of its step's `run`,
converted to the types that `run` declares. Three parameters are the runner's own: `step` names the
module, `about` names the file that an error should blame, and `watch` only triggers reruns.
"""

import logging
import os
import re
import sys
import time
from contextlib import ExitStack
from importlib import import_module
from inspect import signature
from pathlib import Path
from typing import Any

from pydantic import validate_call

from hypnoflow.core.atomic import atomically
from hypnoflow.core.errors import InputError

_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS")
log = logging.getLogger(__name__)


def run_job(job: Any) -> None:
    """Run a job's step with logging, and exit with a short error if it fails.

    `job` is the object that Snakemake gives a script.
    """
    started_s, log_file = time.monotonic(), Path(job.log[0]).resolve()
    # Snakemake limits BLAS and OpenMP in the same way.
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, str(job.threads)))
    os.environ["MNE_USE_NUMBA"] = "false"  # it would compile for longer than it saves
    os.environ["HYPNOFLOW_IN_JOB"] = "1"
    handler = logging.FileHandler(log_file, mode="w", encoding="utf-8")
    logging.basicConfig(handlers=[handler], level=logging.WARNING, format="%(asctime)s %(message)s")
    logging.getLogger("hypnoflow").setLevel(logging.INFO)
    logging.captureWarnings(True)
    arguments = dict(job.input.items()) | dict(job.params.items())
    name, about = arguments.pop("step").partition("@")[0], arguments.pop("about", None)
    arguments.pop("watch", None)
    try:
        log.info("%s starts", name)
        _run_step(name, arguments, dict(job.output.items()), job.threads)
        log.info("%s is done, in %.1f s%s", name, time.monotonic() - started_s, _peak_memory())
    except Exception as error:
        expected = isinstance(error, InputError)
        cause = (
            str(error)
            if expected
            else f"{name} failed: {type(error).__name__}: {' '.join(str(error).split())}"
        )
        message = f"{about}: {cause}" if about and str(about) not in cause else cause
        log.error("error: %s", message, exc_info=not expected)
        sys.exit(f"hypnoflow: error: {message} (log: {log_file})")


def _peak_memory() -> str:
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return f" and {int(found[1]) * 1024 / 1e6:.0f} MB" if found else ""


def _run_step(name: str, arguments: dict[str, Any], outputs: dict[str, str], threads: int) -> None:
    """Call a step's `run` with draft paths for its outputs, which move into place only if it succeeds."""
    run = validate_call(import_module(f"hypnoflow.{name}").run)
    if "threads" in signature(run).parameters:  # as a rule's parameter, a new core count would force a rerun
        arguments["threads"] = threads
    with ExitStack() as stack:
        drafts = {key: stack.enter_context(atomically(Path(path))) for key, path in outputs.items()}
        run(**arguments, **drafts)
