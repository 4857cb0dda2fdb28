"""The second pass over a stretch: its averaged beat, and all that is measured on it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heartloop_core.catalogue import MEASURES
from heartloop_core.codes import TShape, Withheld
from heartloop_core.norms.population import WIDE_QRS_MS
from heartloop_core.phase_plane import measures as phase_measures
from heartloop_core.phase_plane.bundle import Bundle
from heartloop_core.readings import Readings, apart, pooled, with_enough_data
from heartloop_core.waves import measures as wave_measures
from heartloop_core.waves.delineation import Waves, delineate
from heartloop_core.waves.t_wave import TWave

#: A T wave's shape is named only if its height is this many standard errors clear of zero,
CLEAR_OF_NOISE = 3.0
#: or if the error is so small that it is plainly flat.
NEGLIGIBLE_ERROR_MV = 0.012
#: A shifted ST segment blurs the J point, and must be measured all the same.
LARGEST_J_DOUBT_MS = 30.0
#: The stretch that stands for a long recording is nearest the median in these, by these units.
_TYPICAL_BY = {"t_symmetry": 0.05, "t_amplitude_mv": 0.03, "qrs_ms": 10.0, "qt_ms": 15.0}
_OF_T_WAVE = ("t_", "qt", "st_")


@dataclass(frozen=True, eq=False)
class Morphology:
    bundle: Bundle
    waves: Waves
    readings: Readings
    t_shape: TShape | None

    def qrs_ms_for_light(self) -> float | None:
        """The QRS's duration; or, if its end is blurred, a bound that shows it to be narrow."""
        if isinstance(measured_ms := self.readings.get("qrs_ms"), float):
            return measured_ms
        waves = self.waves
        longest_ms = waves.qrs_offset_ms + waves.j_point_doubt_ms / 2 - waves.qrs_onset_ms
        return longest_ms if longest_ms < WIDE_QRS_MS else None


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
    t_shape = waves.t.shape if waves.t else None
    if waves.t and _lost_in_noise(bundle, waves.t):
        t_shape = None
        readings |= {name: Withheld.TOO_NOISY for name in readings if name.startswith(_OF_T_WAVE)}
    if waves.limits.qrs_onset_ms is None:
        t_shape = None
        readings |= {
            name: Withheld.WAVE_NOT_FOUND
            for name in readings
            if name.endswith("_mv") or name.startswith("t_")
        }
    if waves.j_point_doubt_ms > LARGEST_J_DOUBT_MS:
        readings |= dict.fromkeys(("st_shift_mv", "st_slope_mv_s"), Withheld.WAVE_NOT_FOUND)
    beats = len(bundle.averaged)
    if beats < MEASURES["t_amplitude_mv"].least_beats:
        t_shape = None
    return Morphology(bundle, waves, with_enough_data(readings, beats=beats, duration_s=0), t_shape)


def _lost_in_noise(bundle: Bundle, wave: TWave) -> bool:
    heights_mv = bundle.in_step_mv[:, np.abs(bundle.time_ms - wave.peak_ms) <= 20].mean(axis=1)
    error_mv = heights_mv.std(ddof=1) / np.sqrt(len(heights_mv))
    return bool(error_mv > max(NEGLIGIBLE_ERROR_MV, abs(wave.amplitude_mv) / CLEAR_OF_NOISE))


def prevailing(shapes: Sequence[Morphology | None]) -> Morphology | None:
    """For several stretches: the median measures of those with the commonest T shape, and the
    beats of the most typical among them. An upright and an inverted T are never averaged."""
    many = [one for one in shapes if one]
    if not many:
        return None
    named = Counter(one.t_shape for one in many if one.t_shape)
    t_shape = named.most_common(1)[0][0] if named else None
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
    return Morphology(typical.bundle, typical.waves, readings, t_shape)
