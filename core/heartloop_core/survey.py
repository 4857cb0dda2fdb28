"""The beats of a cleaned signal: where they are, their classes, and the noise around them."""

from dataclasses import dataclass

import numpy as np

from heartloop_core.arrays import Bools, Ints, snippets
from heartloop_core.beats.classes import Labels, classify
from heartloop_core.beats.detection import Detection, detect
from heartloop_core.beats.families import QRS_OFFSETS, Families, group
from heartloop_core.beats.residue import Residue, measure_residue
from heartloop_core.beats.traits import describe
from heartloop_core.cleaning import Cleaned
from heartloop_core.quality.disturbance import find_disturbance
from heartloop_core.ranks import median

LEAST_BEATS = 3
#: As a share of the usual QRS's height.
FAINTEST_BEAT = 0.06


@dataclass(frozen=True, eq=False)
class Survey:
    cleaned: Cleaned
    detection: Detection
    families: Families
    labels: Labels
    residue: Residue
    disturbed: Bools

    def beats_in(self, span: slice) -> Ints:
        return np.arange(*np.searchsorted(self.families.positions, (span.start, span.stop)))


def take_survey(cleaned: Cleaned) -> Survey | None:
    """None if there are too few beats to compare with one another."""
    detection = detect(cleaned.signal_mv, cleaned.masked)
    if len(detection.chosen) < LEAST_BEATS:
        return None
    band_mv = detection.candidates.band_mv
    families = group(band_mv, detection.peaks)
    # Where there is no heart for long, the detector's scale sinks to that of the hiss.
    heights_mv = np.ptp(snippets(band_mv, detection.candidates.peaks, QRS_OFFSETS), axis=1)
    usual_mv = median(heights_mv[detection.chosen][families.family == 0])
    audible = heights_mv > FAINTEST_BEAT * usual_mv
    chosen = detection.chosen[audible[detection.chosen]]
    if len(chosen) < LEAST_BEATS:
        return None
    if len(chosen) < len(detection.chosen):
        families = group(band_mv, detection.candidates.peaks[chosen])
    detection = Detection(detection.candidates, detection.chance * audible, chosen)
    residue = measure_residue(band_mv, families)
    labels = classify(describe(cleaned, detection, families, residue))
    disturbed = find_disturbance(cleaned, detection, families, labels, residue)
    return Survey(cleaned, detection, families, labels, residue, disturbed)
