"""Array types, and the few array chores that every stage shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def runs(flags: Bools) -> Ints:
    """Start and stop (exclusive) of each unbroken run of true values, one run to a row."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
