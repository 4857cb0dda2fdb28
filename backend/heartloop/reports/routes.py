from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Depends, Request, Response

from heartloop import access
from heartloop.accounts.authentication import Anyone
from heartloop.accounts.models import Language
from heartloop.kit.clock import in_utc
from heartloop.kit.downloads import BINARY, attachment
from heartloop.kit.fields import Moment
from heartloop.monitoring import upkeep
from heartloop.recordings import originals
from heartloop.reports.stored import Reporter
from heartloop.services import Running
from heartloop.translation.catalogue import preferred

router = APIRouter(tags=["reports"])

PDF: dict[str, Any] = BINARY | {"responses": {200: {"content": {"application/pdf": {}}}}}


def _language(request: Request, language: Language | None = None) -> str:
    return language or preferred(request.headers.get("Accept-Language", ""))


Worded = Annotated[str, Depends(_language)]


def as_pdf(content: bytes, name: str) -> Response:
    return attachment([content], name, "application/pdf")


@router.get("/recordings/{recording_id}/report", **PDF)
def report_recording(
    recording_id: UUID, caller: Anyone, language: Worded, services: Running
) -> Response:
    """The trace at true scale, the portrait, the measures, variability and the conclusion."""
    with services.db.reading() as session:
        recording = access.recording(session, caller, recording_id)
    patient = upkeep.settled(services.db, caller, recording.patient_id, recording.recorded_at)
    with services.db.reading() as session:
        recording = access.recording(session, caller, recording_id)
        content = Reporter(session, services.files, patient, language).recording(recording)
    return as_pdf(content, originals.nameless(recording, ".pdf"))


@router.get("/examinations/{examination_id}/report", **PDF)
def report_examination(
    examination_id: UUID, caller: Anyone, language: Worded, services: Running
) -> Response:
    """The indices, the stages side by side, and the start of each stage's trace."""
    with services.db.reading() as session:
        examination = access.examination(session, caller, examination_id)
        patient = access.patient(session, caller, examination.patient_id)
        content = Reporter(session, services.files, patient, language).examination(examination)
    return as_pdf(content, f"examination-{examination_id.hex[:8]}.pdf")


@router.get("/patients/{patient_id}/report", **PDF)
def report_period(
    patient_id: UUID,
    start: Moment,
    end: Moment,
    caller: Anyone,
    language: Worded,
    services: Running,
) -> Response:
    """Trends, every recording in a line, and the latest in full. Up to 1,000 recordings."""
    patient = upkeep.settled(services.db, caller, patient_id)
    first, last = (in_utc(one, patient.time_zone) for one in (start, end))
    with services.db.reading() as session:
        content = Reporter(session, services.files, patient, language).period(first, last)
    return as_pdf(content, f"period-{patient_id.hex[:8]}.pdf")
