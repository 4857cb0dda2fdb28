from typing import Literal

from fastapi import APIRouter
from sqlalchemy import select

from heartloop.kit.fields import Outgoing
from heartloop.services import Db

router = APIRouter(tags=["health"])


class Health(Outgoing):
    status: Literal["ok"]


@router.get("/healthz")
def check_health(db: Db) -> Health:
    """Whether the server is up and reaches its database. It can take uploads without the broker."""
    with db.reading() as session:
        session.execute(select(1))
    return Health(status="ok")
