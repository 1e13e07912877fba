"""What `hypnoflow run` shows while Snakemake works, and when it has ended."""

import math
import re
import sys
import textwrap
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hypnoflow.command.progress import Progress
from hypnoflow.core.errors import listing
from hypnoflow.io.json_files import read_json

_PLAIN_EVERY_S, _WIDTH = 30, 100
# Snakemake's own exceptions, but for the one by which it passes on a step's failure.
_OF_SNAKEMAKE = r"(?m)^(?!CalledProcessError)\w+(?:Error|Exception) in .*\n.*"
_MOST_ERRORS, _LAST_LINES = 20, 12


def show_progress(events: Iterable[str]) -> Progress:
    """Show a run's events as they come, in bars on a terminal and in plain lines elsewhere."""
    progress = Progress()
    with _bars() if sys.stderr.isatty() else _plain_lines() as show:
        for line in events:
            progress.note(line, time.monotonic())
            show(progress)
    return progress


def time_left(progress: Progress) -> str:
    """Return the time that a run still needs, as roughly as it is known. It is empty while it is unknown."""
    seconds = progress.seconds_left(time.monotonic())
    if not seconds:
        return ""
    if seconds < 55:
        return f"about {10 * math.ceil(seconds / 10)} s left"
    return f"about {seconds / 60:.0f} min left" if seconds < 5400 else f"about {seconds / 3600:.1f} h left"


@contextmanager
def _bars() -> Iterator[Callable[[Progress], None]]:
    from rich import console  # on demand, as only a terminal needs it
    from rich import progress as rich

    columns = ("{task.description}", rich.BarColumn(), rich.MofNCompleteColumn(), "{task.fields[note]}")
    with rich.Progress(*columns, console=console.Console(stderr=True)) as bars:
        tasks: dict[str, rich.TaskID] = {}

        def show(progress: Progress) -> None:
            whole = (len(progress.finished), len(progress.planned))
            failed = f"{len(progress.failed)} failed" if progress.failed else ""
            for name, (done, total) in (progress.by_stage() | {"All": whole}).items():
                note = ", ".join(filter(None, [time_left(progress), failed])) if name == "All" else ""
                if name not in tasks:
                    tasks[name] = bars.add_task(name, total=total, note=note)
                bars.update(tasks[name], completed=done, note=note)

        yield show


@contextmanager
def _plain_lines() -> Iterator[Callable[[Progress], None]]:
    """Yield the function that prints a line when a stage ends, and otherwise every half minute."""
    shown_s, n_ended = -math.inf, 0

    def show(progress: Progress) -> None:
        nonlocal shown_s, n_ended
        stages = progress.by_stage()
        ended = sum(done == total for done, total in stages.values())
        if stages and (ended > n_ended or time.monotonic() - shown_s > _PLAIN_EVERY_S):
            counts = ", ".join(f"{name.lower()} {done}/{total}" for name, (done, total) in stages.items())
            print("; ".join(filter(None, [f"Jobs done: {counts}", time_left(progress)])), file=sys.stderr)
            shown_s, n_ended = time.monotonic(), ended

    yield show


def what_was_found(results: Path) -> list[str]:
    """Return the paragraphs of the front page for each dataset, and a line on each claim."""
    file, lines = results / "_pages" / "findings.json", []
    for one in read_json(file) if file.exists() else ():
        counts = "{used} of its recordings used, {flagged} of those flagged, {excluded} excluded".format(
            **one["recordings"]
        )
        lines += ["", f"{one['dataset']}{' (simulated)' * one['simulated']}: {counts}"]
        for place, text in enumerate(one["sentences"]):
            lines += [""] * bool(place) + textwrap.wrap(
                text, _WIDTH, initial_indent="  ", subsequent_indent="  "
            )
        for claim, conclusion in one.get("claims", {}).items():
            lines += textwrap.wrap(
                f"{claim}: {conclusion}",
                _WIDTH,
                initial_indent="  - ",
                subsequent_indent="    ",
                break_on_hyphens=False,
            )
    return [*lines, ""]


def our_errors(output: str) -> list[str]:
    """Return the lines of Snakemake's output that are hypnoflow's own errors."""
    return list(dict.fromkeys(re.findall(r"(?m)^hypnoflow: error: .*", output)))


def failures(progress: Progress, output: str) -> list[str]:
    """Return the lines that tell what failed, given all that Snakemake printed."""
    errors = our_errors(output)
    errors += dict.fromkeys(" ".join(one.split()) for one in re.findall(_OF_SNAKEMAKE, output))
    lines = errors[:_MOST_ERRORS] or output.strip().splitlines()[-_LAST_LINES:]
    if len(errors) > _MOST_ERRORS:
        lines.append(f"and {len(errors) - _MOST_ERRORS} more")
    kinds = Counter(progress.planned[number].kind for number in sorted(progress.failed))
    if failed := [f"{rule}{f' of {dataset}' * bool(dataset)} ({n})" for (rule, dataset), n in kinds.items()]:
        lines.append(f"Failed jobs: {listing(failed)}. What does not depend on them is finished.")
    return lines
