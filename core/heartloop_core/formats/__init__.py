"""From a file to a `Recording`. The format is found from the content, never from the name."""

import os
from pathlib import Path

from heartloop_core.formats import plain_csv, registry
from heartloop_core.formats.files import on_disk
from heartloop_core.formats.options import Options
from heartloop_core.recording import Recording

__all__ = ["plain_csv", "read", "read_alone"]


def read(
    path: str | os.PathLike[str],
    *,
    lead: str | None = None,
    sampling_rate_hz: float | None = None,
    unit: str | None = None,
) -> Recording:
    """Read one lead of an ECG file, or raise `ReadError`. Name a WFDB record by its header.

    The lead is I if there is one, else the first ECG signal. `lead` chooses another, or names
    the only ECG signal of a file that does not. `sampling_rate_hz` and `unit` ("mV", "uV" or "V")
    supply what the file leaves out; one that contradicts the file is an error.
    """
    options = Options.checked(lead, sampling_rate_hz, unit)
    return registry.read(on_disk(Path(path), with_neighbours=True), options)


def read_alone(
    path: str | os.PathLike[str],
    *,
    lead: str | None = None,
    sampling_rate_hz: float | None = None,
    unit: str | None = None,
) -> Recording:
    """As `read`, but no other file is opened: for uploads, whose neighbours belong to others."""
    options = Options.checked(lead, sampling_rate_hz, unit)
    return registry.read(on_disk(Path(path), with_neighbours=False), options)
