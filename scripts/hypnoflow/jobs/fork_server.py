"""A process that imports each step once, and forks for each of its jobs. `jobs.warm` starts it."""

import gc
import os
import pickle
import resource
import select
import signal
import socket
import sys
import time
import traceback
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from io import BufferedIOBase
from typing import Any

from hypnoflow.core.versions import installed_version
from hypnoflow.jobs.runner import run_job, typed_step


def serve(control: socket.socket, waiting: list[str]) -> None:
    """Fork for each job that is sent, and import the waiting modules in between, until Snakemake is gone."""
    gc.set_threshold(100_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    failed: dict[int, int] = {}
    while True:
        while waiting and not select.select([control], [], [], 0)[0]:
            _import([waiting.pop(0)])
        if not (connections := socket.recv_fds(control, 1, 1)[1]):
            return
        with socket.socket(fileno=connections[0]) as connection, connection.makefile("rwb") as channel:
            modules, job = pickle.load(channel)
            if job is None:
                waiting += modules
                continue
            if isinstance(job, int):  # the process of a job that gave no answer, and whose status is wanted
                _send(channel, failed.pop(job) if job in failed else _status_of(job))
                continue
            _import(modules)
            with suppress(Exception):  # or each job would build the step's converters again
                typed_step(job.params["step"].partition("@")[0])
            for library in job.params.get("bookkeeping", {}).get("libraries", ()):
                installed_version(library)  # or each job would search for their versions again
            if os.fork() == 0:
                control.close()
                _send(channel, os.getpid())
                _run(job, channel)
        failed |= _collect_ended()


def _collect_ended() -> dict[int, int]:
    """Collect the processes that have ended, and return the status of each that failed."""
    statuses = {}
    with suppress(ChildProcessError):
        while (ended := os.waitpid(-1, os.WNOHANG))[0]:
            statuses[ended[0]] = os.waitstatus_to_exitcode(ended[1])
    return {process: status for process, status in statuses.items() if status}


def _status_of(process: int) -> int:
    try:
        return os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
    except ChildProcessError:
        return 0


def _import(modules: Iterable[str]) -> None:
    for name in modules:
        if name not in sys.modules:
            with suppress(Exception):  # the job will meet the same fault, and report it
                import_module(name)
    gc.freeze()  # or a job's collector would copy all the pages that it shares with us


def _run(job: Any, channel: BufferedIOBase) -> None:
    """Run a job, and report its further imports and its costs if it succeeds. This never returns."""
    status, loaded, started_s = 1, set(sys.modules), time.monotonic()
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.environ.update(job.environment)
        os.chdir(job.folder)
        run_job(job)
        _send(channel, ([name for name in list(sys.modules) if name not in loaded], _used(started_s)))
        status = 0
    except SystemExit as stop:
        print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)


def _send(channel: BufferedIOBase, message: object) -> None:
    with suppress(OSError):  # Snakemake may have been killed
        pickle.dump(message, channel)
        channel.flush()


def _used(started_s: float) -> dict[str, float]:
    """Return what this process and its workers have used, in a Snakemake benchmark's terms and units."""
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return {
        "running_time": time.monotonic() - started_s,
        "cpu_time": sum(one.ru_utime + one.ru_stime for one in usages),
        "max_rss": max(one.ru_maxrss for one in usages) / 1024,
        "io_in": sum(one.ru_inblock for one in usages) / 2048,
        "io_out": sum(one.ru_oublock for one in usages) / 2048,
    }


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])), ["pandas"])
    os._exit(0)  # unloading the libraries would take a second
