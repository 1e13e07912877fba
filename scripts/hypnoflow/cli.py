"""The `hypnoflow` command."""

import argparse
import sys
from collections import Counter
from importlib.metadata import version
from pathlib import Path

from hypnoflow.core.errors import InputError, error_lines, listing
from hypnoflow.study.contrasts import levels_of
from hypnoflow.study.load import Dataset, Study, load_study
from hypnoflow.workflow.launch import launch
from hypnoflow.workflow.preflight import findings, refuse_bad_input
from hypnoflow.workflow.registry import analyses

_INTERRUPTED = 130


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    split = words.index("--") if "--" in words else len(words)
    options = _parser().parse_args(words[:split])
    try:
        overrides = {"results": options.results} if getattr(options, "results", None) else {}
        study = load_study(options.config, analyses(), overrides)
        return _check(study) if options.command == "check" else _run(study, options.cores, words[split + 1 :])
    except InputError as error:
        print(error_lines(error), file=sys.stderr)
    except OSError as error:
        print(f"hypnoflow: error: {error.filename}: {error.strerror}", file=sys.stderr)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="hypnoflow", description="From raw brain recordings to figures.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('hypnoflow')}")
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser(
        "run", help="bring all results up to date", epilog="Flags after -- go to Snakemake."
    )
    check = commands.add_parser("check", help="validate config, sheet and file headers; compute nothing")
    for command in (run, check):
        command.add_argument("config", nargs="?", type=Path, help="a study's YAML file (default: the demo)")
    run.add_argument("--results", metavar="DIR", help="the results folder, in place of the config's")
    run.add_argument("--cores", metavar="N", default="all", help="how many cores to use (default: all)")
    return parser


def _run(study: Study, cores: str, flags: list[str]) -> int:
    refuse_bad_input(study)
    status = launch(study, cores, flags)
    page = study.results / "index.html"
    if status == 0 and page.exists():
        print(f"Results: {page}")
    return status


def _check(study: Study) -> int:
    errors = []
    for dataset in study.datasets.values():
        print(_outline(dataset))
        for finding, count in Counter(findings(study, dataset)).items():
            if finding.level in ("refusal", "unreadable"):
                errors.append(finding.text)
            else:
                prefix = {"fact": "", "notice": "notice: ", "exclusion": "will be excluded: "}[finding.level]
                print(f"  {prefix}{finding.text}" + (f" ({count} recordings)" if count > 1 else ""))
    if errors:
        raise InputError("\n".join(errors))
    print(f"Ready to run; results will go to {study.results}")
    return 0


def _outline(dataset: Dataset) -> str:
    rows = dataset.recordings
    lines = [
        f"{dataset.name}{' (simulated)' if dataset.simulation else ''}: will run {listing(dataset.blocks)}",
        f"recordings: {len(rows)}, and {len(dataset.rows) - len(rows)} excluded by the sheet",
        f"subjects: {listing(levels_of('subject', rows))}",
        f"conditions: {listing(levels_of('condition', rows))}",
        f"contrasts: {listing(dataset.contrasts)}",
    ]
    return "\n  ".join(lines)
