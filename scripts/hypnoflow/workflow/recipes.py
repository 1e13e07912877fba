"""What each job is made from, and so which jobs a variant can share with the main analysis.

A job's recipe is a digest of its step's code, its parameters and the recipes of the jobs before it. Two jobs
with one recipe give the same results, wherever the study lies and whichever variant asks for them.
"""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from hypnoflow.jobs.made_from import RECORDS
from hypnoflow.study.paths import DATASET_PATTERN, VARIANT_PATTERN, main_path
from hypnoflow.study.plan import Plan

Inputs = dict[str, str | list[str]]
_IN_VARIANT = re.compile(f"[^/]+{VARIANT_PATTERN}/")


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule as its file declares it. All paths are relative to the results folder."""

    outputs: list[str]
    """Patterns, with wildcards in braces."""
    log: str
    inputs: Callable[[dict[str, str]], Inputs]
    params: Callable[[dict[str, str]], dict[str, Any]]
    software: str = ""
    """The environment or image in which its jobs run, if they do not run in ours."""


class Job(NamedTuple):
    """A rule, with a value for each of its wildcards."""

    rule: Rule
    values: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, rule: Rule, wildcards: Any) -> "Job":
        return cls(rule, tuple(sorted(wildcards.items())))

    @property
    def wildcards(self) -> dict[str, str]:
        return dict(self.values)

    @property
    def dataset(self) -> str:
        return self.wildcards.get("dataset", "")

    @property
    def is_variant(self) -> bool:
        return main_path(self.dataset) != self.dataset

    @property
    def outputs(self) -> list[str]:
        return [pattern.format_map(self.wildcards) for pattern in self.rule.outputs]

    @property
    def log(self) -> str:
        return self.rule.log.format_map(self.wildcards)

    @property
    def record(self) -> str:
        """Return the file that says what the job's results were made from. It lies where its log does."""
        within = self.rule.log.removeprefix("{dataset}/").removeprefix("logs/").removesuffix(".log")
        return str(PurePosixPath(self.dataset, RECORDS, f"{within.format_map(self.wildcards)}.json"))


@dataclass(frozen=True)
class Call:
    """What a job's step is called with."""

    inputs: Inputs
    params: dict[str, Any]
    recipe: str
    before: list[Job] = field(default_factory=list)
    """The jobs that make its inputs."""


class Jobs:
    """The jobs that the rules can make for a study."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._makers: list[tuple[str, re.Pattern[str], Rule]] = []
        self.call, self._owner, self.maker = (
            cache(self._call),
            cache(self._find_owner),
            cache(self._find_maker),
        )
        self._portable_text = cache(self._without_place)

    def add(self, rule: Rule) -> None:
        for pattern in rule.outputs:
            parts = re.split(r"\{(\w+)\}", pattern)  # literal text and wildcards, in turn
            expression = "".join(
                f"(?P<{part}>{DATASET_PATTERN if part == 'dataset' else '[^/]+'})"
                if index % 2
                else re.escape(part)
                for index, part in enumerate(parts)
            )
            self._makers.append((max(parts[::2], key=len), re.compile(f"{expression}(?=/|$)"), rule))

    def records_behind(self, paths: Callable[[Any], list[str]]) -> Callable[[Any], list[str]]:
        """Return the function that lists the records of all jobs behind these files, at any depth."""

        def records(wildcards: Any) -> list[str]:
            found, waiting = set(), list(self._makers_of(paths(wildcards)))
            while waiting:
                if (job := waiting.pop()) not in found:
                    found.add(job)
                    waiting += self.call(job).before
            return sorted(job.record for job in found)

        return records

    def shared(self, value: Any) -> Any:
        """Point each path within a variant, at any depth of a value, to the dataset that really makes it."""
        has_variants = len(self._plan.study.datasets) > len(self._plan.main_datasets)
        return _with_texts(value, self._shared) if has_variants else value

    def _call(self, job: Job) -> Call:
        inputs, params = job.rule.inputs(job.wildcards), job.rule.params(job.wildcards)
        before = list(self._makers_of(path for files in inputs.values() for path in paths_in(files)))
        facts = [job.rule.software, inputs, params, [self.call(one).recipe for one in before]]
        text = json.dumps(_with_texts(facts, self._portable_text), default=str)
        return Call(inputs, params, hashlib.sha256(text.encode()).hexdigest()[:24], before)

    def _shared(self, text: str) -> str:
        if not _IN_VARIANT.match(text) or (job := self.maker(text)) is None:
            return text
        return self._owner(job) + text.removeprefix(job.dataset)

    def _find_owner(self, job: Job) -> str:
        """Return the dataset with the fewest changes that has a job with the same recipe."""
        main = self._plan.main_datasets[main_path(job.dataset)]
        variants = (*main.variants, *main.panel_variants.values())
        changes = {one.dataset.name: one.changes for one in variants if one.dataset}
        own = changes.get(job.dataset, {})  # the counterpart under the other procedure has none
        fewer = [
            name for name, other in changes.items() if len(other) < len(own) and other.items() <= own.items()
        ]
        for name in [main.name, *sorted(fewer, key=lambda name: (len(changes[name]), name))]:
            try:
                other = self.call(Job.of(job.rule, job.wildcards | {"dataset": name}))
            except (LookupError, StopIteration):  # it has no such recording or file
                continue
            if other.recipe == self.call(job).recipe:
                return name
        return job.dataset

    def _makers_of(self, paths: Iterable[str]) -> Iterator[Job]:
        return iter(dict.fromkeys(job for path in paths if (job := self.maker(path))))

    def _find_maker(self, path: str) -> Job | None:
        """Return the job that writes a file or folder, or a folder that holds it."""
        for literal, expression, rule in self._makers:
            if literal in path and (found := expression.match(path)):
                return Job.of(rule, found.groupdict())
        return None

    def _without_place(self, text: str) -> str:
        """Take out of a parameter where the study lies, and which variant it belongs to."""
        study = self._plan.study
        if text.startswith("/"):
            return str(study.portable(Path(text)))
        return main_path(text).replace(f"{study.file.parent}/", "")


def paths_in(files: Any) -> list[str]:
    """Return the paths in what an input function gives: one path, or a list or dict of them."""
    if isinstance(files, str | Path):
        return [str(files)]
    return [
        path for inner in (files.values() if isinstance(files, dict) else files) for path in paths_in(inner)
    ]


def _with_texts(value: Any, change: Callable[[str], str]) -> Any:
    """Apply a change to every text within lists and dictionaries."""
    if isinstance(value, str | Path):
        return change(str(value))
    if isinstance(value, dict):
        return {key: _with_texts(one, change) for key, one in value.items()}
    return [_with_texts(one, change) for one in value] if isinstance(value, list | tuple) else value
