"""Work that is cut into blocks. The cuts never depend on the threads, or the rounding of results would."""


def slices_of(n_items: int, at_once: int) -> list[slice]:
    """Cut a range into slices of `at_once` items, or of one if that is less."""
    at_once = max(at_once, 1)
    return [slice(first, min(first + at_once, n_items)) for first in range(0, n_items, at_once)]
