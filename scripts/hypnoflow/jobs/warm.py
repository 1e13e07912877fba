"""Start local jobs by forking a process that has their libraries loaded.

Imports are most of a short job's time. Our executor plugin sends jobs here; each still has its own process.
"""

import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from io import BufferedIOBase
from typing import Any

from hypnoflow.jobs.runner import JOB_ENVIRONMENT, tell_if_killed
from hypnoflow.study.paths import PACKAGE

# A short job spends a tenth of its time getting fresh pages. These settings let glibc reuse what an array has
# freed, and take huge pages where the system offers them.
_MALLOC = {"hugetlb": 1, "mmap_threshold": 32 << 20, "trim_threshold": 64 << 20, "top_pad": 8 << 20}
_ALLOCATOR = {"GLIBC_TUNABLES": ":".join(f"glibc.malloc.{key}={value}" for key, value in _MALLOC.items())}
# The server's libraries are limited from its start, so `core.threads` need not search for them in each job.
_ON_ONE_THREAD = JOB_ENVIRONMENT | {"HYPNOFLOW_STARTED_ON_ONE_THREAD": "1"}


class Server:
    """Our end of a `fork_server` process, which ends when we do."""

    def __init__(self) -> None:
        self._control, theirs = socket.socketpair()
        self._sending = threading.Lock()
        self._also_imported: dict[str, list[str]] = {}
        self._running: set[int] = set()
        path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        command = [sys.executable, "-P", "-m", "hypnoflow.jobs.fork_server", str(theirs.fileno())]
        with theirs:
            self._process = subprocess.Popen(
                command,
                env=_ALLOCATOR | dict(os.environ) | _ON_ONE_THREAD | {"PYTHONPATH": path},
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run_job(self, job: Any) -> dict[str, float] | None:
        """Run a job, and return what it used, in a benchmark's terms. One that fails gives None.

        `job` has what `runner.run_job` reads, and the `folder` and `environment` to run in.
        """
        step = job.params["step"].partition("@")[0]
        modules, process = [f"hypnoflow.{step}", *self._also_imported.get(step, ())], 0
        try:
            with self._request(modules, job) as channel:
                self._running.add(process := pickle.load(channel))
                imported, used = pickle.load(channel)
        except (EOFError, OSError):
            with suppress(EOFError, OSError):
                if process:
                    with self._request([], process) as channel:
                        tell_if_killed(job, pickle.load(channel))
            return None
        finally:
            self._running.discard(process)
        self._also_imported[step] = [*self._also_imported.get(step, ()), *imported]
        return dict(used)

    def import_while_idle(self, steps: list[str]) -> None:
        with self._request([f"hypnoflow.{step}" for step in steps], None):
            pass

    def stop(self) -> None:
        """End the server and the jobs that are running."""
        self._process.kill()
        for process in list(self._running):
            with suppress(ProcessLookupError):
                os.kill(process, signal.SIGTERM)

    @contextmanager
    def _request(self, modules: list[str], job: Any) -> Iterator[BufferedIOBase]:
        """Send a request over a connection of its own, and yield that for the answer."""
        ours, theirs = socket.socketpair()
        with self._sending, theirs:
            socket.send_fds(self._control, [b"."], [theirs.fileno()])
        with ours, ours.makefile("rwb") as channel:
            pickle.dump((modules, job), channel)
            channel.flush()
            yield channel


@cache
def fork_server() -> Server | None:
    """Return this process's server, which the first call starts; or None where jobs must start cold."""
    return Server() if sys.platform == "linux" and not os.environ.get("HYPNOFLOW_COLD_START") else None
