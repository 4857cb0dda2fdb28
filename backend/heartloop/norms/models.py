from enum import StrEnum
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from heartloop.db.base import Base
from heartloop_core.norms.personal import Band, Norm, Zone


class NormedMeasure(StrEnum):
    T_SYMMETRY = "t_symmetry"


class NoZoneReason(StrEnum):
    """Why a recording is not compared with the patient's others."""

    UNREADABLE = "unreadable"
    NOT_SINUS = "not_sinus"
    T_NOT_UPRIGHT = "t_not_upright"
    NOT_MEASURED = "not_measured"


class NormPoint(Base):
    """One measure of one recording, against the norm from the comparable recordings before it."""

    __tablename__ = "norm_points"

    recording_id: Mapped[UUID] = mapped_column(ForeignKey("recordings.id"), primary_key=True)
    measure: Mapped[NormedMeasure] = mapped_column(primary_key=True)
    value: Mapped[float | None]
    no_zone_reason: Mapped[NoZoneReason | None]
    zone: Mapped[Zone | None]
    earlier_recordings: Mapped[int] = mapped_column(default=0)
    earlier_days: Mapped[int] = mapped_column(default=0)
    mean: Mapped[float | None]
    sd: Mapped[float | None]

    @property
    def norm(self) -> Norm:
        band = None if self.mean is None or self.sd is None else Band(self.mean, self.sd)
        return Norm(self.earlier_recordings, self.earlier_days, band)

    @property
    def comparable_value(self) -> float | None:
        return None if self.no_zone_reason else self.value
