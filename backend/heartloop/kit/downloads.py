"""Answers that are files."""

import csv
import io
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, BinaryIO, cast
from urllib.parse import quote

from fastapi.responses import StreamingResponse

from heartloop.storage.files import chunks_of

#: The arguments of a route that answers with a file.
BINARY: dict[str, Any] = {
    "response_class": StreamingResponse,
    "responses": {200: {"content": {"application/octet-stream": {}}}},
}
_CHUNK_CHARACTERS = 2**16


def attachment(
    chunks: Iterable[bytes], name: str, media_type: str = "application/octet-stream"
) -> StreamingResponse:
    quoted = quote(name, safe="")
    named = f'filename="{name}"' if quoted == name else f"filename*=utf-8''{quoted}"
    return StreamingResponse(
        chunks, media_type=media_type, headers={"Content-Disposition": f"attachment; {named}"}
    )


def spooled(write: Callable[[BinaryIO], object]) -> Iterator[bytes]:
    """Written whole before the first chunk, so that a failure is an error and no short file."""
    with ExitStack() as stack:
        stream = cast(BinaryIO, stack.enter_context(tempfile.TemporaryFile()))
        write(stream)
        stream.seek(0)
        stack.pop_all()
    return chunks_of(stream)


def _inert(cell: object) -> object:
    """A spreadsheet runs text that starts like a formula, also after a `;` that it splits at."""
    if not isinstance(cell, str):
        return cell
    parts = cell.split(";")
    return ";".join(
        f"'{one}" if one.lstrip(' \t\r\n"')[:1] in tuple("=+-@") else one for one in parts
    )


def as_csv(rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """With a byte-order mark, without which Excel garbles anything but ASCII."""
    text = io.StringIO("\ufeff")
    text.seek(1)
    writer = csv.writer(text)
    for row in rows:
        writer.writerow(map(_inert, row))
        if text.tell() > _CHUNK_CHARACTERS:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()
