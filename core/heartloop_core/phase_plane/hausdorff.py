"""The Hausdorff distance between beats, the reference beat, and the atypical ones.

Departures: the reference is the best of a bounded sample of beats, which keeps the cost linear;
and slow stretches of a path are thinned, since their points nearly coincide.
"""

import numpy as np

from heartloop_core.arrays import Floats, Ints, spread_evenly
from heartloop_core.cleaning.filters import samples

QRS_REACH_MS = 64
SLOW_STEP_MS = 28
MOST_CONTENDERS = 24
#: A step in the sorted distances is a clear jump if it is this share of the distance before it,
JUMP_SHARE = 0.35
#: and reaches beyond what sampling and breathing do to a normal beat.
LEAST_ATYPICAL_DISTANCE = 0.15


def thinned(time_ms: Floats) -> Ints:
    """The points of a beat that its path is compared by."""
    every = np.arange(len(time_ms))
    return np.flatnonzero((np.abs(time_ms) <= QRS_REACH_MS) | (every % samples(SLOW_STEP_MS) == 0))


def as_paths(voltage_mv: Floats, speed_mv_s: Floats, typical: Ints) -> Floats:
    """Beats × points × 2, scaled so that the typical beat spans 1 each way."""
    axes = [
        axis / (np.median(np.ptp(axis[typical], axis=1)) + 1e-9)
        for axis in (speed_mv_s, voltage_mv)
    ]
    return np.stack(axes, axis=-1).astype(np.float32)


def hausdorff(paths: Floats, other: Floats) -> Floats:
    """The distance from each of the paths to one other."""
    points = paths.reshape(-1, 2)
    # |a − b|² as one matrix product, which is several times faster than subtracting.
    left = np.column_stack([-2 * other, np.square(other).sum(axis=1), np.ones_like(other[:, 0])])
    right = np.vstack([points.T, np.ones_like(points[:, 0]), np.square(points).sum(axis=1)])
    squared = (left @ right).reshape(len(other), *paths.shape[:2])
    farthest = np.maximum(squared.min(axis=0).max(axis=1), squared.min(axis=2).max(axis=0))
    distances: Floats = np.sqrt(np.maximum(farthest, 0))
    return distances


def reference_beat(paths: Floats, eligible: Ints) -> int:
    """The eligible beat whose distances to the others have the least sum."""
    contenders = spread_evenly(eligible, MOST_CONTENDERS)
    distances = np.zeros((len(contenders), len(contenders)))
    for row in range(1, len(contenders)):
        distances[row, :row] = hausdorff(paths[contenders[:row]], paths[contenders[row]])
    return int(contenders[np.argmin((distances + distances.T).sum(axis=1))])


def typical_radius(distances: Floats) -> float:
    """ρ0: the last distance before the first clear jump past the median.

    In a long recording stray beats fill every gap, so a distance far out in the tail counts as
    a jump too.
    """
    upper = np.sort(distances)[len(distances) // 2 :]
    jumps = np.diff(upper) > JUMP_SHARE * upper[:-1]
    jumps |= upper[1:] > 4 * upper[0]
    jumps &= upper[1:] > LEAST_ATYPICAL_DISTANCE
    return float(upper[np.argmax(jumps)] if jumps.any() else upper[-1])
