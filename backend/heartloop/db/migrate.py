"""Bringing a database's schema up to date."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from heartloop.db.database import Database

_PACKAGE = Path(__file__).parents[1]
_MIGRATION_LOCK = 0x48_4C_4F_50


class NewerSchema(Exception):
    """A later release has written to this database."""


def config(connection: Connection) -> Config:
    # Inside the package in a wheel, and beside it in a checkout.
    folder = _PACKAGE / "migrations"
    if not folder.is_dir():
        folder = _PACKAGE.parents[1] / "migrations"
    settings = Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(folder).replace("%", "%%"))
    return settings


def upgrade(db: Database) -> None:
    """All or nothing, and one server at a time."""
    with db.engine.begin() as connection:
        if connection.dialect.name == "postgresql":
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        settings = config(connection)
        known = {
            script.revision for script in ScriptDirectory.from_config(settings).walk_revisions()
        }
        current = MigrationContext.configure(connection).get_current_revision()
        if current is not None and current not in known:
            raise NewerSchema(
                f"The database is at schema {current}, from a later release. Upgrade Heartloop."
            )
        command.upgrade(settings, "head")
