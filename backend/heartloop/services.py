"""What a running server holds, and how routes reach it."""

import threading
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request

from heartloop.db.database import Database
from heartloop.files import FileStore
from heartloop.jobs.queue import JobQueue
from heartloop.settings import Settings


@dataclass(frozen=True)
class Services:
    db: Database
    files: FileStore
    queue: JobQueue
    settings: Settings
    #: Set when the server is told to stop, so that open streams end.
    stopping: threading.Event = field(default_factory=threading.Event)


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _database(request: Request) -> Database:
    return (await _services(request)).db


Running = Annotated[Services, Depends(_services)]
Db = Annotated[Database, Depends(_database)]
