from uuid import UUID

from fastapi import APIRouter

from heartloop import access
from heartloop.accounts.authentication import Anyone
from heartloop.kit.clock import in_utc
from heartloop.kit.fields import Moment
from heartloop.norms.models import NormedMeasure
from heartloop.norms.schemas import Trend
from heartloop.norms.trend import trend
from heartloop.services import Db

router = APIRouter(tags=["patients"])


@router.get("/patients/{patient_id}/trends/{measure}")
def get_trend(
    patient_id: UUID, measure: NormedMeasure, caller: Anyone, db: Db, since: Moment | None = None
) -> Trend:
    """A measure over time, each point with its zone and the personal band then in force."""
    with db.reading() as session:
        patient = access.patient(session, caller, patient_id)
        return trend(session, patient, measure, in_utc(since, patient.time_zone) if since else None)
