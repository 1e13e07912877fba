"""The `toy:` block."""

from hypnoflow.study.contrasts import IntervalSettings


class ToySettings(IntervalSettings):
    percentile: float = 50
    """The percentile of the absolute signal that is its loudness."""
