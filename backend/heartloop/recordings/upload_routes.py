"""The ways in. FastAPI reads a declared body before any dependency runs, so a stranger could make
the server take in 512 MB. Read by hand here, a body waits until the caller has been let in.
"""

import io
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, BackgroundTasks, Depends, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError

from heartloop import access
from heartloop.accounts.authentication import Anyone
from heartloop.patients.models import Patient
from heartloop.recordings import upload
from heartloop.recordings.schemas import Samples, Uploaded, UploadForm, UploadOptions
from heartloop.services import Db, Running, Services

router = APIRouter(tags=["recordings"])

#: Each is held open while the request lasts. More go in a zip.
MAX_FILE_PARTS = 100


def _documented(media_type: str, body: type[BaseModel]) -> dict[str, Any]:
    schema = body.model_json_schema(ref_template="#/components/schemas/{model}")
    # Its enums are among the document's schemas already, since responses use them too.
    schema.pop("$defs", None)
    return {
        "status_code": 202,
        "responses": {200: {"model": Uploaded, "description": "All of it was sent before."}},
        "openapi_extra": {
            "requestBody": {"required": True, "content": {media_type: {"schema": schema}}}
        },
    }


def _visible_patient(patient_id: UUID, caller: Anyone, db: Db) -> Patient:
    with db.reading() as session:
        return access.patient(session, caller, patient_id)


VisiblePatient = Annotated[Patient, Depends(_visible_patient)]


@contextmanager
def _validating() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise RequestValidationError(
            [{**item, "loc": ("body", *item["loc"])} for item in error.errors()]
        ) from None


async def _form(request: Request, _: VisiblePatient) -> AsyncIterator[UploadForm]:
    async with request.form(max_files=MAX_FILE_PARTS, max_fields=40) as fields:
        given: dict[str, object] = {k: v for k, v in fields.items() if v != ""}
        if "file" in given:
            given["file"] = fields.getlist("file")
        if "symptoms" in given:
            lists = (str(text).split(",") for text in fields.getlist("symptoms"))
            given["symptoms"] = [name.strip() for names in lists for name in names if name.strip()]
        with _validating():
            form = UploadForm.model_validate(given)
        yield form


async def _body(request: Request, _: VisiblePatient) -> bytes:
    return await request.body()


@router.post("/patients/{patient_id}/recordings", **_documented("multipart/form-data", UploadForm))
def upload_recording(
    patient: VisiblePatient,
    form: Annotated[UploadForm, Depends(_form)],
    services: Running,
    response: Response,
    after_response: BackgroundTasks,
) -> Uploaded:
    """Send a recorder's file, or an archive of them. Formats are found from the content."""
    db, files = services.db, services.files
    parts = [(part.filename or "", part.file) for part in form.file]
    if len(parts) > 1:
        accepted = upload.accept_together(db, files, patient, parts, form)
    else:
        ((name, content),) = parts
        accepted = upload.accept(db, files, patient, content, name, form)
    return _answer(accepted, services, response, after_response)


@router.post("/patients/{patient_id}/samples", **_documented("application/json", Samples))
def upload_samples(
    patient: VisiblePatient,
    body: Annotated[bytes, Depends(_body)],
    services: Running,
    response: Response,
    after_response: BackgroundTasks,
) -> Uploaded:
    """Send one lead's samples, or RR intervals, as JSON. The body is kept as the original."""
    with _validating():
        Samples.model_validate_json(body)
    accepted = upload.accept(
        services.db, services.files, patient, io.BytesIO(body), "samples.json", UploadOptions()
    )
    return _answer(accepted, services, response, after_response)


def _answer(
    accepted: upload.Accepted, services: Services, response: Response, later: BackgroundTasks
) -> Uploaded:
    for ticket in accepted.tickets:
        later.add_task(services.queue.send, ticket)
    if not accepted.is_new:
        response.status_code = 200
    return accepted.recording
