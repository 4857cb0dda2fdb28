"""Intervals to test with, and reports on them."""

import numpy as np
from scipy.signal import lfilter

from benchmarks.variability import tones_ms
from heartloop_core import Intervals, analyze
from heartloop_core.hrv import Circumstances, HrvSettings, report_hrv

TWO_TONES = ((40, 0.1), (30, 0.25))


def resting_ms(length_s=300, mean_ms=900, size=1.0, seed=0):
    """Two waves and a wandering background, as a healthy heart has."""
    rr_ms = tones_ms(mean_ms, [(size * one_ms, hz) for one_ms, hz in TWO_TONES], length_s)
    noise_ms = np.random.default_rng(seed).normal(0, 12 * size, len(rr_ms))
    return rr_ms + lfilter([1], [1, -0.8], noise_ms)


def reported(rr_ms, person=None, **settings):
    analysis = analyze(Intervals(rr_ms=np.asarray(rr_ms, float)))
    return report_hrv(analysis, HrvSettings(**settings), Circumstances(**person or {}))


def codes(remarks):
    return {one.code for one in remarks}
