"""The second pass over a stretch: its averaged beat, and all that is measured on it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heartloop_core.codes import TShape, Withheld
from heartloop_core.phase_plane import measures as phase_measures
from heartloop_core.phase_plane.bundle import Bundle
from heartloop_core.readings import Readings, apart, pooled, with_enough_data
from heartloop_core.waves import measures as wave_measures
from heartloop_core.waves.delineation import Waves, delineate

#: The stretch that stands for a long recording is nearest the median in these, by these units.
_TYPICAL_BY = {"t_symmetry": 0.05, "t_amplitude_mv": 0.03, "qrs_ms": 10.0, "qt_ms": 15.0}


@dataclass(frozen=True, eq=False)
class Morphology:
    bundle: Bundle
    waves: Waves
    readings: Readings

    @property
    def t_shape(self) -> TShape | None:
        return self.waves.t.shape if self.waves.t else None


def measure_morphology(bundle: Bundle) -> Morphology:
    waves = delineate(bundle.time_ms, bundle.average_mv, bundle.rr_ms)
    readings = apart(
        lambda: phase_measures.t_symmetry(bundle, waves),
        lambda: phase_measures.scatter(bundle),
        lambda: phase_measures.loops(waves),
        lambda: wave_measures.intervals(waves, bundle.rr_ms),
        lambda: wave_measures.qrs_deflections(waves),
        lambda: wave_measures.slow_amplitudes(waves),
        lambda: wave_measures.area_ratios(waves),
        lambda: {"t_alternans_uv": Withheld.NOT_IMPLEMENTED},
    )
    return Morphology(
        bundle, waves, with_enough_data(readings, beats=len(bundle.averaged), duration_s=0)
    )


def prevailing(many: Sequence[Morphology]) -> Morphology:
    """For several stretches: the median measures of those with the commonest T shape, and the
    beats of the most typical among them. An upright and an inverted T are never averaged."""
    t_shape = Counter(one.t_shape for one in many).most_common(1)[0][0]
    alike = [one for one in many if one.t_shape is t_shape]
    readings = pooled([one.readings for one in alike])

    def oddness(one: Morphology) -> float:
        pairs = [
            (one.readings.get(name), readings.get(name), unit) for name, unit in _TYPICAL_BY.items()
        ]
        return sum(
            abs(own - usual) / unit if isinstance(own, float) else np.inf
            for own, usual, unit in pairs
            if isinstance(usual, float)
        )

    typical = min(alike, key=oddness)
    return Morphology(typical.bundle, typical.waves, readings)
