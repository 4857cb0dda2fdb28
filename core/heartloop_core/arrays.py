"""Array types, and the few array chores that every stage shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def runs(flags: Bools) -> Ints:
    """Start and stop (exclusive) of each unbroken run of true values, one run to a row."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def snippets(values: Floats, centres: Ints, offsets: Ints) -> Floats:
    """The values at each offset from each centre, one centre to a row. The ends are held."""
    return values.take(centres[:, None] + offsets, mode="clip")


def values_at(values: Floats, positions: Floats) -> Floats:
    """Read between the samples, by Catmull-Rom interpolation. The ends are held."""
    whole = np.floor(positions).astype(np.intp)
    part = (positions - whole).astype(values.dtype)
    a, b, c, d = (values.take(whole + step, mode="clip") for step in (-1, 0, 1, 2))
    cubic = 3 * (b - c) + d - a
    between: Floats = b + 0.5 * part * (c - a + part * (2 * a - 5 * b + 4 * c - d + part * cubic))
    return between


def peak_positions(rows: Floats) -> Floats:
    """Where each row is greatest, refined between samples by a parabola."""
    best = np.clip(rows.argmax(axis=1), 1, rows.shape[1] - 2)
    left, top, right = np.take_along_axis(rows, best[:, None] + np.arange(-1, 2), axis=1).T
    bend = np.minimum(left - 2 * top + right, -1e-20)
    positions: Floats = best + np.clip(0.5 * (left - right) / bend, -1, 1)
    return positions


def unit_rows(rows: Floats) -> Floats:
    """Rows centred and scaled so that the product of two is their correlation."""
    centred = rows - rows.mean(axis=-1, keepdims=True)
    scaled: Floats = centred / (np.linalg.norm(centred, axis=-1, keepdims=True) + 1e-12)
    return scaled


def spread_evenly(indices: Ints, most: int) -> Ints:
    """At most so many of the indices, from the first to the last."""
    if len(indices) <= most:
        return indices
    return indices[np.linspace(0, len(indices) - 1, most).round().astype(np.intp)]


def running_median(values: Floats, width: int) -> Floats:
    """The median of an odd number of values about each one, mirrored at the ends."""
    mirrored = np.abs(np.arange(len(values))[:, None] + np.arange(width) - width // 2)
    mirrored = np.minimum(mirrored, 2 * (len(values) - 1) - mirrored)
    return np.sort(values.take(mirrored, mode="clip"), axis=1)[:, width // 2]


def log_ratio(top: Floats, bottom: Floats | float, limit: float = 2.5) -> Floats:
    """The logarithm of a ratio, kept within ± the limit."""
    ratio: Floats = np.clip(np.log(np.maximum(top, 1e-9) / np.maximum(bottom, 1e-9)), -limit, limit)
    return ratio


def any_between(flags: Bools, first: Floats | Ints, last: Floats | Ints) -> Bools:
    """Whether any flag is set from each `first` to its `last`, both included."""
    spans = runs(flags)
    begun = np.searchsorted(spans[:, 0], np.ceil(last), "right")
    return np.greater(begun, np.searchsorted(spans[:, 1], np.floor(first), "right"))


def joined(*parts: ArrayLike) -> Floats:
    """Numbers and short arrays as one row."""
    return np.concatenate([np.atleast_1d(part) for part in parts], dtype=float)
