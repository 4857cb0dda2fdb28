from typing import Literal
from uuid import UUID

from fastapi import APIRouter

from heartloop import access
from heartloop.accounts.authentication import StaffOrKey
from heartloop.alerts import service, views
from heartloop.alerts.models import Alert
from heartloop.alerts.schemas import AlertPage, AlertResolve, AlertSummary
from heartloop.kit.paging import Paging, fetch_page
from heartloop.patients import service as patients
from heartloop.patients import worklist
from heartloop.services import Db

router = APIRouter(tags=["alerts"])


@router.get("/alerts")
def list_alerts(
    caller: StaffOrKey,
    page: Paging,
    db: Db,
    patient_id: UUID | None = None,
    status: Literal["open", "resolved", "all"] = "open",
) -> AlertPage:
    """The clinic's alerts, or one patient's, newest first."""
    query = access.alerts(caller)
    if status != "all":
        is_open = Alert.resolved_at.is_(None)
        query = query.where(is_open if status == "open" else ~is_open)
    with db.reading() as session:
        if patient_id is not None:
            # An empty list for a mistyped id would read as "all is well".
            query = query.where(Alert.patient_id == access.patient(session, caller, patient_id).id)
        alerts, cursor = fetch_page(session, query, page, Alert.created_at, Alert.id)
        return AlertPage(items=views.summarise(session, alerts), next_cursor=cursor)


@router.post("/alerts/{alert_id}/resolve")
def resolve_alert(
    alert_id: UUID, caller: StaffOrKey, db: Db, form: AlertResolve | None = None
) -> AlertSummary:
    """Close an alert. The next red light opens a new one."""
    with db.writing() as session:
        alert = access.alert(session, caller, alert_id)
        patient = patients.lock(session, alert.patient_id)
        session.refresh(alert)
        service.resolve(alert, caller, form.note if form else None)
        worklist.refresh(session, patient)
        return views.summarise(session, [alert])[0]
