"""Ingest a long CSV file, and print the time and the peak memory: python -m benchmarks.large_csv FOLDER

The file has 10 hours of 32 channels at 250 Hz, with a time and a marker column. The folder needs 4 GB.
"""

import resource
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from hypnoflow.io import ingest
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.settings import ReadSettings

HOURS, N_CHANNELS, SFREQ_HZ = 10, 32, 250


def write_csv(file: Path, minute_uv: np.ndarray) -> None:
    """Repeat one minute of samples, with a marker at the start of each."""
    rows = [",".join(f"{value:.2f}" for value in row) for row in minute_uv]
    with file.open("w") as output:
        output.write(",".join(["time_s", *(f"E{number}" for number in range(N_CHANNELS)), "marker"]) + "\n")
        for minute in range(60 * HOURS):
            output.writelines(
                f"{60 * minute + index / SFREQ_HZ:.3f},{row},{int(not index)}\n"
                for index, row in enumerate(rows)
            )


def main() -> None:
    minute_uv = np.random.default_rng(0).normal(0, 30, (60 * SFREQ_HZ, N_CHANNELS))
    with TemporaryDirectory(dir=sys.argv[1]) as scratch:
        source, folder = Path(scratch, "long.csv"), Path(scratch, "ingested")
        write_csv(source, minute_uv)
        began = time.monotonic()
        ingest.run(source=source, folder=folder, settings=ReadSettings(unit="uV"))
        seconds, peak_mb = time.monotonic() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        signal = load_signal(folder)
        last_uv = 1e6 * signal.data.get_data(start=signal.data.n_times - len(minute_uv))
        np.testing.assert_allclose(last_uv.T, minute_uv, atol=0.01)
        size_gb = source.stat().st_size / 1e9
        print(f"{size_gb:.1f} GB with {len(signal.events)} events: {seconds:.0f} s, {peak_mb:.0f} MB at most")


if __name__ == "__main__":
    main()
