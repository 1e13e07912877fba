"""Whole runs from nothing: python -m benchmarks.whole_runs FOLDER [NAME ...] [--beside COMMIT] [--repeats N]

With `--beside`, that commit's code runs each study too, in turns with today's and in the same environment,
since a machine's speed varies within minutes. Run it on an idle machine. The real recordings are read from
../shared or $HYPNOFLOW_SHARED.
"""

import argparse
import io
import os
import shutil
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import mne
import numpy as np

from benchmarks import human_size
from benchmarks.human_size import Study, write_config

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("HYPNOFLOW_SHARED", ROOT.parent / "shared")) / "data"
_VISUAL = {"analyses": ["evoked"], "evoked": {"event": "square", "artifact_window": None}}


def _cohort(folder: Path) -> Study:
    """Eight subjects in two conditions, each the real visual recording with gains of its own."""
    raw = mne.io.read_raw(DATA / "eeg-visual-erp/eeglab_data.set", preload=True, verbose="ERROR")
    rng, rows = np.random.default_rng(0), []
    for subject in range(8):
        for condition in ("awake", "propofol"):
            rows.append({"subject": subject, "condition": condition, "path": f"{subject}{condition}.edf"})
            scaled = raw.copy().apply_function(lambda volts: volts * rng.uniform(0.7, 1.3))
            scaled.export(folder / rows[-1]["path"], overwrite=True, verbose="ERROR")
    return rows, _VISUAL


def _real_studies() -> dict[str, Study]:
    def one(path: str, **files: str) -> list[dict[str, Any]]:
        return [{"subject": 1} | {column: DATA / file for column, file in ({"path": path} | files).items()}]

    as_it_is = dict.fromkeys(("reference", "artifact_window", "bandpass", "resample", "baseline"))
    flicker = {"stimuli": {1: {"tag": 30}, 2: {"tag": 20}}, "trial": [0.5, 3], "reference": None}
    return {
        "eeg-visual-erp": (one("eeg-visual-erp/eeglab_data.set"), _VISUAL),
        "tms-evoked-average": (
            one("tms-evoked-average/sample_tms.mat"),
            {"analyses": ["evoked"], "read": {"variable": "evoked", "unit": "uV"}, "evoked": as_it_is},
        ),
        "ssvep-muse": (
            [
                {"subject": 1, "run": n, "path": file}
                for n, file in enumerate(sorted(DATA.glob("ssvep-muse/*.csv")))
            ],
            {"analyses": ["ssvep"], "read": {"sfreq": 256, "marker_column": "Marker0"}, "ssvep": flicker},
        ),
        "anaesthesia-eeg": (
            [{"subject": file.stem, "path": file} for file in sorted(DATA.glob("anaesthesia-eeg/*.mat"))],
            {"preset": "hudson2014", "read": {"sfreq": 125, "variable": "EEG"}, "states": {"k": 8}},
        ),
        "ecg-respiration": (
            one("ecg-respiration/03700181.hea"),
            {"analyses": ["states"], "states": {"ecg": "MCL1"}},
        ),
        "bold-human": (
            one("bold-human/bold.nii.gz", mask="bold-human/mask.nii.gz"),
            {"preset": "sirmpilatze2022-human", "burst": {"preprocess": "none"}},
        ),
        "bold-human-raw": (
            one("bold-human-raw/bold.nii.gz", mask="bold-human-raw/mask.nii.gz"),
            {"preset": "sirmpilatze2022-human"},
        ),
        "hcp-parcels": (
            one("hcp-parcels/rest.ptseries.nii"),
            {
                "analyses": ["waves"],
                "waves": {"reference_map": str(DATA / "hcp-parcels/principal_gradient.tsv")},
            },
        ),
        "rodent-mri": (
            one("rodent-mri/mouse/func.nii.gz", anat="rodent-mri/mouse/anat.nii.gz"),
            {
                "analyses": ["burst"],
                "burst": {"brain_mask": str(DATA / "rodent-mri/mouse/mask.nii.gz"), "fwhm": 0.5},
            },
        ),
    }


_SIMULATED = {f"tms-{n}": partial(human_size.tms_eeg, n_channels=n) for n in (64, 128)}
_MADE: dict[str, Callable[[Path], Study]] = {"cohort": _cohort, "clinical": human_size.clinical, **_SIMULATED}


def _config(name: str, folder: Path) -> list[str]:
    """Write a study's config and sheet, and return the argument that names it. The demo needs none."""
    if name == "demo":
        return []
    return [str(write_config(folder, name, _MADE[name](folder) if name in _MADE else _real_studies()[name]))]


def _run(code: Path, config: list[str], results: Path) -> tuple[float, float]:
    """Return the seconds that a first run takes, and the gigabytes that it leaves."""
    shutil.rmtree(results, ignore_errors=True)
    command = [sys.executable, "-m", "hypnoflow", "run", *config, "--results", str(results)]
    started_s = time.monotonic()
    with results.with_suffix(".log").open("w") as log:
        environment = os.environ | {"PYTHONPATH": str(code / "scripts")}
        subprocess.run(command, env=environment, stdout=log, stderr=log, check=True)
    seconds = time.monotonic() - started_s
    sizes = {file.stat().st_ino: file.stat().st_size for file in results.rglob("*") if file.is_file()}
    return seconds, sum(sizes.values()) / 1e9


def _checked_out(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / commit, filter="data")
    return folder / commit


def main(folder: Path, names: list[str], beside: list[str], repeats: int) -> None:
    codes = {commit: _checked_out(commit, folder) for commit in beside} | {"now": ROOT}
    for code in codes.values():
        subprocess.run([sys.executable, "-m", "compileall", "-q", str(code / "scripts")], check=True)
    print("| study | code | mean, s | each run, s | times as long as now | GB |\n" + "|---" * 6 + "|")
    for name in names or [*_real_studies(), *_MADE, "demo"]:
        (own := folder / name).mkdir(parents=True, exist_ok=True)
        config = _config(name, own)
        runs = np.array(
            [[_run(code, config, own / label) for label, code in codes.items()] for _ in range(repeats)]
        )
        for label, (seconds, gigabytes) in zip(codes, runs.transpose(1, 2, 0), strict=True):
            each, ratio = ", ".join(f"{one:.1f}" for one in seconds), seconds.mean() / runs[:, -1, 0].mean()
            cells = [name, label, f"{seconds.mean():.1f}", each, f"{ratio:.2f}", f"{gigabytes.mean():.2g}"]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=lambda text: Path(text).resolve())
    parser.add_argument("names", nargs="*")
    parser.add_argument("--beside", action="append", default=[], metavar="COMMIT")
    parser.add_argument("--repeats", type=int, default=3)
    main(**vars(parser.parse_args()))
