"""Files that people send but that have no reader, so that the refusal can say what they are."""

import re

from heartloop_core.formats.files import InputFile

_NO_READER = "This is {}, which cannot be read."
_PICTURE = "This is a picture. Send the recorder's own data file, not a photograph or a scan."

_BY_BYTES = {
    rb"%PDF-": "This is a PDF. Send the recorder's data file instead: for an Apple Watch, the "
    "CSV file in the electrocardiograms folder of a Health export.",
    rb"PK\x03\x04": "This is a zip archive or a spreadsheet workbook. Unpack the archive and "
    "send the ECG file inside it, or save the sheet as CSV.",
    rb"\xd0\xcf\x11\xe0": "This is an Office document. Save the sheet as CSV.",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "This is a compressed file. Unpack it first.",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|RIFF.{4}WEBP|.{4}ftyp(hei|mif|avif)": _PICTURE,
    rb"ALIVE\0": _NO_READER.format("a Kardia ATC file"),
    rb"\xffBIOSEMI": _NO_READER.format("a BDF file"),
    rb"ISHNE1": _NO_READER.format("an ISHNE Holter file"),
    rb".{128}DICM": _NO_READER.format("a DICOM file"),
    rb".{16}SCPECG": _NO_READER.format("an SCP-ECG file"),
    rb".{8}\.FIT": _NO_READER.format("a Garmin FIT file"),
}
_BY_TEXT = {
    r"<.*<HealthData": "This is the index of an Apple Health export. Send a CSV file from the "
    "electrocardiograms folder beside it.",
    r"<[?!A-Za-z]": _NO_READER.format("an XML or HTML document"),
    r'\{\s*"|\[\s*[-\d{\["]': _NO_READER.format("a JSON document"),
    r"\[Params\]": _NO_READER.format("a Polar HRM file"),
    r"# OpenSignals": _NO_READER.format("an OpenSignals file in converter counts"),
    r"F-0-01,": _NO_READER.format("a Viatom file"),
    r"date,type,[^\n]*wearposition": _NO_READER.format("a Withings export"),
    r"([^\n]*\n)?Timestamp,Sample\n": _NO_READER.format("a Movesense file in converter counts"),
}


def describe(file: InputFile) -> str | None:
    """A sentence or two on what the file is and what to send instead, if that is known."""
    for mark, description in _BY_BYTES.items():
        if re.match(mark, file.head, re.DOTALL):
            return description
    if file.head_lines is None:
        return (
            "The file holds binary data in no known format. If it is the signal file of a WFDB "
            "record, name the record's .hea file instead."
        )
    opening = "\n".join(file.head_lines[:300]).lstrip()
    for pattern, description in _BY_TEXT.items():
        if re.match(pattern, opening, re.DOTALL):
            return description
    return None
