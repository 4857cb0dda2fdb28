from datetime import datetime
from typing import Self
from uuid import UUID

from heartloop.kit.fields import Outgoing
from heartloop.norms.models import NormedMeasure, NoZoneReason
from heartloop_core.codes import Light
from heartloop_core.norms.personal import LEAST_DAYS, LEAST_RECORDINGS, Norm, Zone


class PersonalBand(Outgoing):
    mean: float
    sd: float
    borders: list[float]
    """The four borders between the five zones, rising. Higher is worse."""


class PersonalNorm(Outgoing):
    recordings: int
    """How many comparable recordings it rests on."""
    days: int
    """On how many different days they were made."""
    least_recordings: int
    least_days: int
    band: PersonalBand | None
    """Null while the norm is learning, that is until both least counts are reached."""

    @classmethod
    def of(cls, norm: Norm) -> Self:
        return cls(
            recordings=norm.recordings,
            days=norm.days,
            least_recordings=LEAST_RECORDINGS,
            least_days=LEAST_DAYS,
            band=PersonalBand.model_validate(norm.band) if norm.band else None,
        )


class TrendPoint(Outgoing):
    recording_id: UUID
    recorded_at: datetime
    value: float | None
    zone: Zone | None
    no_zone_reason: NoZoneReason | None
    population_light: Light | None
    band: PersonalBand | None
    """The band in force at that time."""


class TrendSeries(Outgoing):
    """The recordings of one lead from one kind of device, which share a norm."""

    format: str
    lead: str
    points: list[TrendPoint]
    """Oldest first."""
    norm: PersonalNorm
    """What the next recording will be compared with."""


class Trend(Outgoing):
    measure: NormedMeasure
    series: list[TrendSeries]
    """The one used last comes first."""
