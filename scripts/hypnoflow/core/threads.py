"""Spreads work on arrays over a job's threads, with the same result on any number of them."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from typing import Any

from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

Scatter = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""`map`, or what `on_threads` gives in its place."""


@contextmanager
def on_threads(threads: int) -> Iterator[Scatter]:
    """Give a `map` that keeps the order, and reads only so far ahead that memory stays level."""

    def scatter(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        running: deque[Future[Any]] = deque()
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > threads:
                yield running.popleft().result()
        yield from (one.result() for one in running)

    # Threads within a product would compete with ours, and would change its rounding.
    limit = nullcontext() if "HYPNOFLOW_STARTED_ON_ONE_THREAD" in os.environ else threadpool_limits(1)
    with limit, ThreadPoolExecutor(threads) as pool:
        yield scatter if threads > 1 else map
