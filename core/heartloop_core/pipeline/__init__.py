"""The whole analysis, from a recording to its result."""

from heartloop_core.pipeline.intervals import analyze_intervals
from heartloop_core.pipeline.lead import analyze_lead
from heartloop_core.recording import Intervals, Recording
from heartloop_core.result import Analysis


def analyze(recording: Recording | Intervals) -> Analysis:
    """Measure one lead, or a series of RR intervals.

    A recording with no usable beats is no error: its rhythm is "unreadable", with the cause.
    """
    if isinstance(recording, Intervals):
        return analyze_intervals(recording)
    return analyze_lead(recording)
