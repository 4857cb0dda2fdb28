"""Files that never change, each named by its SHA-256."""

import hashlib
import io
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import BinaryIO

ABANDONED_AFTER_S = 24 * 3600


class Shelf(StrEnum):
    ORIGINALS = "originals"
    #: Cleaned leads, as little-endian 32-bit floats in mV. They can be made again.
    TRACES = "traces"
    #: Gzipped JSON. They too can be made again.
    PORTRAITS = "portraits"
    #: The beat model's compact exports, which can be made again.
    MODELS = "models"


@dataclass(frozen=True)
class StagedFile:
    path: Path
    sha256: str
    size_bytes: int


class FileStore:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._staging = root / "staging"
        root.mkdir(parents=True, exist_ok=True, mode=0o700)
        self._staging.mkdir(exist_ok=True)

    def path(self, shelf: Shelf, sha256: str) -> Path:
        return self._root / shelf / sha256[:2] / sha256

    def read(self, shelf: Shelf, sha256: str) -> bytes:
        return self.path(shelf, sha256).read_bytes()

    def stage(self, content: BinaryIO) -> AbstractContextManager[StagedFile]:
        """A copy to inspect. It is gone at the end of the block, unless it was kept."""
        return self.stage_written(partial(shutil.copyfileobj, content))

    @contextmanager
    def stage_written(self, write: Callable[[BinaryIO], object]) -> Iterator[StagedFile]:
        with tempfile.TemporaryDirectory(dir=self._staging) as folder:
            path = Path(folder) / "upload"
            with path.open("w+b") as copy:
                write(copy)
                copy.flush()
                os.fsync(copy.fileno())
                copy.seek(0)
                sha256 = hashlib.file_digest(copy, "sha256").hexdigest()
            yield StagedFile(path, sha256, path.stat().st_size)

    def keep(self, shelf: Shelf, file: StagedFile) -> None:
        """Once this returns, the file survives a power cut."""
        target = self.path(shelf, file.sha256)
        if target.exists():
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        file.path.replace(target)
        target.chmod(0o440)
        for folder in target.parents[:3]:
            _sync_folder(folder)

    def put(self, shelf: Shelf, content: bytes) -> str:
        """Returns the hash to find it by."""
        with self.stage(io.BytesIO(content)) as staged:
            self.keep(shelf, staged)
            return staged.sha256

    def clear_abandoned(self) -> None:
        """Remove what a killed process left half-staged."""
        for folder in self._staging.iterdir():
            with suppress(FileNotFoundError):
                if time.time() - folder.stat().st_mtime > ABANDONED_AFTER_S:
                    shutil.rmtree(folder)


def _sync_folder(folder: Path) -> None:
    if os.name != "posix":
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
