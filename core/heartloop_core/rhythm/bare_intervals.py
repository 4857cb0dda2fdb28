"""Beats from RR intervals alone. With no trace, a pause cannot be told from a missed beat."""

import numpy as np

from heartloop_core.arrays import Bools, Floats
from heartloop_core.ranks import running_median
from heartloop_core.rhythm.episodes import fibrillation_spans_s
from heartloop_core.rhythm.fibrillation import rr_score
from heartloop_core.rhythm.series import BeatSeries, within
from heartloop_core.stretch import epoch_borders_s

POSSIBLE_RR_MS = (240, 3000)
NEIGHBOURS = 11
#: An interval this many times its neighbours' holds a missed beat; one this short, a false one.
BELIEVABLE_RATIOS = (0.4, 1.7)
#: A beat is early if it falls short of its neighbours by this share, and by this many times the
#: median step between intervals, so that deep sinus arrhythmia is spared.
EARLY_SHARE = 0.15
EARLY_STEPS = 5.0


def is_possible(rr_ms: Floats) -> Bools:
    return (rr_ms >= POSSIBLE_RR_MS[0]) & (rr_ms <= POSSIBLE_RR_MS[1])


def read_intervals(given_ms: Floats) -> tuple[BeatSeries, Floats, Floats]:
    """The beats, each epoch's log-odds of fibrillation, and the episodes of it.

    A dropped interval keeps its length, so that later beats never shift in time. An early beat
    is labelled Q, since its origin is unknown.
    """
    rr_ms = given_ms[np.isfinite(given_ms) & (given_ms > 0)]
    times_s = np.r_[0, np.cumsum(rr_ms) / 1000]
    usual_ms = running_median(rr_ms, NEIGHBOURS)
    # In bigeminy the median is one of the two lengths; the median of pairs lies between them.
    usual_ms = np.maximum(usual_ms, running_median((rr_ms + np.roll(rr_ms, 1)) / 2, NEIGHBOURS))
    low, high = BELIEVABLE_RATIOS
    sound = is_possible(rr_ms) & (rr_ms > low * usual_ms) & (rr_ms < high * usual_ms)

    borders_s = epoch_borders_s(times_s[-1])
    epochs = np.split(np.where(sound, rr_ms, np.nan), np.searchsorted(times_s[1:], borders_s[1:-1]))
    scores = np.array([rr_score(epoch[np.isfinite(epoch)] / 1000) for epoch in epochs])
    fibrillation_s = fibrillation_spans_s(np.column_stack([borders_s[:-1], borders_s[1:]]), scores)
    in_fibrillation = within(times_s, fibrillation_s)

    # Steps over two beats stay small in bigeminy, where those over one do not.
    steps_ms = np.minimum(
        *(running_median(np.abs(rr_ms - np.roll(rr_ms, lag)), 91) for lag in (1, 2))
    )
    early = usual_ms - rr_ms > np.maximum(EARLY_SHARE * usual_ms, EARLY_STEPS * steps_ms)
    labels = np.where(np.r_[False, early] & ~in_fibrillation, "Q", "N")
    series = BeatSeries(
        times_s, labels, np.r_[np.nan, np.where(sound, rr_ms, np.nan)], in_fibrillation
    )
    return series, scores, fibrillation_s
