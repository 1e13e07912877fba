"""The `hypnoflow` command."""

import argparse
import io
import signal
import sys
import tempfile
import textwrap
from collections import Counter
from importlib.metadata import version
from pathlib import Path

from hypnoflow.command.engine import Engine
from hypnoflow.command.launch import count_jobs, launch
from hypnoflow.command.terminal import what_was_found
from hypnoflow.core.errors import Fault, InputError, Problems, error_lines, listing
from hypnoflow.jobs.ownership import require_own_results
from hypnoflow.study.contrasts import levels_of
from hypnoflow.study.load import Dataset, load_study
from hypnoflow.study.paths import WORKFLOW, cache_folder
from hypnoflow.study.testability import untestable_claims
from hypnoflow.study.variants import written
from hypnoflow.workflow.preflight import findings, ready_study, skipped
from hypnoflow.workflow.registry import analyses

_INTERRUPTED, _TERMINATED = 130, 143
_PREFIXES = {"fact": "", "notice": "notice: ", "exclusion": "will be excluded: "}
_DRY_RUN_FLAGS = {"-n", "--dry-run", "--dryrun"}
_NOTHING_TO_ANALYSE = "There is nothing to analyse: every dataset is absent. Each has a line above."


def main(argv: list[str] | None = None) -> int:
    """Run the command line and return its exit status. Arguments after `--` go to Snakemake."""
    words = sys.argv[1:] if argv is None else argv
    split = words.index("--") if "--" in words else len(words)
    options = _parser().parse_args(words[:split])
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack the letters of a label
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if options.command == "run":
            return _run(options, words[split + 1 :])
        return _check(options.config) if options.command == "check" else _init(options)
    except InputError as error:
        print(error_lines(error), file=sys.stderr)
    except OSError as error:
        print(
            f"hypnoflow: error: {Fault(error.strerror or str(error), str(error.filename or ''))}",
            file=sys.stderr,
        )
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="hypnoflow", description="From raw brain recordings to figures.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('hypnoflow')}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a config and a sheet for a folder of recordings")
    init.add_argument("folder", type=Path, help="BIDS, HCP, Neurotycho, Open Ephys or loose files")
    init.add_argument("--output", metavar="DIR", type=Path, default=Path(), help="where to (default: here)")
    picks = "the BIDS files to use, such as task=rest"
    init.add_argument("--select", metavar="KEY=VALUE", nargs="+", default=[], help=picks)
    names = "the condition of each run, such as 1=rest 2=task"
    init.add_argument("--conditions", metavar="RUN=NAME", nargs="+", default=[], help=names)
    table = "a table of covariates with a row for each subject (default: one in the folder)"
    init.add_argument("--subjects", metavar="FILE", type=Path, help=table)
    check = commands.add_parser("check", help="validate config, sheet and file headers; compute nothing")
    run = commands.add_parser(
        "run", help="bring all results up to date", epilog="Flags after -- go to Snakemake."
    )
    for command in (run, check):
        command.add_argument("config", nargs="?", type=Path, help="a study's YAML file (default: the demo)")
    run.add_argument("--results", metavar="DIR", help="the results folder, in place of the config's")
    run.add_argument("--cores", metavar="N", help="how many cores to use (default: all)")
    run.add_argument("--download", action="store_true", help="first fetch the datasets that are on request")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to a Slurm cluster")
    run.add_argument("--verbose", action="store_true", help="show Snakemake's own output, not the progress")
    return parser


def _init(options: argparse.Namespace) -> int:
    from hypnoflow.command.scaffold import scaffold  # on demand, as it loads the readers

    select = {key: value.split(",") for key, _, value in (pair.partition("=") for pair in options.select)}
    conditions = {run: name.strip() for run, _, name in (pair.partition("=") for pair in options.conditions)}
    print("\n".join(scaffold(options.folder, options.output, select, conditions, options.subjects)))
    return 0


def _run(options: argparse.Namespace, flags: list[str]) -> int:
    overrides = {key: value for key in ("results", "download") if (value := getattr(options, key))}
    is_dry = bool(_DRY_RUN_FLAGS.intersection(flags))
    profile = ["--profile", str(WORKFLOW / "profiles" / "slurm")] if options.slurm else []
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    _require_cache()
    with Engine() as engine:
        study = ready_study(options.config, overrides, may_download=not is_dry)
        page = study.results / "index.html"
        before = _modified_ns(page)
        status = launch(
            study, options.cores, [*profile, *flags], verbose=options.verbose or is_dry, engine=engine
        )
    # Flags may have asked for less than the page, which is then of an earlier run.
    is_page_current = page.exists() and (not flags or _modified_ns(page) != before)
    if not study.datasets and not study.awaited:
        print(_NOTHING_TO_ANALYSE, file=sys.stderr)
    elif status == 0 and is_page_current:
        print(*what_was_found(study.results), sep="\n", file=sys.stderr)
        print(f"Results: {page}", file=sys.stderr if flags else sys.stdout)
    return status


def _modified_ns(file: Path) -> int | None:
    return file.stat().st_mtime_ns if file.exists() else None


def _require_cache() -> None:
    """Refuse a home that cannot be written, on which Snakemake and each job would fail at length."""
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_folder()).close()
    except OSError as error:
        advice = "; set XDG_CACHE_HOME to a folder that you can write"
        raise InputError(
            f"cannot be written: {error.strerror}", place=cache_folder(), advice=advice
        ) from None


def _check(config: Path | None) -> int:
    problems = Problems()
    study = load_study(config, analyses(), {}, problems)
    with problems.noted():
        require_own_results(study.results, study.file)
    for line in skipped(study):
        print(line)
    for dataset in study.datasets.values():
        print(_summary(dataset))
        for finding, count in Counter(findings(study, dataset)).items():
            if finding.level not in _PREFIXES:
                problems.faults.append(Fault(finding.text))
            else:
                repeats = f" ({count} recordings)" if count > 1 and finding.level == "notice" else ""
                print(textwrap.indent(_PREFIXES[finding.level] + finding.text + repeats, "  "))
        for line in untestable_claims(dataset, analyses()):
            print(f"  {line}")
    problems.refuse()
    if swept := [dataset for dataset in study.datasets.values() if dataset.variants]:
        counts = count_jobs(study)
        for dataset in swept:
            n_variants, (n_main, n_added) = len(dataset.variants), counts[dataset.name]
            print(f"{dataset.name}: {n_variants} variants add {n_added} jobs to the main {n_main}")
    is_ready = study.datasets or study.awaited
    print(f"Ready to run; results will go to {study.results}" if is_ready else _NOTHING_TO_ANALYSE)
    return 0


def _summary(dataset: Dataset) -> str:
    """Describe a dataset's analyses, recordings, subjects, conditions and contrasts in a few lines."""
    rows = dataset.recordings
    lines = [
        f"{dataset.name}{' (simulated)' if dataset.simulation else ''}: will run {listing(dataset.blocks)}",
        f"recordings: {len(rows)}, and {len(dataset.rows) - len(rows)} excluded by the sheet",
        f"subjects: {listing(levels_of('subject', rows))}",
        f"conditions: {listing(levels_of('condition', rows) or ['none in the sheet'])}",
        f"contrasts: {listing(dataset.contrasts or ['none between rows of the sheet'])}",
    ]
    lines += ["procedure: the paper's"] * (dataset.procedure == "paper")
    lines += [
        f"sensitivity to {key}: {listing(map(written, sweep.values))}"
        + f" ({sweep.reason})" * bool(sweep.reason)
        for key, sweep in dataset.sweeps.items()
    ]
    return "\n  ".join(lines)
