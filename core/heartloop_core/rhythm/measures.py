"""Heart rate, the shares of ectopic beats, and the variability that a short recording supports."""

import numpy as np

from heartloop_core.codes import Withheld
from heartloop_core.ranks import running_median
from heartloop_core.readings import Readings, apart, with_enough_data
from heartloop_core.rhythm.series import BeatSeries

#: With more of the intervals lost to ectopic beats, the rest no longer describe the sinus node.
LEAST_NORMAL_SHARE = 0.6
#: An interval this many times its neighbours' holds a blocked or missed beat.
LONGEST_NORMAL_RATIO = 1.6

_TIME_DOMAIN = ("sdnn_ms", "rmssd_ms")
_SPECTRAL = ("lf_ms2", "hf_ms2")


def measure_rhythm(series: BeatSeries) -> Readings:
    return apart(lambda: _counts(series), lambda: _variability(series))


def _counts(series: BeatSeries) -> Readings:
    sound = series.sound()
    names = (
        "heart_rate_bpm",
        "longest_rr_ms",
        "ventricular_percent",
        "supraventricular_percent",
        "fibrillation_percent",
    )
    readings: Readings = dict.fromkeys(names, Withheld.TOO_FEW_BEATS)
    if len(sound.rr_ms):
        known = series.where(series.labels != "Q")
        outside = known.labels[~known.in_fibrillation]
        readings = {
            "heart_rate_bpm": series.rate_bpm(),
            "longest_rr_ms": sound.rr_ms.max(),
            "ventricular_percent": 100 * np.sum(known.labels == "V") / max(len(known.labels), 1),
            "supraventricular_percent": 100 * np.mean(outside == "S")
            if len(outside)
            else Withheld.FIBRILLATION,
            "fibrillation_percent": 100
            * sound.rr_ms[sound.in_fibrillation].sum()
            / sound.rr_ms.sum(),
        }
    return with_enough_data(readings, beats=len(sound.rr_ms) + 1, duration_s=0)


def _variability(series: BeatSeries) -> Readings:
    sound = np.isfinite(series.rr_ms)
    if series.in_fibrillation[sound].sum() > (1 - LEAST_NORMAL_SHARE) * sound.sum():
        return dict.fromkeys(_TIME_DOMAIN + _SPECTRAL, Withheld.FIBRILLATION)
    normal = (series.labels == "N") & ~series.in_fibrillation
    is_nn = sound & normal & np.r_[False, normal[:-1]]
    if is_nn.any():
        nearby_ms = running_median(series.rr_ms[is_nn], 11)
        is_nn[is_nn] = series.rr_ms[is_nn] < LONGEST_NORMAL_RATIO * nearby_ms
    nn_ms, steps_ms = series.rr_ms[is_nn], np.diff(series.rr_ms)[is_nn[1:] & is_nn[:-1]]

    readings: Readings = dict.fromkeys(_SPECTRAL, Withheld.NOT_IMPLEMENTED)
    if len(nn_ms) < LEAST_NORMAL_SHARE * sound.sum():
        readings |= dict.fromkeys(_TIME_DOMAIN, Withheld.TOO_MANY_ECTOPICS)
    elif len(steps_ms) < 2:
        readings |= dict.fromkeys(_TIME_DOMAIN, Withheld.TOO_FEW_BEATS)
    else:
        readings |= {"sdnn_ms": nn_ms.std(ddof=1), "rmssd_ms": np.sqrt(np.square(steps_ms).mean())}
    return with_enough_data(
        readings, beats=len(nn_ms) + 1, duration_s=series.rr_ms[sound].sum() / 1000
    )
