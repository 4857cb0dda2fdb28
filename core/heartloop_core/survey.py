"""The beats of a cleaned signal: where they are, their classes, and the noise around them."""

from dataclasses import dataclass

import numpy as np

from heartloop_core.arrays import Bools, Floats, Ints
from heartloop_core.beats.classes import Labels, classify
from heartloop_core.beats.detection import Detection, detect
from heartloop_core.beats.families import Families, group
from heartloop_core.cleaning import Cleaned
from heartloop_core.quality.disturbance import disturbed, residual_noise


@dataclass(frozen=True, eq=False)
class Survey:
    cleaned: Cleaned
    detection: Detection
    families: Families
    labels: Labels
    #: The usual QRS's height, and for each sample the noise as a share of it.
    height_mv: float
    noise: Floats
    disturbed: Bools

    def beats_in(self, span: slice) -> Ints:
        return np.arange(*np.searchsorted(self.families.positions, (span.start, span.stop)))


def take_survey(cleaned: Cleaned) -> Survey | None:
    """None if there are too few beats to compare with one another."""
    detection = detect(cleaned.signal_mv, cleaned.masked)
    if len(detection.chosen) < 3:
        return None
    band_mv = detection.candidates.band_mv
    families = group(band_mv, detection.peaks)
    labels = classify(detection, families, cleaned.masked)
    noise, height_mv = residual_noise(band_mv, families, labels)
    flags = disturbed(cleaned.signal_mv, detection, noise, height_mv)
    return Survey(cleaned, detection, families, labels, height_mv, noise, flags)
