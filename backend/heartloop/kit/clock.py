"""Time. Everything stored is in UTC."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import tzlocal


def now() -> datetime:
    return datetime.now(UTC)


def in_utc(moment: datetime, time_zone: str) -> datetime:
    """A moment that names no offset is taken as clock time in `time_zone`."""
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=ZoneInfo(time_zone))
    return moment.astimezone(UTC)


def local_time_zone() -> str:
    """This computer's, or UTC when it has none by name."""
    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"
