"""How the results pages present an analysis. Each says so in its own `plan/analysis.py`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Self

from hypnoflow.core.notices import Concern, RaisedConcern, facts_of
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.glossary import Glossary, Use
from hypnoflow.study.procedure import PaperRule
from hypnoflow.study.sheet import Recording

CLEANING_GLOSSARY = "clean.glossary"
"""The module with the terms of cleaning, which like an analysis's is imported by its name."""
Table = Callable[[str], Any]
"""Returns one of the analysis's tables by its name, as a DataFrame."""


@dataclass(frozen=True)
class Flag:
    """A reason to look at a recording. It excludes nothing."""

    words: str
    applies: Callable[[Mapping[str, float]], bool] = lambda _: False
    """Is given the recording's row of recordings.tsv, in which whatever is no number is NaN."""
    concern: Concern | None = field(default=None, kw_only=True)
    """A recording whose notices raise this concern is flagged too."""

    def is_raised(self, row: Mapping[str, float], notices: Iterable[str]) -> bool:
        concerns = {raised.concern for raised in facts_of(notices, RaisedConcern)}
        return self.applies(row) or self.concern in concerns


@dataclass(frozen=True)
class Presentation:
    """What the pages show first of an analysis, and what they say of it."""

    title: str = ""
    lead_figures: tuple[str, ...] = ()
    """The first of these that could be drawn stands for the dataset on the front page."""
    headline: tuple[str, ...] = ()
    """The main measures. The summary reports the first that has a result, whatever its p."""
    finding: Callable[[Table], str] = lambda _: ""
    """Returns a sentence on what was found in the recordings, or nothing."""
    in_finding: tuple[str, ...] = ()
    """The main measures that this sentence covers, which the summary does not repeat."""
    quality: tuple[str, ...] = ()
    """The columns of recordings.tsv that tell how good a recording is."""
    doubts: tuple[Flag, ...] = ()
    controls: Mapping[str, str] = field(default_factory=dict)
    """For a measure, question or table that a claim tests, the measure of controls.tsv that backs it."""
    previewed: str = ""
    """The folder, within the dataset, that `figures/previews.py` draws from. It may hold `{recording}`."""
    is_ephys: Callable[[Recording, ReadSettings, Any], bool] = lambda *_: False
    """Tells whether the analysis reads a row as electrophysiology, of which ingest keeps excerpts."""
    switched_off: tuple[str, ...] = ()
    """The tables that are not made, and so are not shown even if an earlier run has left them."""
    paper_rules: tuple[PaperRule, ...] | None = None
    """The rules of the paper's procedure that apply, if not all do."""
    changes: Callable[[Mapping[str, Any]], Mapping[str, Any]] = lambda _: {}
    """Returns the fields that differ under a dataset's settings."""

    def under(self, settings: Mapping[str, Any]) -> Self:
        return replace(self, **self.changes(settings))

    @classmethod
    def of(cls, measures: Glossary, **further: Any) -> Self:
        """Return a presentation whose main measures, quality and controls come from these measures."""
        headline, quality = (tuple(measures.names(use)) for use in (Use.HEADLINE, Use.QUALITY))
        return cls(headline=headline, quality=quality, controls=measures.backing, **further)


def presentation_of(analysis: str) -> Presentation:
    """Return how an analysis is presented. One that does not say gets plain pages."""
    if presentation := import_module(f"hypnoflow.{analysis}.plan.analysis").ANALYSIS.presentation:
        return presentation
    module = f"hypnoflow.{analysis}.plan.presentation"  # where one that was written for version 2 says it
    return import_module(module).PRESENTATION if find_spec(module) else Presentation()
