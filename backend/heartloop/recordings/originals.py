"""Reading a stored original again, and writing it in another format."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from enum import StrEnum
from typing import BinaryIO, cast
from zoneinfo import ZoneInfo

import heartloop_core as core
from heartloop.files import FileStore, Shelf
from heartloop.kit.problems import Conflict
from heartloop.recordings.models import Recording, TimeSource
from heartloop_core.formats import read_all

_CHUNK_BYTES = 2**20
_KNOWN_ENDING = re.compile(
    r"\.(atc|bdf|csv|dat|dcm|ecg|edf|fit|hrm|json|pdf|scp|tsv|txt|xlsx|xml|zip)$", re.IGNORECASE
)


class ExportFormat(StrEnum):
    EDF = "edf"
    WFDB = "wfdb"
    CSV = "csv"


def read(files: FileStore, recording: Recording) -> core.Recording | core.Intervals:
    path = files.path(Shelf.ORIGINALS, recording.sha256)
    (member,) = read_all(path, upload_name=recording.file_name, **recording.read_options)
    if isinstance(member.content, core.ReadError):
        raise member.content
    return member.content


def every_lead(files: FileStore, recording: Recording) -> Iterator[core.Recording]:
    """One at a time, as each may be large."""
    path = files.path(Shelf.ORIGINALS, recording.sha256)
    options = {name: one for name, one in recording.read_options.items() if name != "lead"}
    for member in read_all(path, upload_name=recording.file_name, **recording.read_options):
        names = member.leads(**options)
        for content in (
            (member.read(lead=name, **options) for name in names) if names else [member.content]
        ):
            if isinstance(content, core.Recording):
                yield content


def nameless(recording: Recording, ending: str | None = None) -> str:
    """A file name that says nothing of the person, as the one that it was sent under may."""
    own = _KNOWN_ENDING.search(recording.file_name)
    return f"recording-{recording.id.hex[:8]}{ending or (own[0].lower() if own else '')}"


def export(
    files: FileStore, recording: Recording, time_zone: str, format: ExportFormat
) -> Iterator[bytes]:
    """Written whole before the first chunk, so that a failure is an error and no short file."""
    content = read(files, recording)
    # The time that the recording is filed under, or none if that is only when it was sent.
    started_at = recording.recorded_at.astimezone(ZoneInfo(time_zone))
    is_timed = recording.recorded_at_source is not TimeSource.UPLOAD
    content = replace(content, started_at=started_at if is_timed else None)
    with ExitStack() as stack:
        stream = cast(BinaryIO, stack.enter_context(tempfile.TemporaryFile()))
        try:
            core.write(content, stream, format)
        except ValueError as error:
            raise Conflict("cannot_export", f"This cannot be exported: {error}.") from None
        return _chunks(stream, stack.pop_all())


def _chunks(stream: BinaryIO, closing: ExitStack) -> Iterator[bytes]:
    with closing:
        stream.seek(0)
        while chunk := stream.read(_CHUNK_BYTES):
            yield chunk
