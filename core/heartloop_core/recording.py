"""One lead of an ECG, as a reader or the simulator hands it to the analysis."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from heartloop_core.arrays import Floats

MIN_SAMPLING_RATE_HZ = 100.0
MAX_SAMPLING_RATE_HZ = 10_000.0
MAX_DURATION_S = 72 * 3600.0

#: The lead's name when the file does not say where the electrodes were.
UNNAMED_LEAD = "ECG"


@dataclass(frozen=True, eq=False, kw_only=True)
class Recording:
    """Evenly spaced samples of one lead, unfiltered. NaN marks a gap."""

    samples_mv: Floats
    sampling_rate_hz: float
    lead: str = UNNAMED_LEAD
    format: str = "array"
    #: Naive when the file gives no time zone.
    started_at: datetime | None = None
    #: What the reader noticed and worked around, as sentences for a person.
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        samples_mv = np.asarray(self.samples_mv, dtype=np.float64).view()
        if samples_mv.ndim != 1:
            raise ValueError(f"samples_mv must be one lead, not of shape {samples_mv.shape}")
        # A rate worked out from rounded time stamps may fall a hair outside.
        if not MIN_SAMPLING_RATE_HZ <= round(self.sampling_rate_hz, 1) <= MAX_SAMPLING_RATE_HZ:
            raise ValueError(
                f"the sampling rate is {self.sampling_rate_hz:g} Hz; it must be from "
                f"{MIN_SAMPLING_RATE_HZ:g} to {MAX_SAMPLING_RATE_HZ:g} Hz"
            )
        samples_mv.flags.writeable = False
        object.__setattr__(self, "samples_mv", samples_mv)
        if self.duration_s > MAX_DURATION_S:
            raise ValueError(
                f"the recording lasts {self.duration_s / 3600:.1f} hours; "
                f"the limit is {MAX_DURATION_S / 3600:g}"
            )

    @property
    def duration_s(self) -> float:
        return len(self.samples_mv) / self.sampling_rate_hz
