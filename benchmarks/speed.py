"""Time and memory on one core. `python -m benchmarks.speed HOURS` measures one long recording."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import median

import numpy as np

from benchmarks import datasets, rivals
from benchmarks.table import Row
from heartloop_core import Recording, analyze


def _seconds(work: Callable[[], object], repeats: int) -> float:
    """Processor time, so that other work on the machine counts for little."""
    times_s = []
    for _ in range(repeats):
        start_s = time.process_time()
        work()
        times_s.append(time.process_time() - start_s)
    return median(times_s)


def _long_recording(hours: float) -> Recording:
    """MIT-BIH's records end to end, over and over."""
    records = [datasets.mitdb(name).recording for name in datasets.mitdb_names(datasets.DS1)[:8]]
    joined_mv = np.concatenate([record.samples_mv for record in records])
    count = round(hours * 3600 * records[0].sampling_rate_hz)
    return replace(records[0], samples_mv=np.resize(joined_mv, count))


def _in_own_process(hours: float) -> tuple[float, float]:
    command = [sys.executable, "-m", "benchmarks.speed", str(hours)]
    seconds, gigabytes = subprocess.run(command, check=True, capture_output=True).stdout.split()
    return float(seconds), float(gigabytes)


def report() -> Iterator[Row]:
    # First, while this process is small: a child starts with its parent's peak memory.
    (quarter_s, quarter_gb), (day_s, day_gb) = _in_own_process(6), _in_own_process(24)
    whole = datasets.mitdb(datasets.mitdb_names(datasets.DS1)[0]).recording
    short = replace(whole, samples_mv=whole.samples_mv[: round(30 * whole.sampling_rate_hz)])
    analyze(short), rivals.neurokit_process(short)  # Imports and caches are paid for once.
    for name, recording, least, repeats in (("30 s", short, 10, 15), ("30 min", whole, 30, 3)):
        ours_s = _seconds(partial(analyze, recording), repeats)
        rival_s = _seconds(partial(rivals.neurokit_process, recording), repeats // 3)
        yield Row(
            f"Full analysis of {name}",
            f"{ours_s:.3f} s, {rival_s / ours_s:.0f}× faster",
            f"≥ {least}×",
            rival_s / ours_s >= least,
            f"NeuroKit2 {rival_s:.2f} s",
        )
    yield Row(
        "24 hours of one lead (6 hours)",
        f"{day_s:.0f} s, {day_gb:.2f} GB ({quarter_s:.0f} s, {quarter_gb:.2f} GB)",
        "≤ 60 s, ≤ 1.5 GB",
        day_s <= 60 and day_gb <= 1.5,
    )
    header = str(datasets.folder("ecgiddb") / "Person_01" / "rec_1.hea")
    command = [sys.executable, "-c", "from heartloop.cli import app; app()", "analyze", header]
    times_s = []
    for _ in range(5):
        start_s = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times_s.append(time.perf_counter() - start_s)
    yield Row(
        "`heartloop analyze` on 20 s, from start to exit",
        f"{median(times_s):.2f} s",
        "about 1 s",
        median(times_s) <= 1.2,
    )


if __name__ == "__main__":
    seconds = _seconds(partial(analyze, _long_recording(float(sys.argv[1]))), 1)
    # Linux counts in kB, macOS in bytes.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(seconds, peak / 1e9)
