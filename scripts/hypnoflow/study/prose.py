"""Put settings into words, for the methods paragraphs."""

from collections.abc import Iterable


def between(bounds: tuple[float, float], unit: str) -> str:
    """Format a range with its unit, such as `−0.5 to 0.8 s`."""
    return f"{bounds[0]:g} to {bounds[1]:g} {unit}".replace("-", "−")


def series(items: Iterable[object]) -> str:
    """Join items as `a, b and c`, leaving out the false ones, which stand for steps that are switched off."""
    *first, last = [str(item) for item in items if item] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def paragraph(*sentences: object) -> str:
    """Join sentences with spaces, leaving out the empty or false ones."""
    return " ".join(str(sentence) for sentence in sentences if sentence)
