"""An unbroken series for a spectrum: short gaps are filled by a line, and long ones part it."""

from dataclasses import dataclass

import numpy as np

from heartloop_core.arrays import Floats
from heartloop_core.hrv.nn import NnSeries

#: Room for an ectopic beat and its turbulence, and no more.
LONGEST_GAP_BEATS = 19
LEAST_INTERVALS = 8


@dataclass(frozen=True, eq=False)
class Piece:
    times_s: Floats
    nn_ms: Floats
    #: For each filled gap, the times of the measured intervals on either side.
    gaps_s: Floats

    @property
    def length_s(self) -> float:
        return float(self.times_s[-1] - self.times_s[0] + self.nn_ms[0] / 1000)

    def resampled_ms(self, grid_s: Floats) -> Floats:
        """By a natural cubic spline. Importing scipy's own would add half a second to start-up."""
        from scipy.linalg import solveh_banded

        widths_s = np.diff(self.times_s)
        bends = np.zeros(len(self.times_s))
        bends[1:-1] = solveh_banded(
            [widths_s[:-1], 2 * (widths_s[:-1] + widths_s[1:])],
            np.diff(np.diff(self.nn_ms) / widths_s),
        )
        left = (np.searchsorted(self.times_s, grid_s, "right") - 1).clip(0, len(widths_s) - 1)
        past = (grid_s - self.times_s[left]) / widths_s[left]
        straight_ms = self.nn_ms[left] * (1 - past) + self.nn_ms[left + 1] * past
        sag = bends[left] * (2 - past) + bends[left + 1] * (1 + past)
        return np.asarray(straight_ms - np.square(widths_s[left]) * past * (1 - past) * sag)


def filled(nn: NnSeries) -> Piece:
    """As many beats as would fit are spread evenly over each gap, however long."""
    times_s, nn_ms = nn.times_s, nn.nn_ms
    steps = 1 + _missing_beats(nn)
    places = np.append(0, np.cumsum(steps))
    every = np.arange(places[-1] + 1)
    before = np.flatnonzero(steps > 1)
    return Piece(
        np.interp(every, places, times_s),
        np.interp(every, places, nn_ms),
        np.column_stack([times_s[before], times_s[before + 1]]),
    )


def pieces(nn: NnSeries) -> list[Piece]:
    if len(nn.kept) < LEAST_INTERVALS:
        return []
    parts = np.split(nn.kept, 1 + np.flatnonzero(_missing_beats(nn) > LONGEST_GAP_BEATS))
    return [
        filled(nn.part(slice(rows[0], rows[-1] + 1)))
        for rows in parts
        if len(rows) >= LEAST_INTERVALS
    ]


def _missing_beats(nn: NnSeries) -> Floats:
    fitting = 2000 * np.diff(nn.times_s) / (nn.nn_ms[1:] + nn.nn_ms[:-1])
    return np.where(nn.adjacent, 0, np.maximum(fitting.round() - 1, 1))
