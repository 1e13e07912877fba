"""Snakemake, with each job forked from a process that has the libraries loaded.

Imports are most of a small job's time. The Snakefile, rules and scripts are the real ones.
"""

import multiprocessing.connection
import runpy
import subprocess
import threading

LIBRARIES = [
    *("snakemake.script", "pandas", "pydantic", "scipy.signal", "scipy.stats", "matplotlib.figure"),
    *(
        "mne.epochs",
        "mne.io.fiff",
        "neo.rawio",
        "nibabel",
        "ants",
        "mne.filter",
        "mne.evoked",
        "mne.channels",
        "edfio",
    ),
]
# Starting a job polls the others, and an exit status can be read only once.
REAPING = threading.Lock()


def execute_script(self, fname, edit=False):
    job = multiprocessing.get_context("forkserver").Process(target=runpy.run_path, args=(fname,))
    with REAPING:
        job.start()
    multiprocessing.connection.wait([job.sentinel])
    with REAPING:
        job.join()
    if job.exitcode:
        raise subprocess.CalledProcessError(job.exitcode, fname)


if __name__ == "__main__":
    from snakemake import cli, script  # here, since every job imports this file again

    multiprocessing.set_forkserver_preload(LIBRARIES)
    script.PythonScript.execute_script = execute_script
    cli.main()
