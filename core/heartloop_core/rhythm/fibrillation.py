"""Atrial fibrillation: intervals with no order to them, and no P wave that repeats."""

import numpy as np

from heartloop_core.arrays import Floats, any_between, joined, unit_rows
from heartloop_core.beats.traits import p_segments
from heartloop_core.cleaning.filters import RATE_HZ
from heartloop_core.models import NETWORKS
from heartloop_core.ranks import median, median_row, quantile, quantiles
from heartloop_core.survey import Survey

NETWORK = "fibrillation"
#: For intervals that come with no trace. It is less sure, having no P wave to go by.
RR_NETWORK = "fibrillation_rr"
#: Taken off its log-odds, since a strap that slips is irregular too.
RR_CAUTION = 1.0
#: Fewer intervals than this can look disordered by chance.
LEAST_INTERVALS = 7


def disorder(rr_s: Floats) -> Floats:
    """How irregular the intervals are, in ways that ectopic beats and breathing do not mimic."""
    log_rr = np.log(rr_s)
    steps = np.abs(np.diff(log_rr))
    apart = np.abs(log_rr[:, None] - log_rr)
    np.fill_diagonal(apart, np.inf)
    # Early beats repeat their pattern, so each pair of intervals has a twin; in fibrillation not.
    twins = np.maximum(apart[1:, 1:], apart[:-1, :-1])
    centred = log_rr - log_rr.mean()
    return joined(
        median(log_rr),
        np.log(quantiles(steps, (0.1, 0.3, 0.5, 0.75)) + 0.01),
        np.log(quantiles(np.abs(log_rr - median(log_rr)), (0.3, 0.6, 0.9)) + 0.01),
        np.log(min(median(np.abs(log_rr[lag:] - log_rr[:-lag])) for lag in (2, 3, 4)) + 0.01),
        np.log(median(np.abs(np.diff(log_rr, 2))) + 0.01),
        np.log(median(twins.min(axis=1)) * np.sqrt(len(rr_s)) + 0.02),
        np.mean(apart < 0.03, axis=1).max(),
        np.mean(twins < 0.05),
        centred[1:] @ centred[:-1] / (centred @ centred + 1e-4 * len(centred)),
    )


def _atrial_evidence(segments_mv: Floats, height_mv: float) -> Floats:
    """How well the span before each QRS repeats, in height and in slope."""
    columns = []
    for rows in (segments_mv, segments_mv[:, 3:] - segments_mv[:, :-3]):
        units, count = unit_rows(rows), len(rows)
        typical = median_row(rows)
        straying = median(np.linalg.norm(rows - typical, axis=1)) + 1e-9
        columns += [
            (np.square(units.sum(axis=0)).sum() - count) / (count * (count - 1)),
            quantile(units @ unit_rows(typical), 0.3),
            np.clip(np.log(np.linalg.norm(typical) / straying + 0.1), -2, 2),
            np.log(np.ptp(typical) / height_mv + 0.01),
            np.log(straying / height_mv + 0.02),
        ]
    return np.array(columns)


def features(survey: Survey, epoch: slice) -> Floats | None:
    """None if the epoch has too few trustworthy intervals to judge by."""
    beats = survey.beats_in(epoch)
    positions, labels = survey.families.positions[beats], survey.labels[beats]
    conducted = (labels == "N") | (labels == "S")
    sound = conducted[1:] & conducted[:-1]
    sound &= ~any_between(
        survey.disturbed[epoch] | survey.cleaned.masked[epoch],
        positions[:-1] - epoch.start,
        positions[1:] - epoch.start,
    )
    if sound.sum() < LEAST_INTERVALS:
        return None
    rr_s = np.maximum(np.diff(positions)[sound], 1) / RATE_HZ
    peaks = survey.families.as_usual[beats][1:][sound].round().astype(np.intp)
    # After a short interval the P wave is buried in the last T.
    roomy = peaks[rr_s >= quantile(rr_s, 0.3)]
    return joined(
        disorder(rr_s),
        _atrial_evidence(
            p_segments(survey.detection.candidates.band_mv, roomy), survey.residue.height_mv
        ),
        1 / np.sqrt(min(len(rr_s), 40)),
        sound.mean(),
        np.mean(labels == "S"),
    )


def fibrillation_scores(survey: Survey, epochs: list[slice]) -> Floats:
    """The log-odds of fibrillation in each epoch; NaN where it cannot be judged."""
    rows = [features(survey, epoch) for epoch in epochs]
    return np.array(
        [np.nan if row is None else NETWORKS[NETWORK].scores(row[None])[0, 0] for row in rows]
    )


def rr_features(rr_s: Floats) -> Floats | None:
    if len(rr_s) < LEAST_INTERVALS:
        return None
    return joined(disorder(rr_s), 1 / np.sqrt(min(len(rr_s), 40)))


def rr_score(rr_s: Floats) -> float:
    """The log-odds of fibrillation from intervals alone; NaN if they are too few."""
    row = rr_features(rr_s)
    return (
        np.nan if row is None else float(NETWORKS[RR_NETWORK].scores(row[None])[0, 0] - RR_CAUTION)
    )
