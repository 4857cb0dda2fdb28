"""The analysis of RR intervals that come with no trace: rhythm and variability, unverified."""

from dataclasses import replace

import numpy as np

from heartloop_core.arrays import runs
from heartloop_core.catalogue import MEASURES
from heartloop_core.codes import FindingKind, LightReason, QualityCause, Withheld
from heartloop_core.pipeline.outcome import SHORTEST_S, beats_of, is_readable, source_of, unreadable
from heartloop_core.pipeline.tables import by_hour
from heartloop_core.quality.summary import GOOD_SHARE
from heartloop_core.readings import Readings, published
from heartloop_core.recording import Intervals
from heartloop_core.result import Analysis, Quality, SpoiledStretch
from heartloop_core.rhythm.bare_intervals import POSSIBLE_RR_MS, is_possible, read_intervals
from heartloop_core.rhythm.episodes import fibrillation_ruled_out, find_episodes, name_rhythm
from heartloop_core.rhythm.measures import measure_rhythm
from heartloop_core.rhythm.series import BeatSeries

#: With less of the time in believable intervals, the strap was not following the heart.
LEAST_USABLE_SHARE = 0.5


def analyze_intervals(recording: Intervals) -> Analysis:
    if recording.duration_s < SHORTEST_S:
        return unreadable(recording, Quality(usable_share=0.0, cause=QualityCause.TOO_SHORT), None)
    series, scores, fibrillation_s = read_intervals(recording.rr_ms)
    quality = _quality(series)
    if not is_readable(series) or quality.usable_share < LEAST_USABLE_SHARE:
        return unreadable(recording, replace(quality, cause=QualityCause.LOOSE_CONTACT), None)

    def readings_of(beats: BeatSeries) -> Readings:
        # An early beat shows, but not where in the heart it began.
        unknown = dict.fromkeys(
            ("ventricular_percent", "supraventricular_percent"), Withheld.NO_TRACE
        )
        return dict.fromkeys(MEASURES, Withheld.NO_TRACE) | measure_rhythm(beats) | unknown

    measures, withheld = published(readings_of(series))
    findings = tuple(
        one for one in find_episodes(series, fibrillation_s) if one.kind is not FindingKind.PAUSE
    )
    return Analysis(
        source=source_of(recording),
        rhythm=name_rhythm(
            series, findings, sinus_plausible=fibrillation_ruled_out(scores, series)
        ),
        rhythm_verified=False,
        beats=beats_of(series),
        measures=measures,
        withheld=withheld,
        population_light=None,
        light_reason=LightReason.NO_TRACE,
        t_shape=None,
        quality=quality,
        findings=findings,
        hours=by_hour(
            series, recording.duration_s, quality, lambda beats, *_: (readings_of(beats), None)
        ),
        warnings=recording.warnings + _dropped(recording),
        portrait=None,
        trace=None,
        beat_table={"time_s": series.times_s, "rr_ms": series.rr_ms},
    )


def _quality(series: BeatSeries) -> Quality:
    spoiled = tuple(
        SpoiledStretch(start_s=start_s, end_s=end_s, cause=QualityCause.LOOSE_CONTACT)
        for start_s, end_s in series.times_s[runs(np.isnan(series.rr_ms[1:]))].round(3).tolist()
    )
    share = round(float(np.nansum(series.rr_ms) / 1000 / series.times_s[-1]), 3)
    cause = QualityCause.LOOSE_CONTACT if share < GOOD_SHARE else None
    return Quality(usable_share=share, cause=cause, spoiled=spoiled)


def _dropped(recording: Intervals) -> tuple[str, ...]:
    count = np.count_nonzero(~is_possible(recording.rr_ms))
    shortest_ms, longest_ms = POSSIBLE_RR_MS
    sentence = f"Intervals outside {shortest_ms} to {longest_ms} ms were dropped: {count}."
    return (sentence,) if count else ()
