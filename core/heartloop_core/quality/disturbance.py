"""Brief movement: found from what is left of the signal once the beats are taken out."""

import numpy as np
from scipy import ndimage

from heartloop_core.arrays import Bools, Floats, snippets
from heartloop_core.beats.classes import Labels
from heartloop_core.beats.detection import Detection
from heartloop_core.beats.families import Families
from heartloop_core.cleaning.filters import samples

BEAT_OFFSETS = np.arange(-samples(240), samples(440))
#: What a beat of another shape is allowed to do, before and after its peak.
ODD_BEAT_MS = (160, 460)
NOISE_SPAN_MS = 700
#: The noise's RMS, as a share of the QRS's height, beyond which beats and noise are confused.
LOUDEST_NOISE = 0.22
#: A rejected candidate this likely may be a missed beat; an accepted one less likely may be none.
DOUBTFUL_CHANCES = (0.15, 0.7)
#: An interval this much longer than usual is believed only if the trace is calm throughout.
LONG_INTERVAL_RATIO = 1.7
CALM_NOISE = 0.1
CALM_SWING = 0.8


def residual_noise(band_mv: Floats, families: Families, labels: Labels) -> tuple[Floats, float]:
    """The running RMS of the residue as a share of the usual QRS's height, and that height."""
    peaks = families.as_usual.round().astype(np.intp)
    template_mv = np.median(
        snippets(band_mv, peaks[families.family == 0][:64], BEAT_OFFSETS), axis=0
    )
    height_mv = float(np.ptp(template_mv[np.abs(BEAT_OFFSETS) <= samples(80)])) + 1e-9
    # Where beats are close, each would otherwise bring its neighbour's waves along.
    rr = np.median(np.diff(peaks))
    template_mv *= (-0.35 * rr < BEAT_OFFSETS) & (0.65 * rr >= BEAT_OFFSETS)
    places = np.clip(peaks[:, None] + BEAT_OFFSETS, 0, len(band_mv) - 1)
    residue_mv = band_mv - np.bincount(
        places.ravel(), np.tile(template_mv, len(peaks)), len(band_mv)
    )
    # The QRS swells with each breath, and a heart's own odd beats are no noise.
    residue_mv[places[:, np.abs(BEAT_OFFSETS) <= samples(60)]] = 0
    odd = (
        families.positions[(families.family != 0) & (labels != "Q") & (labels != "N")]
        .round()
        .astype(np.intp)
    )
    excused = odd[:, None] + np.arange(-samples(ODD_BEAT_MS[0]), samples(ODD_BEAT_MS[1]))
    residue_mv[np.clip(excused, 0, len(band_mv) - 1)] = 0
    power = ndimage.uniform_filter1d(np.square(residue_mv), samples(NOISE_SPAN_MS))
    return np.sqrt(np.maximum(power, 0)) / height_mv, height_mv


def disturbed(signal_mv: Floats, detection: Detection, noise: Floats, height_mv: float) -> Bools:
    """Where a beat may have been missed or imagined."""
    flags = noise > LOUDEST_NOISE
    peaks, chance = detection.candidates.peaks, detection.chance
    beats = detection.peaks

    nearest = np.searchsorted((beats[1:] + beats[:-1]) / 2, peaks)
    accepted = beats[nearest] == peaks
    apart = np.abs(beats[nearest] - peaks) > samples(200)
    doubtful = (accepted & (chance < DOUBTFUL_CHANCES[1])) | (
        apart & (chance > DOUBTFUL_CHANCES[0])
    )
    for peak in peaks[doubtful].tolist():
        flags[max(peak - samples(100), 0) : peak + samples(100)] = True

    # A lead that swings wide and comes back blank has lost contact; it has seen no pause.
    rr = np.diff(beats)
    for index in np.flatnonzero(rr > LONG_INTERVAL_RATIO * np.median(rr)).tolist():
        between = slice(
            beats[index] + samples(ODD_BEAT_MS[1]), beats[index + 1] - samples(ODD_BEAT_MS[0])
        )
        if between.stop > between.start:
            flags[between] |= (
                noise[between].max() > CALM_NOISE
                or np.ptp(signal_mv[between]) > CALM_SWING * height_mv
            )
    return (
        ndimage.binary_closing(flags, np.ones(samples(500), bool)) | flags if flags.any() else flags
    )
