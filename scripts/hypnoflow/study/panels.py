"""A paper's panels, as its preset lists them, each with the result that stands for it."""

from typing import Any, Self

from pydantic import model_validator

from hypnoflow.core.settings import OneOrMore, Settings


class Panel(Settings):
    """A lettered panel of data in the paper, or a whole figure, table or film where it has no letters."""

    shows: str
    figure: OneOrMore[str] | None = None
    """The figures of the preset's analysis that draw it, each by its name or its role."""
    across: OneOrMore[str] | None = None
    """The figures that draw it by setting several datasets side by side."""
    table: str | None = None
    """The table of the analysis that holds it, if the paper gives a table."""
    variants: dict[str, dict[str, Any]] = {}
    """The repeats of the analysis that its figures need, by the words that label them. Each has other values
    for some settings, by dotted key."""
    reason: str | None = None
    """Why hypnoflow does not draw it."""

    @model_validator(mode="after")
    def _is_drawn_or_explained(self) -> Self:
        if bool(self.figure or self.across or self.table) == bool(self.reason):
            raise ValueError("needs either a 'figure', 'across' or 'table', or else a 'reason'")
        return self


class PaperPanels(Settings):
    """The panels of one cohort of a paper, by their names in the paper and in its order."""

    analysis: str
    panels: dict[str, Panel]

    @property
    def is_across(self) -> bool:
        return any(panel.across for panel in self.panels.values())

    @property
    def variants(self) -> dict[str, dict[str, Any]]:
        return {name: changes for panel in self.panels.values() for name, changes in panel.variants.items()}
