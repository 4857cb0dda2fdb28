"""What a running server holds, and how routes reach it."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request

from heartloop.accounts.rates import RateLimit
from heartloop.audit.service import Auditor
from heartloop.db.database import Database
from heartloop.jobs.models import Ticket
from heartloop.jobs.queue import JobQueue
from heartloop.settings import Settings
from heartloop.storage.files import FileStore


@dataclass(frozen=True)
class Services:
    db: Database
    files: FileStore
    queue: JobQueue
    settings: Settings
    rate_limit: RateLimit
    auditor: Auditor = field(default_factory=Auditor)
    #: Set when the server is told to stop, so that open streams end.
    stopping: threading.Event = field(default_factory=threading.Event)

    def send(self, tickets: Iterable[Ticket]) -> None:
        for ticket in tickets:
            self.queue.send(ticket)


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _database(request: Request) -> Database:
    return (await _services(request)).db


Running = Annotated[Services, Depends(_services)]
Db = Annotated[Database, Depends(_database)]
