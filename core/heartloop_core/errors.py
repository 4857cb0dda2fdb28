"""Why a file was refused."""

from enum import StrEnum


class ReadProblem(StrEnum):
    """Stable codes; the API passes them on in its problem documents."""

    FILE_UNAVAILABLE = "file_unavailable"
    EMPTY_FILE = "empty_file"
    UNKNOWN_FORMAT = "unknown_format"
    MALFORMED_FILE = "malformed_file"
    NO_ECG_SIGNAL = "no_ecg_signal"
    LEAD_NOT_FOUND = "lead_not_found"
    SAMPLING_RATE_NEEDED = "sampling_rate_needed"
    UNIT_NEEDED = "unit_needed"
    AMBIGUOUS_FILE = "ambiguous_file"
    CONFLICTING_OPTION = "conflicting_option"
    LIMIT_EXCEEDED = "limit_exceeded"


class ReadError(ValueError):
    """A file cannot be read. The message names the cause and, where there is one, the fix."""

    def __init__(self, code: ReadProblem, message: str) -> None:
        super().__init__(code, message)  # Both, so that the error survives a process pool.
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


def malformed(cause: str, fix: str = "Export or copy the recording again.") -> ReadError:
    return ReadError(ReadProblem.MALFORMED_FILE, f"{cause} {fix}")


def unavailable(error: OSError) -> ReadError:
    """The system's reason without its path, which may hold a name or belong to a server."""
    reason = (error.strerror or "unknown cause").lower()
    return ReadError(
        ReadProblem.FILE_UNAVAILABLE,
        f"The file cannot be opened: {reason}. Check its name and its permissions.",
    )
