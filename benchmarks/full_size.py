"""Recordings of the papers' size through the real workflow: python -m benchmarks.full_size FOLDER [NAME ...]

It writes about 15 GB, and prints each step's longest time and highest memory from the jobs' logs.
"""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from pydantic_core import to_jsonable_python

from benchmarks.imaging import bursting_run
from hypnoflow.io.open_ephys_writer import write_open_ephys
from hypnoflow.ssvep.simulate import cohort as flies
from hypnoflow.ssvep.steps import simulate as simulate_fly
from hypnoflow.states.simulate import cohort as rats
from hypnoflow.states.steps import simulate as simulate_rat
from hypnoflow.study.analysis import Simulation, SimulationRequest
from hypnoflow.waves.simulate import cohort as people
from hypnoflow.waves.simulate.humans import write_humans

Study = tuple[list[dict[str, Any]], dict[str, Any]]
"""A sheet's rows, and the rest of the dataset."""
_PAPER = Simulation(size="paper")


def _evoked(folder: Path) -> Study:
    """16 channels at 30 kHz, with 100 stimuli 10 s apart."""
    rng, onsets, times_s = np.random.default_rng(0), 300_000 * np.arange(1, 101), np.arange(15_000) / 30_000

    def trace_uv(channel: int) -> np.ndarray:
        trace = 100 * rng.standard_normal(onsets[-1] + 300_000, np.float32)
        response = 50 * np.sin(2 * np.pi * (8 + channel) * times_s) * np.exp(-5 * times_s)
        trace[np.add.outer(onsets, np.arange(len(times_s)))] += response
        return trace

    traces = ((f"CH{channel + 1}", trace_uv(channel)) for channel in range(16))
    pulses = np.add.outer(onsets, [0, 30])
    write_open_ephys(
        folder, sfreq_hz=30_000, headstage_uv=traces, adc_volts=[], pulses=pulses, first_sample=0
    )
    return [{"subject": 1, "path": folder}], {"analyses": ["evoked"]}


def _burst(folder: Path, preprocess: str) -> Study:
    bold, cortex = bursting_run(folder)
    settings = {"preprocess": preprocess, "cortex_mask": cortex, "template": folder / "template.nii"}
    return [{"subject": 1, "path": bold}], {"analyses": ["burst"], "burst": settings}


def _waves(folder: Path) -> Study:
    """One subject's three dense runs."""
    write_humans(folder / "human", replace(people.SIZES["paper"], n_humans=1), True, 0)
    plan = people.plan_simulation(SimulationRequest(_PAPER, "hcp", None, folder))
    rows = [row.identity | {"path": folder / row.path} for row in plan.recordings if row.subject == "sub01"]
    return rows, {"preset": "gu2020-hcp", "waves": plan.settings}


def _ssvep(folder: Path) -> Study:
    """One fly's three blocks at 25 kHz."""
    simulate_fly.run(folder=folder / "fly04", part="fly04", simulation=_PAPER, options={}, seed=0)
    plan = flies.plan_simulation(SimulationRequest(_PAPER, None, None, folder))
    rows = [
        row.identity | {"path": folder / row.path, "start": row.start_s, "stop": row.stop_s}
        for row in plan.recordings
        if row.subject == "fly04"
    ]
    return rows, {"preset": "cohen2016", "ssvep": plan.settings}


def _states(folder: Path, hours: int) -> Study:
    rats.SIZES["paper"] = replace(rats.SIZES["paper"], dose_s=720 * hours, dwell_s=120)
    simulate_rat.run(folder=folder / "rat", part="rat01", simulation=_PAPER, options={}, seed=0)
    row = {"subject": 1, "path": folder / "rat" / "lfp.edf", "events": folder / "rat" / "events.tsv"}
    return [row], {"preset": "hudson2014"}


def _many_runs(folder: Path, count: int) -> Study:
    """Links to three dense runs."""
    rows, dataset = _waves(folder)
    links = [folder / f"{number}.dtseries.nii" for number in range(count)]
    for index, link in enumerate(links):
        link.symlink_to(rows[index % len(rows)]["path"])
    return [
        {"subject": index // 4, "run": index % 4, "path": link} for index, link in enumerate(links)
    ], dataset


STUDIES: dict[str, Callable[[Path], Study]] = {
    "evoked": _evoked,
    "burst-none": partial(_burst, preprocess="none"),
    "burst-full": partial(_burst, preprocess="full"),
    "waves": _waves,
    "waves-30": partial(_many_runs, count=30),
    "ssvep": _ssvep,
    "states-1h": partial(_states, hours=1),
    "states-10h": partial(_states, hours=10),
    "dry-1840": partial(_many_runs, count=1840),
}


def _config(folder: Path, name: str) -> Path:
    if not (folder / "study.yaml").exists():
        (folder / "raw").mkdir(parents=True)
        rows, dataset = STUDIES[name](folder / "raw")
        pd.DataFrame(rows).to_csv(folder / "sheet.tsv", sep="\t", index=False)
        config = {"datasets": {name: {"recordings": "sheet.tsv"} | to_jsonable_python(dataset)}}
        (folder / "study.yaml").write_text(yaml.safe_dump(config))
    return folder / "study.yaml"


def main(folder: Path, names: list[str]) -> None:
    for name in names or STUDIES:
        flags = ["--forceall", "--quiet", "all", *(["--dry-run"] if name.startswith("dry") else [])]
        command = [
            sys.executable,
            "-m",
            "hypnoflow",
            "run",
            str(_config(folder / name, name)),
            "--cores",
            "1",
        ]
        started_s = time.monotonic()
        subprocess.run([*command, "--", *flags], check=True)
        print(f"{name}: {time.monotonic() - started_s:.0f} s in all")
        logs = "".join(file.read_text() for file in (folder / name).glob(f"results/{name}/logs/**/*.log"))
        if jobs := re.findall(r"(\S+) is done, in ([\d.]+) s and (\d+) MB", logs):
            table = pd.DataFrame(jobs, columns=["step", "s", "MB"]).astype({"s": float, "MB": int})
            print(table.groupby("step").max().to_string(), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
