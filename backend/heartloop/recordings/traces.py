"""The cleaned lead, stored flat so that any window of it is one short read."""

import math

import numpy as np

from heartloop.kit.problems import Refusal
from heartloop.recordings.models import Result
from heartloop.recordings.schemas import TraceWindow
from heartloop.storage.files import FileStore, Shelf
from heartloop_core.result import Trace

_SAMPLE = np.dtype("<f4")


def store(files: FileStore, trace: Trace) -> str:
    """Returns the stored file's hash."""
    with np.errstate(over="ignore"):  # What is too large to store is shown as a gap.
        return files.put(Shelf.TRACES, trace.samples_mv.astype(_SAMPLE).tobytes())


def window(files: FileStore, result: Result, start_s: float, duration_s: float) -> TraceWindow:
    rate_hz = result.trace_sampling_rate_hz
    total = files.size(Shelf.TRACES, result.trace_sha256) // _SAMPLE.itemsize
    if start_s > total / rate_hz:
        raise Refusal("window_out_of_range", f"The recording ends at {total / rate_hz:g} s.")
    first = round(start_s * rate_hz)
    count = min(round(duration_s * rate_hz), total - first)
    stored = files.read(
        Shelf.TRACES, result.trace_sha256, first * _SAMPLE.itemsize, count * _SAMPLE.itemsize
    )
    samples_mv = np.frombuffer(stored, _SAMPLE)
    return TraceWindow(
        start_s=first / rate_hz,
        sampling_rate_hz=rate_hz,
        recording_duration_s=total / rate_hz,
        samples_mv=[
            value if math.isfinite(value) else None
            for value in samples_mv.astype(float).round(4).tolist()
        ],
    )
