"""Every table, for Alembic to compare a database with."""

from heartloop.accounts import models as accounts
from heartloop.alerts import models as alerts
from heartloop.db.base import Base
from heartloop.jobs import models as jobs
from heartloop.norms import models as norms
from heartloop.patients import models as patients
from heartloop.recordings import models as recordings

__all__ = ["accounts", "alerts", "jobs", "metadata", "norms", "patients", "recordings"]

metadata = Base.metadata
