"""Read and write grey video frames, by FFmpeg through PyAV."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import av
import numpy as np

from hypnoflow.core.errors import unreadable


def read_frames(path: Path, sorted_times_s: np.ndarray) -> Iterator[np.ndarray]:
    """Yield the frame that is on screen at each of the given times.

    Parameters
    ----------
    path : Path
        The video file.
    sorted_times_s : ndarray, shape (n_times,)
        Ascending times in seconds from the video's start. Times after its end yield nothing.

    Yields
    ------
    frame : ndarray of uint8, shape (height, width)
        The grey values.
    """
    wanted = iter(sorted_times_s)
    time_s, shown, start_s, end_s = next(wanted, None), None, None, 0.0
    try:
        with av.open(str(path)) as container:
            stream = container.streams.video[0]
            for frame in container.decode(stream):
                start_s = frame.time if start_s is None else start_s
                while shown is not None and time_s is not None and time_s < frame.time - start_s - 1e-6:
                    yield shown.to_ndarray(format="gray")
                    time_s = next(wanted, None)
                if time_s is None:
                    return
                shown, end_s = frame, frame.time - start_s + 1 / float(stream.average_rate or np.inf)
            while shown is not None and time_s is not None and time_s < end_s - 1e-6:
                yield shown.to_ndarray(format="gray")
                time_s = next(wanted, None)
    except (av.FFmpegError, IndexError, TypeError) as error:
        raise unreadable(path, error) from error


def write_video(path: Path, frames: Iterable[np.ndarray], shape: tuple[int, int], rate_hz: int) -> None:
    """Write grey uint8 frames of `shape` (height, width) as an MPEG-4 video."""
    with av.open(str(path), "w") as container:
        stream = container.add_stream("mpeg4", rate=rate_hz)
        (stream.height, stream.width), stream.thread_count = shape, 1
        for grey in frames:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(grey, format="gray")))
        container.mux(stream.encode())
