"""What a running server holds, and how routes reach it."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from heartloop.db.database import Database
from heartloop.files import FileStore
from heartloop.jobs.queue import JobQueue


@dataclass(frozen=True)
class Services:
    db: Database
    files: FileStore
    queue: JobQueue


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _database(request: Request) -> Database:
    return (await _services(request)).db


Running = Annotated[Services, Depends(_services)]
Db = Annotated[Database, Depends(_database)]
