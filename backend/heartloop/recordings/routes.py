from collections.abc import AsyncIterator
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, BackgroundTasks, Depends, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from pydantic import ValidationError

from heartloop import access
from heartloop.accounts.authentication import Anyone
from heartloop.files import Shelf
from heartloop.kit.paging import Paging, fetch_page
from heartloop.kit.problems import Conflict
from heartloop.monitoring import upkeep
from heartloop.norms.usual_beat import usual_beat
from heartloop.patients.models import Patient
from heartloop.recordings import portraits, traces, upload, views
from heartloop.recordings.models import Recording, Result
from heartloop.recordings.schemas import (
    Portraits,
    RecordingDetail,
    RecordingPage,
    RecordingSummary,
    TraceWindow,
    UploadForm,
)
from heartloop.services import Db, Running

router = APIRouter(tags=["recordings"])

MAX_WINDOW_S = 60
# The form's enums are among the document's schemas already, since responses use them too.
_FORM_SCHEMA = UploadForm.model_json_schema(ref_template="#/components/schemas/{model}")
del _FORM_SCHEMA["$defs"]


def _visible_patient(patient_id: UUID, caller: Anyone, db: Db) -> Patient:
    with db.reading() as session:
        return access.patient(session, caller, patient_id)


VisiblePatient = Annotated[Patient, Depends(_visible_patient)]


async def _form(request: Request, _: VisiblePatient) -> AsyncIterator[UploadForm]:
    # FastAPI reads a declared body before any dependency runs, so a stranger could make the
    # server take in 512 MB. Read here, it waits until the caller has been let in.
    async with request.form(max_files=1, max_fields=40) as fields:
        given: dict[str, object] = {k: v for k, v in fields.items() if v != ""}
        if "symptoms" in given:
            lists = (str(text).split(",") for text in fields.getlist("symptoms"))
            given["symptoms"] = [name.strip() for names in lists for name in names if name.strip()]
        try:
            form = UploadForm.model_validate(given)
        except ValidationError as error:
            raise RequestValidationError(
                [{**item, "loc": ("body", *item["loc"])} for item in error.errors()]
            ) from None
        yield form


@router.post(
    "/patients/{patient_id}/recordings",
    status_code=202,
    responses={200: {"model": RecordingSummary, "description": "The same file was sent before."}},
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {"multipart/form-data": {"schema": _FORM_SCHEMA}},
        }
    },
)
def upload_recording(
    patient: VisiblePatient,
    form: Annotated[UploadForm, Depends(_form)],
    services: Running,
    response: Response,
    after_response: BackgroundTasks,
) -> RecordingSummary:
    """Send a recorder's file for analysis. Its format is found from its content."""
    accepted = upload.accept(
        services.db, services.files, patient, form.file.file, form.file.filename or "", form
    )
    if accepted.job_id:
        after_response.add_task(services.queue.send, accepted.job_id)
    if not accepted.is_new:
        response.status_code = 200
    return accepted.recording


@router.get("/patients/{patient_id}/recordings")
def list_recordings(patient_id: UUID, caller: Anyone, page: Paging, db: Db) -> RecordingPage:
    """The patient's recordings, latest first."""
    patient = upkeep.settled(db, caller, patient_id)
    query = access.recordings(caller).where(Recording.patient_id == patient.id)
    with db.reading() as session:
        recordings, cursor = fetch_page(session, query, page, Recording.recorded_at, Recording.id)
        return RecordingPage(items=list(map(views.summary, recordings)), next_cursor=cursor)


@router.get("/recordings/{recording_id}")
def get_recording(recording_id: UUID, caller: Anyone, db: Db) -> RecordingDetail:
    """A recording, and its analysis once `status` is `done`."""
    with db.reading() as session:
        recording = access.recording(session, caller, recording_id)
    upkeep.settled(db, caller, recording.patient_id, recording.recorded_at)
    with db.reading() as session:
        return views.detail(session, caller, recording_id)


@router.get("/recordings/{recording_id}/portrait")
def get_portrait(recording_id: UUID, caller: Anyone, services: Running) -> Portraits:
    """The phase portrait and averaged beat, with the patient's usual beat to draw under them."""
    with services.db.reading() as session:
        recording = access.recording(session, caller, recording_id)
        sha256 = _result(recording).portrait_sha256
        usual = usual_beat(session, recording)
    portrait = portraits.load(services.files, sha256) if sha256 else None
    return Portraits(portrait=portrait, usual=usual)


@router.get("/recordings/{recording_id}/trace")
def get_trace(
    recording_id: UUID,
    caller: Anyone,
    services: Running,
    start_s: Annotated[float, Query(ge=0, allow_inf_nan=False)] = 0,
    duration_s: Annotated[float, Query(gt=0, le=MAX_WINDOW_S)] = 30,
) -> TraceWindow:
    """A window of the cleaned lead, cut short where the recording ends."""
    with services.db.reading() as session:
        result = _result(access.recording(session, caller, recording_id))
    return traces.window(services.files, result, start_s, duration_s)


@router.get(
    "/recordings/{recording_id}/original",
    response_class=FileResponse,
    responses={200: {"content": {"application/octet-stream": {}}}},
)
def download_original(recording_id: UUID, caller: Anyone, services: Running) -> FileResponse:
    """The file, byte for byte as it was uploaded."""
    with services.db.reading() as session:
        recording = access.recording(session, caller, recording_id)
    return FileResponse(
        services.files.path(Shelf.ORIGINALS, recording.sha256),
        media_type="application/octet-stream",
        filename=recording.file_name,
    )


def _result(recording: Recording) -> Result:
    if recording.result is None:
        raise Conflict("not_analysed", f"There is no result: the status is {recording.job.status}.")
    return recording.result
