"""What the server needs of a queue."""

from typing import Protocol
from uuid import UUID


class JobQueue(Protocol):
    """It may lose or repeat an id: the sweeper mends the first, and claiming the second."""

    def send(self, job_id: UUID) -> None:
        """Never raises for a broker that is down."""

    def backlog(self) -> int | None:
        """How many ids are waiting, or None when the broker cannot be reached."""

    def close(self) -> None: ...
