"""Runs the step of a Snakemake job.

A rule's named inputs, outputs and parameters become the keyword arguments of its step's `run`,
converted to the types that `run` declares. Three parameters are the runner's own: `step` names the
module, `about` names the file that an error should blame, and `watch` only triggers reruns.
`in_recipe` adds a fourth, `bookkeeping`. An input that the step does not take only orders the jobs.
"""

import errno
import logging
import os
import re
import shutil
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from inspect import signature
from pathlib import Path
from typing import Any

from pydantic import validate_call

from hypnoflow.core.atomic import atomically
from hypnoflow.core.errors import InputError
from hypnoflow.core.unsupported import mark_unsupported, why_unsupported
from hypnoflow.jobs.made_from import write_record
from hypnoflow.jobs.ownership import sizes_below
from hypnoflow.study.paths import cache_folder

_THREAD_LIMITS = ["NUMBA_NUM_THREADS", "ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS", "OMP_NUM_THREADS"]
_THREAD_LIMITS += ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"]
# What libraries must find when they are imported. A step that has several threads shares out its own work, so
# no result depends on their number. MNE would compile for longer than numba saves it.
JOB_ENVIRONMENT = dict.fromkeys(_THREAD_LIMITS, "1") | {"MNE_USE_NUMBA": "false", "HYPNOFLOW_IN_JOB": "1"}
JOB_ENVIRONMENT["NUMBA_CACHE_DIR"] = os.environ.get("NUMBA_CACHE_DIR", str(cache_folder() / "numba"))
_OF_THE_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EFBIG)
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Bookkeeping:
    """What the runner must know of a job beyond its step's arguments."""

    root: str = ""
    """What stands before the job's paths, if Snakemake does not work in the results folder."""
    record: str | None = None
    """The file in which to record what the results were made from."""
    libraries: Sequence[str] = ()
    is_variant: bool = False
    """A variant whose settings the data cannot support is marked so, and does not fail the run."""
    folders: Sequence[str] = ()
    """The names of the outputs that are folders."""
    recipe: str = ""


def run_job(job: Any) -> None:
    """Run a job's step with logging, and exit with a short error if it fails.

    `job` is the object that Snakemake gives a script.
    """
    started_s, log_file = time.monotonic(), Path(job.log[0]).resolve()
    os.environ.update(JOB_ENVIRONMENT)
    handler = logging.FileHandler(log_file, mode="w", encoding="utf-8")
    logging.basicConfig(handlers=[handler], level=logging.WARNING, format="%(asctime)s %(message)s")
    logging.getLogger("hypnoflow").setLevel(logging.INFO)
    logging.captureWarnings(True)
    logging.raiseExceptions = False  # on a full disk, each line of the log would print a traceback
    params = dict(job.params.items())
    name, about = params.pop("step").partition("@")[0], params.pop("about", None)
    books = Bookkeeping(**params.pop("bookkeeping", {}))
    inputs, outputs = (_within(books.root, files) for files in (job.input, job.output))
    inputs.pop("recipe", None)
    os.chdir(books.root or ".")
    try:
        log.info("%s starts", name)
        if books.record:  # an older record must vouch for nothing, should we be killed
            Path(books.record).unlink(missing_ok=True)
        with ExitStack() as stack:
            drafts = {key: stack.enter_context(atomically(Path(path))) for key, path in outputs.items()}
            if books.is_variant:
                _run_variant(name, inputs, params, drafts, job.threads, books.folders)
            else:
                _run_step(name, inputs, params, drafts, job.threads)
            if books.record:  # before the drafts move into place, so that no file of ours is ever unlisted
                wrote = dict(pair for key in outputs for pair in sizes_below(drafts[key], outputs[key]))
                write_record(Path(books.record), books.recipe, name, books.libraries, wrote)
        log.info("%s is done, in %.1f s%s", name, time.monotonic() - started_s, _peak_memory())
    except Exception as error:
        cause = _cause(error, name)
        message = f"{about}: {cause}" if about and str(about) not in cause else cause
        log.error("error: %s", message, exc_info=not isinstance(error, InputError))
        sys.exit(f"hypnoflow: error: {message} (log: {log_file})")


def supervise(job: Any, run: Callable[[], object]) -> int:
    """Call `run` in a child, and return its status. If a signal ends it, say so, as it no longer can."""
    if not hasattr(os, "fork"):
        run()
        return 0
    if (child := os.fork()) == 0:
        run()
        sys.exit(0)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: os.kill(child, signal.SIGTERM))
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    tell_if_killed(job, status)
    return abs(status)


def tell_if_killed(job: Any, status: int) -> None:
    """Print the error of a job that a signal has ended, unless the user stopped it."""
    if status < 0 and -status not in (signal.SIGINT, signal.SIGTERM):
        cause = "was killed, most likely for lack of memory" if -status == signal.SIGKILL else "crashed"
        about = job.params.get("about") or next(path for _, path in job.output.items())
        step, log_file = job.params["step"].partition("@")[0], Path(job.log[0]).resolve()
        line = f"{about}: {step} {cause} ({signal.Signals(-status).name}; log: {log_file})"
        print(f"hypnoflow: error: {line}", file=sys.stderr, flush=True)


def _cause(error: BaseException, step: str) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.errno in _OF_THE_DISK:
        return f"{step} cannot write to {Path(error.filename or '.').absolute()}: {os.strerror(error.errno)}"
    if isinstance(error, MemoryError):
        return f"{step} ran out of memory"
    return f"{step} failed: {type(error).__name__}: {' '.join(str(error).split())}"


def _within(root: str, files: Any) -> dict[str, Any]:
    """Return a job's named files by their paths within the results folder."""
    return {
        name: own.removeprefix(root) if isinstance(own, str) else [one.removeprefix(root) for one in own]
        for name, own in files.items()
    }


def _peak_memory() -> str:
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return f" and {int(found[1]) * 1024 / 1e6:.0f} MB" if found else ""


@cache
def typed_step(name: str) -> Callable[..., None]:
    """Return a step's `run`, which converts its arguments to the types that it declares."""
    run: Callable[..., None] = validate_call(import_module(f"hypnoflow.{name}").run)
    return run


def _run_step(
    name: str, inputs: dict[str, Any], params: dict[str, Any], drafts: dict[str, Path], threads: int
) -> None:
    """Call a step's `run` with draft paths for its outputs, which move into place only if it succeeds."""
    run = typed_step(name)
    taken = signature(run).parameters
    takes_any = any(argument.kind is argument.VAR_KEYWORD for argument in taken.values())
    arguments = {key: files for key, files in inputs.items() if takes_any or key in taken} | params
    arguments.pop("watch", None)
    if "threads" in taken:  # as a rule's parameter, a new core count would force a rerun
        arguments["threads"] = threads
    run(**arguments, **drafts)


def _run_variant(
    name: str,
    inputs: dict[str, Any],
    params: dict[str, Any],
    drafts: dict[str, Path],
    threads: int,
    folders: Sequence[str],
) -> None:
    """Run a variant's step, or else mark its outputs with the reason why the data cannot support it."""
    paths = (Path(path) for own in inputs.values() for path in ([own] if isinstance(own, str) else own))
    if (reason := why_unsupported(paths)) is None:
        try:
            _run_step(name, inputs, params, drafts, threads)
            return
        except InputError as error:  # a variant is no setting of the user's to change, so it gets no advice
            reason = str(replace(error.faults[0], advice=""))
    log.info("n/a: %s", reason)
    for key, draft in drafts.items():
        shutil.rmtree(draft, ignore_errors=True)
        mark_unsupported(draft, reason, is_folder=key in folders)
