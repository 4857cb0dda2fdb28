"""Raising and resolving alerts. The caller holds the patient's lock."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from heartloop.accounts.caller import Caller
from heartloop.alerts.models import Alert, AlertEvidence, AlertKind, AlertReason
from heartloop.kit.clock import now
from heartloop.kit.problems import Conflict
from heartloop.recordings.models import NEWEST_FIRST, Recording, Result
from heartloop_core.codes import Light

_EVIDENCE = ("t_symmetry", "t_amplitude_mv", "heart_rate_bpm")


def raise_for(session: Session, recording: Recording, result: Result) -> None:
    """A red light opens an alert, or joins the one that is open."""
    if result.population_light is not Light.RED:
        return
    alert = session.scalar(
        select(Alert).where(
            Alert.patient_id == recording.patient_id,
            Alert.kind == AlertKind.RED_LIGHT,
            Alert.resolved_at.is_(None),
        )
    )
    if alert is None:
        alert = Alert(patient_id=recording.patient_id, kind=AlertKind.RED_LIGHT)
        _describe(alert, result)
        session.add(alert)
        session.flush()
    session.add(AlertEvidence(alert_id=alert.id, recording_id=recording.id))
    latest = session.scalars(
        select(Result)
        .join(Recording)
        .join(AlertEvidence)
        .where(AlertEvidence.alert_id == alert.id)
        .order_by(*NEWEST_FIRST)
        .limit(1)
    ).one()
    _describe(alert, latest)


def _describe(alert: Alert, result: Result) -> None:
    alert.recording_id = result.recording_id
    alert.reason = AlertReason(result.light_reason)
    values = {name: result.measures.get(name) for name in _EVIDENCE}
    alert.numbers = {name: value for name, value in values.items() if value is not None}


def resolve(alert: Alert, caller: Caller, note: str | None) -> None:
    if alert.resolved_at is not None:
        # Answering "done" would drop this caller's note without a word.
        raise Conflict("already_resolved", "This alert has already been resolved.")
    alert.resolved_at = now()
    alert.resolved_by_user_id, alert.resolved_by_key_id = caller.user_id, caller.api_key_id
    alert.note = note or None
