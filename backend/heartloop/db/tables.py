"""Every table, for Alembic to compare a database with."""

from heartloop.accounts import models as accounts
from heartloop.alerts import models as alerts
from heartloop.answers import models as answers
from heartloop.audit import models as audit
from heartloop.beat_edits import models as beat_edits
from heartloop.care import models as care
from heartloop.cohorts import models as cohorts
from heartloop.db.base import Base
from heartloop.events import models as events
from heartloop.examinations import models as examinations
from heartloop.idempotency import models as idempotency
from heartloop.imports import models as imports
from heartloop.jobs import models as jobs
from heartloop.links import models as links
from heartloop.mail import models as mail
from heartloop.monitoring import models as monitoring
from heartloop.norms import models as norms
from heartloop.patients import models as patients
from heartloop.recordings import models as recordings
from heartloop.reviews import models as reviews
from heartloop.sharing import models as sharing
from heartloop.storage import models as storage
from heartloop.studies import models as studies
from heartloop.variability import models as variability
from heartloop.webhooks import models as webhooks

__all__ = [
    "accounts",
    "alerts",
    "answers",
    "audit",
    "beat_edits",
    "care",
    "cohorts",
    "events",
    "examinations",
    "idempotency",
    "imports",
    "jobs",
    "links",
    "mail",
    "metadata",
    "monitoring",
    "norms",
    "patients",
    "recordings",
    "reviews",
    "sharing",
    "storage",
    "studies",
    "variability",
    "webhooks",
]

metadata = Base.metadata
