"""The recordings that a file holds: itself, its rows, or the members of a zip."""

import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import BinaryIO

from heartloop_core.errors import ReadError, malformed, no_ecg
from heartloop_core.formats import limits, registry, wfdb_record, workbook, zips
from heartloop_core.formats.files import InputFile
from heartloop_core.formats.phones import apple_csv, apple_health, fitbit, withings

#: What operating systems add to a zip unasked.
_LITTER = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)")
#: An export's ECG files are found by their content; by these names, damaged ones are noticed too.
_ECG_NAMES = re.compile(r"(^|/)(electrocardiograms/[^/]+|ecg_[^/]+|afib_ecg_reading[^/]+)\.csv$")
_EXPORT_FOLDERS = re.compile(r"(^|/)(apple_health_export|Takeout)/")


@dataclass(frozen=True)
class Part:
    """One recording's file, or why it cannot be opened."""

    #: None when the part is the whole file.
    name: str | None
    content: InputFile | ReadError
    #: The other files of a WFDB record, by their names.
    companions: Mapping[str, InputFile] = field(default_factory=dict)

    def save(self, stream: BinaryIO) -> None:
        if isinstance(self.content, ReadError):
            raise self.content
        if self.companions:
            zips.write({**self.companions, self.content.name: self.content}, stream)
        else:
            with self.content.open() as source:
                shutil.copyfileobj(source, stream)


@dataclass(frozen=True)
class Contents:
    count: int
    parts: Iterator[Part]


@contextmanager
def of(file: InputFile) -> Iterator[Contents]:
    """The parts are counted first, so that too many are refused before any is read."""
    if not zips.recognises(file) or workbook.recognises(file):
        yield Contents(_count(_split(None, file)), _split(None, file))
        return
    with zips.opened(file) as archive:
        names = _chosen(archive)
        limits.check_recordings(len(names))
        yield Contents(_count(_members(archive, names)), _members(archive, names))


def _count(parts: Iterator[Part]) -> int:
    count = sum(1 for _ in islice(parts, limits.MAX_RECORDINGS + 1))
    limits.check_recordings(count)
    return count


def _members(archive: zips.Archive, names: list[str]) -> Iterator[Part]:
    for name in names:
        try:
            file = archive.file(name)
        except ReadError as error:
            yield Part(name, error)
        else:
            yield from _split(name, file)


def _split(name: str | None, file: InputFile) -> Iterator[Part]:
    try:
        if file.neighbour and wfdb_record.recognises(file):
            others = wfdb_record.companions(file, file.neighbour)
            yield Part(name, file, _present(file, others))
            return
        rows = registry.split(file)
        first = list(islice(rows, 2))
        if len(first) < 2:
            yield Part(name, file)
            return
        for number, row in enumerate(chain(first, rows), 1):
            yield Part(f"{name}#{number}" if name else f"#{number}", row)
    except ReadError as error:
        yield Part(name, error)


def _present(header: InputFile, names: list[str]) -> dict[str, InputFile]:
    """A file may be missing without harm, if the lead that is read is in another."""
    found = {}
    for name in names:
        with suppress(ReadError):
            if header.neighbour:
                found[name] = header.neighbour(name)
    return found


def _chosen(archive: zips.Archive) -> list[str]:
    """The members to read. In a health app's export, all but the ECGs is passed over unseen."""
    names = [name for name in archive.members if not _LITTER.search(name)]
    ecgs, passed_over, records = [], set(), set()
    is_export = is_apple = False
    for name in names:
        with suppress(ReadError):  # It is reported when the member is read.
            file = archive.glimpse(name)
            if apple_health.recognises(file):
                is_export = is_apple = True
            elif withings.recognises(file) or fitbit.recognises_csv(file):
                is_export = True
                ecgs.append(name)
            elif apple_csv.recognises(file):
                ecgs.append(name)
            elif wfdb_record.recognises(file):
                records.add(name.rpartition(".")[0])
                whole = archive.file(name)
                others = wfdb_record.companions(whole, whole.neighbour) if whole.neighbour else []
                passed_over |= {zips.folder(name) + other for other in others} - {name}
            elif "<gpx" in file.opening[:1000]:
                passed_over.add(name)
    if is_export or any(map(_EXPORT_FOLDERS.search, names)):
        # Folder names may be translated, so a damaged ECG is also known by the company it keeps.
        folders = set(map(zips.folder, ecgs)) if is_apple else set()
        found = set(ecgs)
        names = [
            name
            for name in names
            if name in found
            or _ECG_NAMES.search(name)
            or (zips.folder(name) in folders and name.lower().endswith(".csv"))
        ]
        if not names:
            raise no_ecg(
                "This health export holds no ECG. Record one with the watch's ECG app, let it "
                "reach the phone, and export again."
            )
        return names
    names = [one for one in names if one not in passed_over and not _annotates(one, records)]
    if not names:
        raise malformed(
            "The zip holds no recordings.", "Put the ECG files in it, and send it again."
        )
    return names


def _annotates(name: str, records: set[str]) -> bool:
    """Whether it goes with a WFDB record, as 100.atr does with 100.hea."""
    stem, _, ending = name.rpartition(".")
    return stem in records and ending.lower() not in ("hea", "csv", "edf", "xml", "dcm", "scp")
