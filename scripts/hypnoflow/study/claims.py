"""A paper's findings, stated as tests on rows of the run's own tables."""

from typing import Annotated, Literal

from pydantic import Field

from hypnoflow.core.settings import Settings

ALPHA = 0.05


class ClaimTest(Settings):
    table: str
    """A table of the analysis with `estimate`, `p` and `reason`; for rank tests, `smallest_p` too."""
    where: dict[str, str]
    """Column values that pick one row."""
    expect: Literal["positive", "negative", "not_positive", "not_negative"]
    """The sign of the effect at p < 0.05, or for a control the sign that must not be significant."""


class Claim(Settings):
    analysis: str
    kind: Literal["effect", "control"]
    statement: str
    paper_value: str
    figure: str
    tests: Annotated[tuple[ClaimTest, ...], Field(min_length=1)]
    """The claim holds if all of them do."""
