"""The whole analysis, from a recording to its result."""

from collections.abc import Sequence

import numpy as np

from heartloop_core.arrays import Floats, spread_evenly
from heartloop_core.catalogue import MEASURES
from heartloop_core.cleaning.faults import is_sample
from heartloop_core.cleaning.filters import RATE_HZ
from heartloop_core.codes import BeatLabel, LightReason, QualityCause, Rhythm, Withheld
from heartloop_core.morphology import measure_morphology, prevailing
from heartloop_core.norms.population import population_light
from heartloop_core.norms.vote import four_sign_vote
from heartloop_core.phase_plane.bundle import Bundle, gather
from heartloop_core.phase_plane.portrait import draw_portrait
from heartloop_core.quality.summary import summarise
from heartloop_core.readings import Readings, published
from heartloop_core.recording import UNNAMED_LEAD, Recording
from heartloop_core.result import Analysis, Beat, Quality, Source, Trace
from heartloop_core.rhythm.ectopic_families import group_ectopics
from heartloop_core.rhythm.episodes import fibrillation_spans_s, find_episodes, name_rhythm
from heartloop_core.rhythm.measures import measure_rhythm
from heartloop_core.rhythm.series import join, within
from heartloop_core.stretch import Stretch, read_stretches
from heartloop_core.tables import by_beat, by_hour
from heartloop_core.waves.delineation import delineate
from heartloop_core.waves.measures import st_slope
from heartloop_core.waves.pacing import is_paced
from heartloop_core.waves.polarity import Polarity, judge_polarity

SHORTEST_S = 5.0
#: Less than this much of sound intervals, or fewer of them, describes no heart.
LEAST_SOUND_S = 3.0
LEAST_SOUND_INTERVALS = 3
#: Only a lead between the hands can have them swapped. Hand-held recorders often name no lead.
HAND_LEADS = ("I", UNNAMED_LEAD)
MOST_POLARITY_STRETCHES = 9


def analyze(recording: Recording) -> Analysis:
    """Measure one lead. A recording with no usable beats gives an "unreadable" result."""
    if recording.duration_s < SHORTEST_S:
        quality = Quality(usable_share=0.0, cause=QualityCause.TOO_SHORT)
        stretches = read_stretches(recording) if recording.duration_s >= 1 else []
        return _unreadable(recording, stretches, quality)

    stretches = read_stretches(recording)
    fibrillation_s = fibrillation_spans_s(stretches)
    for stretch in stretches:
        # With no sinus beat to be early for, a short interval is no ectopic beat.
        stretch.labels[within(stretch.times_s, fibrillation_s) & (stretch.labels == "S")] = "N"
    series = join(stretches, fibrillation_s)
    sound_ms = series.rr_ms[np.isfinite(series.rr_ms)]
    if len(sound_ms) < LEAST_SOUND_INTERVALS or sound_ms.sum() < 1000 * LEAST_SOUND_S:
        return _unreadable(
            recording, stretches, summarise(stretches, readable=False, hands_swapped=False)
        )

    bundles = [gather(stretch) for stretch in stretches]
    polarity = _polarity(recording.lead, [bundle for bundle in bundles if bundle])
    swapped = polarity is Polarity.SWAPPED
    shapes = [
        measure_morphology(bundle.turned_over() if swapped else bundle) if bundle else None
        for bundle in bundles
    ]
    shape = prevailing([one for one in shapes if one]) if any(shapes) else None

    readings: Readings = (
        shape.readings if shape else dict.fromkeys(MEASURES, Withheld.TOO_FEW_BEATS)
    )
    measures, withheld = published(readings | measure_rhythm(series))
    t_shape = shape.t_shape if shape else None
    paced = shape is not None and is_paced(shape.bundle.in_step_mv, shape.waves)
    findings = find_episodes(series, fibrillation_s)
    rhythm = name_rhythm(series, findings, paced=paced)
    light, light_reason = population_light(
        lead=recording.lead,
        rhythm=rhythm,
        t_shape=t_shape,
        t_symmetry=measures["t_symmetry"],
        qrs_ms=shape.waves.qrs_offset_ms - shape.waves.qrs_onset_ms if shape else None,
        paced=paced,
        polarity_known=polarity is not Polarity.UNCERTAIN,
    )
    measured = list(zip(stretches, shapes, strict=True))
    return Analysis(
        source=_source(recording),
        rhythm=rhythm,
        beats=tuple(
            map(Beat, series.times_s.round(4).tolist(), map(BeatLabel, series.labels.tolist()))
        ),
        measures=measures,
        withheld=withheld,
        population_light=light,
        light_reason=light_reason,
        t_shape=t_shape,
        st_slope=st_slope(measures["st_slope_mv_s"]),
        vote=four_sign_vote(measures, t_shape) if light else None,
        quality=summarise(stretches, readable=True, hands_swapped=swapped),
        findings=findings,
        ectopic_families=group_ectopics(stretches),
        hours=by_hour(measured, series),
        warnings=recording.warnings,
        portrait=draw_portrait(shape.bundle, shape.waves) if shape else None,
        trace=_trace(stretches, swapped=swapped),
        beat_table=by_beat(measured, series),
    )


def _polarity(lead: str, bundles: Sequence[Bundle]) -> Polarity:
    if lead not in HAND_LEADS or not bundles:
        return Polarity.UPRIGHT
    sample = [
        bundles[index] for index in spread_evenly(np.arange(len(bundles)), MOST_POLARITY_STRETCHES)
    ]
    return judge_polarity([delineate(one.time_ms, one.average_mv, one.rr_ms) for one in sample])


def _unreadable(recording: Recording, stretches: Sequence[Stretch], quality: Quality) -> Analysis:
    measures, withheld = published(dict.fromkeys(MEASURES, Withheld.UNREADABLE))
    return Analysis(
        source=_source(recording),
        rhythm=Rhythm.UNREADABLE,
        beats=(),
        measures=measures,
        withheld=withheld,
        population_light=None,
        light_reason=LightReason.UNREADABLE,
        t_shape=None,
        quality=quality,
        findings=(),
        warnings=recording.warnings,
        portrait=None,
        trace=_trace(stretches, swapped=False),
    )


def _source(recording: Recording) -> Source:
    samples_mv, present = recording.samples_mv, is_sample(recording.samples_mv)
    span_mv = samples_mv.max(where=present, initial=-np.inf) - samples_mv.min(
        where=present, initial=np.inf
    )
    return Source(
        format=recording.format,
        lead=recording.lead,
        sampling_rate_hz=float(recording.sampling_rate_hz),
        samples=len(samples_mv),
        peak_to_peak_mv=round(float(span_mv), 4) if present.any() else None,
        started_at=recording.started_at,
    )


def _trace(stretches: Sequence[Stretch], *, swapped: bool) -> Trace:
    parts: list[Floats] = [np.empty(0, np.float32)]
    for stretch in stretches:
        signal_mv = -stretch.signal_mv if swapped else stretch.signal_mv
        parts.append(np.where(stretch.missing, np.nan, signal_mv)[stretch.own].astype(np.float32))
    return Trace(samples_mv=np.concatenate(parts), sampling_rate_hz=RATE_HZ)
