"""Fibrillation, refusals and upside-down traces on the hand-held recordings of CinC 2017."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks import datasets
from benchmarks.table import Keep, Row, percent
from heartloop_core import analyze

#: The classes' sizes in the whole training set. Any part of it is weighted back to these.
FULL_COUNTS = {"N": 5076, "A": 758, "O": 2415, "~": 279}


@dataclass(frozen=True)
class Scored:
    label: str
    rhythm: str
    has_t_symmetry: bool
    hands_swapped: bool
    beat_labels: frozenset[str]


def collect(keep: Keep, *, with_rivals: bool) -> Iterator[Scored]:
    for name, label, recording in datasets.cinc2017():
        if keep(name):
            result = analyze(recording)
            has_t_symmetry = result.measures["t_symmetry"] is not None
            yield Scored(
                label,
                result.rhythm,
                has_t_symmetry,
                result.quality.hands_swapped,
                frozenset(beat.label for beat in result.beats),
            )


def share(scored: list[Scored], label: str, rhythm: str) -> float:
    return float(np.mean([one.rhythm == rhythm for one in scored if one.label == label]))


def fibrillation_f1(scored: list[Scored]) -> float:
    said = {label: count * share(scored, label, "af") for label, count in FULL_COUNTS.items()}
    return 2 * said["A"] / (sum(said.values()) + FULL_COUNTS["A"])


def report(scored: list[Scored]) -> Iterator[Row]:
    f1 = fibrillation_f1(scored)
    normals_refused, noise_refused = (share(scored, label, "unreadable") for label in "N~")
    normals = [one for one in scored if one.label == "N"]
    yield Row(
        f"CinC 2017 ({len(scored)} records), fibrillation F1",
        f"{f1:.2f}",
        "≥ 0.78",
        f1 >= 0.78,
        "challenge winners about 0.85 (published)",
    )
    yield Row(
        "Fibrillation called af / sinus; normals called af",
        " / ".join(percent(share(scored, "A", rhythm)) for rhythm in ("af", "sinus"))
        + f"; {percent(share(scored, 'N', 'af'))}",
    )
    yield Row("Normals refused", percent(normals_refused), "≤ 3%", normals_refused <= 0.03)
    yield Row("Noise refused", percent(noise_refused), "≥ 60%", noise_refused >= 0.6)
    yield Row(
        "Normals called sinus / given βT / turned over",
        " / ".join(
            percent(value)
            for value in (
                share(scored, "N", "sinus"),
                float(np.mean([one.has_t_symmetry for one in normals])),
                float(np.mean([one.hands_swapped for one in normals])),
            )
        ),
    )
    with_ectopics = (
        float(np.mean([label in one.beat_labels for one in normals])) for label in "VS"
    )
    yield Row("Normals with any V beat / any S beat", " / ".join(map(percent, with_ectopics)))
