"""Numbers that were parsed from text, kept in a temporary file so that they need not fit in memory."""

import weakref
from tempfile import SpooledTemporaryFile

import numpy as np

_BYTES_IN_MEMORY = 64_000_000


class Spool:
    """A table that grows by rows of samples, and is read like an array of channels × times."""

    def __init__(self, n_columns: int) -> None:
        self._file = SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115 - it lives as long as the table
        weakref.finalize(self, self._file.close)
        self._n_columns, self._n_times = n_columns, 0
        self.shown = list(range(n_columns))
        """The columns that are channels."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.shown), self._n_times

    def append(self, rows: np.ndarray) -> None:
        """Add samples, as times × all columns."""
        self._file.write(rows.astype(float).tobytes())
        self._n_times += len(rows)

    def __getitem__(self, key: tuple[slice, slice]) -> np.ndarray:
        start, stop, _ = key[1].indices(self._n_times)
        row_bytes = self._n_columns * np.dtype(float).itemsize
        self._file.seek(start * row_bytes)
        rows = np.frombuffer(self._file.read((stop - start) * row_bytes)).reshape(-1, self._n_columns)
        return rows.T[self.shown[key[0]]]
