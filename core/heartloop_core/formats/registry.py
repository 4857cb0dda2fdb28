"""The formats that are read. A new one is a module with `recognises` and `read`, and a row here."""

from collections.abc import Callable
from dataclasses import dataclass

from heartloop_core.errors import ReadError, ReadProblem, unavailable
from heartloop_core.formats import apple_csv, edf, foreign, plain_csv, wfdb_record
from heartloop_core.formats.files import InputFile
from heartloop_core.formats.options import Options
from heartloop_core.recording import Recording


@dataclass(frozen=True)
class Format:
    title: str
    #: Decides from the file's first bytes or lines alone, and raises nothing.
    recognises: Callable[[InputFile], bool]
    read: Callable[[InputFile, Options], Recording]


#: Formats with a mark of their own, the surest first.
MARKED = (
    Format("EDF", edf.recognises, edf.read),
    Format("WFDB", wfdb_record.recognises, wfdb_record.read),
    Format("Apple Watch CSV", apple_csv.recognises, apple_csv.read),
)
#: Many devices' files pass for a table of numbers, so this is tried last of all.
TABLE = Format("plain CSV", plain_csv.recognises, plain_csv.read)


def read(file: InputFile, options: Options) -> Recording:
    try:
        return _find(file).read(file, options)
    except OSError as error:
        raise unavailable(error) from error
    except MemoryError as error:
        raise ReadError(
            ReadProblem.LIMIT_EXCEEDED,
            "The recording does not fit in this computer's memory. Split it into shorter parts.",
        ) from error


def _find(file: InputFile) -> Format:
    if file.size == 0 or (file.size == len(file.head) and file.is_blank):
        raise ReadError(ReadProblem.EMPTY_FILE, "The file is empty. Export the recording again.")
    for candidate in MARKED:
        if candidate.recognises(file):
            return candidate
    cause = foreign.describe(file)
    if cause is None and TABLE.recognises(file):
        return TABLE
    titles = ", ".join(candidate.title for candidate in MARKED)
    cause = cause or "The file is text in no known ECG format, and holds no table of numbers."
    raise ReadError(
        ReadProblem.UNKNOWN_FORMAT,
        f"{cause} The formats that can be read are {titles} and {TABLE.title}.",
    )
