"""What every request passes through: a size limit, protective headers, the log, a last resort."""

import logging
import re
import time

from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from heartloop.kit.problems import problem_response
from heartloop.recordings.upload import MAX_FILE_BYTES, TOO_LARGE
from heartloop_core.formats.files import MAX_JSON_BYTES

log = logging.getLogger("heartloop.requests")

MAX_BODY_BYTES = 2**20
_UPLOAD_PATH = re.compile(r"/api/v1/patients/[^/]+/recordings")
_SAMPLES_PATH = re.compile(r"/api/v1/patients/[^/]+/samples")

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class BodyLimit:
    """Stops a body at its limit. FastAPI's `max_body_size` answers in plain text, with no code."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        limit, detail = MAX_BODY_BYTES, "A request other than an upload may be 1 MB at most."
        if _UPLOAD_PATH.fullmatch(scope["path"]):
            limit, detail = MAX_FILE_BYTES + MAX_BODY_BYTES, TOO_LARGE
        elif _SAMPLES_PATH.fullmatch(scope["path"]):
            limit, detail = MAX_JSON_BYTES, "Samples as JSON may be 64 MB at most. Send EDF."
        declared = int(Headers(scope=scope).get("Content-Length", 0))
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            if declared <= limit:
                message = await receive()
                received += len(message.get("body", b""))
                if received <= limit:
                    return message
            raise HTTPException(413, detail)

        return await self.app(scope, receive_within_limit, send)


class Envelope:
    """Adds the headers, turns what nobody caught into a problem document, and logs the request."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        started_s = time.perf_counter()
        status = 0

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers.update(HEADERS)
                headers["Cache-Control"] = _caching(scope["path"], status)
            await send(message)

        try:
            await self.app(scope, receive, send_with_headers)
        except ClientDisconnect:
            pass
        except Exception as error:
            log.exception("A request failed")
            if not status:
                await _last_resort(error)(scope, receive, send_with_headers)
        # Without the query, which may hold a name that someone searched for.
        path = scope["raw_path"].decode("ascii", "replace")
        took_ms = (time.perf_counter() - started_s) * 1000
        level = logging.DEBUG if path == "/healthz" and status == 200 else logging.INFO
        return log.log(level, "%s %s %s %.0f ms", scope["method"], path, status or "-", took_ms)


def _caching(path: str, status: int) -> str:
    if path.startswith("/assets/") and status < 400:
        return "public, max-age=31536000, immutable"  # Their names hold their hashes.
    return "no-store" if path.startswith("/api/") else "no-cache"


def _last_resort(error: Exception) -> Response:
    if isinstance(error, OperationalError | PoolTimeout):
        return problem_response(503, "database_unavailable", "The database is not answering.")
    if isinstance(error, OSError):
        return problem_response(503, "storage_unavailable", "The file store is not working.")
    return problem_response(500, "internal_error", "The server failed. Its log has the cause.")
