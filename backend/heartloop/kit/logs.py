"""One way to log, for the server, its pool and the workers."""

import json
import logging
import sys
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime
from types import TracebackType

request_id = ContextVar("request_id", default="")

_Raised = tuple[type[BaseException], BaseException, TracebackType | None] | tuple[None, None, None]


class _Text(logging.Formatter):
    def formatException(self, raised: _Raised) -> str:
        """Where and of what type, but not in what words: those may quote a patient's data."""
        lines, error = list[str](), raised[1]
        while error is not None and len(lines) < 200:
            cause = error.strerror if isinstance(error, OSError) else getattr(error, "sqlstate", "")
            lines += ["Traceback:\n", *traceback.format_tb(error.__traceback__)]
            lines += [f"{type(error).__module__}.{type(error).__name__} {cause or ''}\n"]
            error = error.__cause__
        return "".join(lines).rstrip()

    def format(self, record: logging.LogRecord) -> str:
        line, _, rest = super().format(record).partition("\n")
        return "\n".join(filter(None, [f"{line} {request_id.get()}".rstrip(), rest]))


class _Json(_Text):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            "request_id": request_id.get() or None,
            "error": self.formatException(record.exc_info) if record.exc_info else None,
            **getattr(record, "fields", {}),
        }
        return json.dumps(
            {name: one for name, one in entry.items() if one is not None}, default=str
        )


def configure(log_format: str | None) -> None:
    """With no format given, text is for a terminal and JSON for anything else."""
    handler = logging.StreamHandler()
    as_text = log_format == "text" or (log_format is None and sys.stderr.isatty())
    handler.setFormatter(
        _Text("%(asctime)s %(levelname)s %(name)s: %(message)s") if as_text else _Json()
    )
    logging.basicConfig(handlers=[handler])
    logging.getLogger("heartloop").setLevel(logging.INFO)
