"""The beats of a whole recording, in order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heartloop_core.arrays import Bools, Floats, any_between
from heartloop_core.beats.classes import Labels
from heartloop_core.stretch import Stretch


@dataclass(frozen=True, eq=False)
class BeatSeries:
    times_s: Floats
    labels: Labels
    #: The interval that ends at each beat; NaN where a spoiled stretch could hide a beat in it.
    rr_ms: Floats
    in_fibrillation: Bools

    def where(self, chosen: Bools) -> "BeatSeries":
        return BeatSeries(
            self.times_s[chosen],
            self.labels[chosen],
            self.rr_ms[chosen],
            self.in_fibrillation[chosen],
        )

    def sound(self) -> "BeatSeries":
        """The beats that end an interval that can be trusted."""
        return self.where(np.isfinite(self.rr_ms))

    def rate_bpm(self) -> float:
        return float(60_000 / np.nanmean(self.rr_ms))


def within(times_s: Floats, spans_s: Floats) -> Bools:
    """Whether each time lies in one of the spans, which are in order and do not overlap."""
    return np.equal(np.searchsorted(spans_s.ravel(), times_s, "right") % 2, 1)


def join(stretches: Sequence[Stretch], fibrillation_s: Floats) -> BeatSeries:
    parts = []
    for stretch in stretches:
        positions = stretch.positions
        rr_ms = np.full(len(positions), np.nan)
        broken = any_between(stretch.spoilage > 0, positions[:-1], positions[1:])
        rr_ms[1:] = np.where(broken, np.nan, 1000 * np.diff(stretch.times_s))
        own = stretch.own_beats
        parts.append((stretch.times_s[own], stretch.labels[own], rr_ms[own]))
    times_s, labels, rr_ms = map(np.concatenate, zip(*parts, strict=True))
    return BeatSeries(times_s, labels, rr_ms, within(times_s, fibrillation_s))
