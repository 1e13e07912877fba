"""Recordings of full size through the real workflow: python -m benchmarks.full_size FOLDER [NAME ...]

All of them take about 20 GB. For each rule it prints the longest time, and the memory of the job that came
nearest to what it asks of a cluster. It fails if a job needs more than that.
"""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import human_size
from benchmarks.human_size import Study, write_config
from benchmarks.imaging import bursting_run
from hypnoflow.io.open_ephys_writer import write_open_ephys
from hypnoflow.ssvep.simulate import cohort as flies
from hypnoflow.ssvep.steps import simulate as simulate_fly
from hypnoflow.states.simulate import cohort as rats
from hypnoflow.states.steps import simulate as simulate_rat
from hypnoflow.study.analysis import Simulation, SimulationRequest
from hypnoflow.waves.simulate import cohort as people
from hypnoflow.waves.simulate.humans import write_humans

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
    **{f"tms-{n}": partial(human_size.tms_eeg, n_channels=n) for n in (64, 128, 256)},
    "tms-cohort": human_size.tms_cohort,
    "clinical": human_size.clinical,
    "night": human_size.night,
    "ica": partial(human_size.with_ica, n_channels=128),
    "flicker": human_size.flicker,
    "band-power": human_size.band_power,
    "dry-1840": partial(_many_runs, count=1840),
}


def _config(folder: Path, name: str) -> Path:
    if (folder / "study.yaml").exists():
        return folder / "study.yaml"
    (folder / "raw").mkdir(parents=True, exist_ok=True)
    return write_config(folder, name, STUDIES[name](folder / "raw"))


def _hypnoflow(config: Path, *flags: str) -> str:
    command = [sys.executable, "-m", "hypnoflow", "run", str(config), "--cores", "1", "--", "--forceall"]
    return subprocess.run([*command, *flags], check=True, stdout=subprocess.PIPE, text=True).stdout


def _jobs(dry_run: str, results: Path) -> pd.DataFrame:
    """Return what each job used, by its log, beside the memory that a dry run says it asks for."""
    jobs = []
    for block in re.split(r"\n(?=\w*rule )", dry_run):
        asked = re.search(r"rule (\w+):.*?\n +log: (\S+).*?mem_mb=(\d+)", block, re.DOTALL)
        log = (results / asked[2]).read_text() if asked and (results / asked[2]).exists() else ""
        if asked and (used := re.search(r"is done, in ([\d.]+) s and (\d+) MB", log)):
            jobs.append((asked[1], float(used[1]), int(used[2]), int(asked[3])))
    return pd.DataFrame(jobs, columns=["rule", "s", "MB", "asked MB"])


def main(folder: Path, names: list[str]) -> None:
    if unknown := set(names) - set(STUDIES):
        sys.exit(f"there is no study {min(unknown)}; choose among {', '.join(STUDIES)}")
    exceeded = []
    for name in names or STUDIES:
        config, is_dry = _config(folder / name, name), name.startswith("dry")
        started_s = time.monotonic()
        _hypnoflow(config, "--quiet", "all", *(["--dry-run"] if is_dry else []))
        print(f"{name}: {time.monotonic() - started_s:.0f} s in all")
        if not is_dry:
            jobs = _jobs(_hypnoflow(config, "--dry-run"), folder / name / "results")
            jobs["s"] = jobs.groupby("rule")["s"].transform("max")
            nearest = jobs.loc[(jobs["MB"] / jobs["asked MB"]).groupby(jobs["rule"]).idxmax()]
            print(nearest.to_string(index=False), flush=True)
            exceeded += [f"{rule} of {name}" for rule in nearest["rule"][nearest["MB"] > nearest["asked MB"]]]
    if exceeded:
        sys.exit(f"these need more memory than they ask for: {', '.join(exceeded)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
