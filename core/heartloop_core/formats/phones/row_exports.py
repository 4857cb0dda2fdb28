"""CSV exports with a whole recording in one cell of each row, too long for the csv module."""

import re
from collections.abc import Iterator

from heartloop_core.errors import malformed
from heartloop_core.formats.files import InputFile, in_memory

LONGEST_ROW = 4 << 20
MOST_TITLE_LINES = 20
MOST_CELLS = 64


def header(file: InputFile, needed: set[str]) -> tuple[int, str] | None:
    """The number and the delimiter of the line that names these columns."""
    for number, line in enumerate((file.head_lines or [])[:MOST_TITLE_LINES]):
        for delimiter in ",;\t|":
            if len(line) < 1000 and needed <= set(_names(line, delimiter)):
                return number, delimiter
    return None


def split(file: InputFile, needed: set[str]) -> Iterator[InputFile]:
    """Each row under the header, as a file of its own."""
    number, delimiter = header(file, needed) or (0, ",")
    heading = ""
    for place, line in enumerate(file.lines(LONGEST_ROW)):
        if place == number:
            heading = line
        elif place > number and line.strip(f' "{delimiter}') and line != heading:
            yield in_memory(f"{heading}\n{line}\n".encode(), file.name)


def first_row(file: InputFile, needed: set[str]) -> dict[str, str] | None:
    part = next(split(file, needed), None)
    if part is None:
        return None
    _, delimiter = header(part, needed) or (0, ",")
    heading, line = part.lines(LONGEST_ROW)
    names, cells = _names(heading, delimiter), _cells(line, delimiter)
    row = dict(zip(names, cells, strict=False))
    unclosed = line.count('"') % 2 or line.count("[") != line.count("]")
    if unclosed or any(cells[len(names) :]) or not needed <= set(row):
        raise malformed(
            "The recording's row is cut short, or does not fit the header.",
            "Send the file as it was exported; a spreadsheet cuts long cells short.",
        )
    return row


def _names(line: str, delimiter: str) -> list[str]:
    return [re.sub(r"[\W_]", "", cell).lower() for cell in _cells(line, delimiter)]


def _cells(line: str, delimiter: str) -> list[str]:
    mark = re.escape(delimiter)
    cell = re.compile(rf' *+("(?:[^"]++|"")*+"|\[[^\]]*+\]|[^{mark}]*+) *+(?:{mark}|$)')
    cells: list[str] = []
    for match in cell.finditer(line):
        cells.append(match[1].strip('" '))
        if match.end() == len(line) or len(cells) == MOST_CELLS:
            break
    return cells
