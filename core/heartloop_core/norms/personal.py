"""Fainzilberg's personal norm: five zones about the mean of a person's earlier values.

Departures: no zone is given until the norm rests on enough recordings from several days, and the
SD has a floor, since a few near-equal values would make any ordinary change look marked. For a
noisy value the floor rises to that value's own standard error, for the same reason.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

LEAST_RECORDINGS = 7
LEAST_DAYS = 3
MODERATE_SDS = 0.5
MARKED_SDS = 1.5
#: About one healthy person's own scatter of βT between recordings.
T_SYMMETRY_LEAST_SD = 0.03


class Zone(StrEnum):
    LEARNING = "learning"
    MARKED_WORSENING = "marked_worsening"
    MODERATE_WORSENING = "moderate_worsening"
    NORM = "norm"
    MODERATE_IMPROVEMENT = "moderate_improvement"
    MARKED_IMPROVEMENT = "marked_improvement"


@dataclass(frozen=True)
class Band:
    """What is usual for one person, in a measure for which higher is worse."""

    mean: float
    sd: float

    @property
    def borders(self) -> tuple[float, float, float, float]:
        """The four borders between the five zones, rising."""
        moderate, marked = MODERATE_SDS * self.sd, MARKED_SDS * self.sd
        return self.mean - marked, self.mean - moderate, self.mean + moderate, self.mean + marked

    def zone(self, value: float) -> Zone:
        """A value on a border belongs to the zone nearer the norm."""
        lowest, low, high, highest = self.borders
        if value > high:
            return Zone.MARKED_WORSENING if value > highest else Zone.MODERATE_WORSENING
        if value < low:
            return Zone.MARKED_IMPROVEMENT if value < lowest else Zone.MODERATE_IMPROVEMENT
        return Zone.NORM


@dataclass(frozen=True)
class Norm:
    """What a run of comparable recordings has taught. There is no band while it is learning."""

    recordings: int = 0
    days: int = 0
    band: Band | None = None

    def zone(self, value: float) -> Zone:
        return self.band.zone(value) if self.band else Zone.LEARNING

    def allowing_for(self, standard_error: float) -> "Norm":
        """The norm by which to judge a value that is known only this well."""
        if self.band is None or standard_error <= self.band.sd:
            return self
        return replace(self, band=Band(self.band.mean, standard_error))


def running_norms(values: Iterable[tuple[date, float]], *, least_sd: float) -> list[Norm]:
    """The norm in force before each value, and last the norm after them all.

    The values come in order of recording, each with the person's own calendar day.
    """
    norms = [Norm()]
    days: set[date] = set()
    mean = squares = 0.0
    for count, (day, value) in enumerate(values, start=1):
        if not math.isfinite(value):
            raise ValueError(f"value {count} is {value}; a norm takes finite numbers only")
        days.add(day)
        step = value - mean  # Welford's update.
        mean += step / count
        squares += step * (value - mean)
        band = None
        if count >= LEAST_RECORDINGS and len(days) >= LEAST_DAYS:
            band = Band(mean, max(math.sqrt(squares / (count - 1)), least_sd))
        norms.append(Norm(count, len(days), band))
    return norms
