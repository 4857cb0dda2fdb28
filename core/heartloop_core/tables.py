"""A recording hour by hour, and beat by beat."""

from collections.abc import Sequence

import numpy as np

from heartloop_core.arrays import Floats
from heartloop_core.catalogue import MEASURES
from heartloop_core.codes import Withheld
from heartloop_core.morphology import Morphology, prevailing
from heartloop_core.readings import Readings, published
from heartloop_core.result import Hour
from heartloop_core.rhythm.measures import measure_rhythm
from heartloop_core.rhythm.series import BeatSeries
from heartloop_core.stretch import STRETCH_S, Stretch
from heartloop_core.waves.per_beat import SPANS_MS, limits_by_beat

STRETCHES_AN_HOUR = 3600 // STRETCH_S
Measured = Sequence[tuple[Stretch, Morphology | None]]


def by_hour(measured: Measured, series: BeatSeries) -> tuple[Hour, ...]:
    """Counted from the start of the recording; none for a recording of an hour or less."""
    if len(measured) <= STRETCHES_AN_HOUR:
        return ()
    hours = []
    for first in range(0, len(measured), STRETCHES_AN_HOUR):
        hour = measured[first : first + STRETCHES_AN_HOUR]
        start_s, end_s = float(first * STRETCH_S), float(hour[-1][0].epochs_s[-1, 1])
        beats = series.where((series.times_s >= start_s) & (series.times_s < end_s))
        shapes = [shape for _, shape in hour if shape]
        readings: Readings = dict.fromkeys(MEASURES, Withheld.UNREADABLE)
        shape = prevailing(shapes) if shapes else None
        if shape:
            readings = shape.readings | measure_rhythm(beats)
        measures, withheld = published(readings)
        usable = np.concatenate([stretch.spoilage[stretch.own] == 0 for stretch, _ in hour])
        hours.append(
            Hour(
                start_s=start_s,
                end_s=round(end_s, 3),
                usable_share=round(float(usable.mean()), 3),
                beats=len(beats.times_s),
                t_shape=shape.t_shape if shape else None,
                measures=measures,
                withheld=withheld,
            )
        )
    return tuple(hours)


def by_beat(measured: Measured, series: BeatSeries) -> dict[str, Floats]:
    """Columns with a value for each beat, NaN where it has none."""
    names = ("reference_distance", "atypical", *SPANS_MS)
    parts = []
    for stretch, shape in measured:
        columns = {name: np.full(len(stretch.positions), np.nan) for name in names}
        if shape:
            bundle = shape.bundle
            columns["reference_distance"][bundle.beats] = bundle.distances
            columns["atypical"][bundle.beats] = bundle.atypical
            # Only a beat like the average can take its limits from the average.
            like = (stretch.labels[bundle.beats] == "N") & ~bundle.atypical
            for name, moments_ms in limits_by_beat(bundle.smoothed_mv[like], shape.waves).items():
                columns[name][bundle.beats[like]] = moments_ms
        parts.append({name: values[stretch.own_beats] for name, values in columns.items()})
    return {"time_s": series.times_s, "rr_ms": series.rr_ms} | {
        name: np.concatenate([part[name] for part in parts]) for name in names
    }
