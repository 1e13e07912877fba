"""Each kernel beside its peer, on one thread: python -m benchmarks.kernels [NAME ...]"""

import multiprocessing
import os
import re
import resource
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import imaging, signals
from benchmarks.case import Case

CASES: dict[str, Case] = signals.CASES | imaging.CASES
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS")
_ENOUGH_S = 2


class Measured(NamedTuple):
    result: Any
    cpu_s: float
    peak_mb: float | None
    """It is not known for another program."""


def measure(name: str, side: str, scratch: Path) -> Measured:
    """The best call in a few seconds, and the memory that they add. Imports and inputs are not counted."""
    with redirect_stdout(sys.stderr):
        call = getattr(CASES[name], side)(CASES[name].make(scratch))
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        before_mb, times_s = _peak_mb(), list[float]()
        while sum(times_s) < _ENOUGH_S or len(times_s) < 2:
            started_s = _cpu_s()
            result = call()
            times_s.append(_cpu_s() - started_s)
    has_run_program = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime > 0.5 * sum(times_s)
    return Measured(result, min(times_s), None if has_run_program else _peak_mb() - before_mb)


def _cpu_s() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(one.ru_utime + one.ru_stime for one in usages)


def _peak_mb() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in CASES]:
        sys.exit(f"there is no case '{unknown[0]}'; the cases are {', '.join(CASES)}")
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    print("| name | computation | other tool | ours, s | theirs, s | ratio | ours, MB | theirs, MB |", end="")
    print(" difference |")
    print("|---" * 9 + "|")
    all_agree, context = True, multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as scratch, context.Pool(1, maxtasksperchild=1) as pool:
        for name in names or CASES:
            case = CASES[name]
            try:
                ours, peer = (pool.apply(measure, (name, side, Path(scratch))) for side in ("ours", "peer"))
            except (FileNotFoundError, ModuleNotFoundError) as missing:
                print(f"{name} is left out: {missing}", file=sys.stderr)
                continue
            difference = case.difference(ours.result, peer.result)
            if not difference <= case.tolerance:
                all_agree = False
                print(f"{name} differs by more than {case.tolerance:g}", file=sys.stderr)
            cells = [f"`{name}`", case.job, case.peer_name, f"{ours.cpu_s:.2g}", f"{peer.cpu_s:.2g}"]
            cells.append(f"{peer.cpu_s / ours.cpu_s:.1f}×")
            cells += ["n/a" if one.peak_mb is None else f"{one.peak_mb:.0f}" for one in (ours, peer)]
            cells.append(f"{difference:.1g} {case.unit}".strip())
            print(f"| {' | '.join(cells)} |", flush=True)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
