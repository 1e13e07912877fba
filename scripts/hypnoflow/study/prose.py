"""Settings as words, for the methods paragraphs."""

from collections.abc import Iterable


def between(bounds: tuple[float, float], unit: str) -> str:
    return f"{bounds[0]:g} to {bounds[1]:g} {unit}".replace("-", "−")


def series(items: Iterable[object]) -> str:
    """`a, b and c`, leaving out the items that are switched off."""
    *first, last = [str(item) for item in items if item] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def paragraph(*sentences: object) -> str:
    return " ".join(str(sentence) for sentence in sentences if sentence)
