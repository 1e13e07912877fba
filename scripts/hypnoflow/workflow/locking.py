"""Tell a run that was killed from one that is still going, which Snakemake's own lock cannot do."""

import shutil
import socket
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

_held: list[IO[str]] = []


def clear_stale_lock(results: Path) -> None:
    """Remove Snakemake's lock on the results if a killed run left it behind.

    This takes a second lock, which the system lifts when the process ends, however it ends. If that lock was
    free and was last held on this host, Snakemake's lock is stale. In any doubt, Snakemake's lock stays.
    """
    if sys.platform == "win32":
        return
    import fcntl

    records = results / ".snakemake"
    with suppress(OSError):
        records.mkdir(parents=True, exist_ok=True)
        _held.append(file := (records / "hypnoflow.lock").open("a+", encoding="utf-8"))
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        file.seek(0)
        if file.read() == socket.gethostname():
            shutil.rmtree(records / "locks", ignore_errors=True)
        elif any(records.glob("locks/*")):
            return
        file.truncate(0)
        file.write(socket.gethostname())
        file.flush()
