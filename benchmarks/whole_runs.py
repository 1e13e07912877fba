"""Whole runs beside those of a release: python -m benchmarks.whole_runs FOLDER [NAME ...]

Each study is run from nothing by `hypnoflow run`, first with the release's code and then with today's, in the
same environment. All studies but the demo are timed three times, since a machine's speed varies
within minutes. Run it on an idle machine. The real recordings are read from ../shared or $HYPNOFLOW_SHARED.
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import time
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
import yaml

RELEASE = "bd107ec"
N_PAIRS = 3
ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("HYPNOFLOW_SHARED", ROOT.parent / "shared")) / "data"
Study = tuple[list[dict[str, Any]], dict[str, Any]]
"""A sheet's rows, and the rest of the dataset."""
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


def _config(name: str, folder: Path) -> list[str]:
    """Write a study's config and sheet, and return the argument that names it. The demo needs none."""
    if name == "demo":
        return []
    rows, dataset = _cohort(folder) if name == "cohort" else _real_studies()[name]
    pd.DataFrame(rows).to_csv(folder / "sheet.tsv", sep="\t", index=False)
    (folder / "study.yaml").write_text(
        yaml.safe_dump({"datasets": {name: dataset | {"recordings": "sheet.tsv"}}})
    )
    return [str(folder / "study.yaml")]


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


def main(folder: Path, names: list[str]) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / RELEASE, filter="data")
    for code in (folder / RELEASE, ROOT):
        subprocess.run([sys.executable, "-m", "compileall", "-q", str(code / "scripts")], check=True)
    print(f"| study | {RELEASE}, s | now, s | ratio | of each pair | {RELEASE}, GB | now, GB |")
    print("|---" * 7 + "|")
    for name in names or [*_real_studies(), "cohort", "demo"]:
        (own := folder / name).mkdir(exist_ok=True)
        config = _config(name, own)
        pairs = [
            (_run(folder / RELEASE, config, own / "then"), _run(ROOT, config, own / "now"))
            for _ in range(1 if name == "demo" else N_PAIRS)
        ]
        (old_s, old_gb), (new_s, new_gb) = np.mean(pairs, axis=0)
        ratios = ", ".join(f"{new[0] / old[0]:.2f}" for old, new in pairs)
        cells = [name, f"{old_s:.0f}", f"{new_s:.0f}", f"{new_s / old_s:.2f}", ratios]
        print(f"| {' | '.join(cells)} | {old_gb:.2g} | {new_gb:.2g} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
