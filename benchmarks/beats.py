"""Beats, their classes and fibrillation episodes on MIT-BIH, clean and with electrode motion."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from benchmarks import datasets, rivals
from benchmarks.datasets import Annotated
from benchmarks.scoring import Counts, count, inside, match, score_beats
from benchmarks.table import Keep, Row, percent
from heartloop_core import Analysis, Recording, analyze

SNR_DB = 6
OURS = "Heartloop"


@dataclass(frozen=True)
class Scored:
    name: str
    #: By what was counted: a detector's name, the same with " noisy", "V", "S" or "AF".
    counts: dict[str, Counts]


def with_electrode_motion(recording: Recording) -> Recording:
    """At a signal-to-noise ratio by variance, from the noise that training never saw."""
    unseen_mv = datasets.noise_mv("em")[0, datasets.TRAINING_NOISE_SAMPLES :]
    noise_mv = np.resize(np.r_[unseen_mv, unseen_mv[::-1]], len(recording.samples_mv))
    gain = recording.samples_mv.std() / noise_mv.std() / 10 ** (SNR_DB / 20)
    return replace(recording, samples_mv=recording.samples_mv + gain * (noise_mv - noise_mv.mean()))


def _classes(record: Annotated, result: Analysis) -> dict[str, Counts]:
    """From our own detections, so a missed or imagined beat counts against its class."""
    times_s = np.array([beat.time_s for beat in result.beats])
    scored = ~inside(times_s, record.unscored_s)
    labels = np.array([beat.label.value for beat in result.beats])[scored]
    found, true = match(times_s[scored], record.times_s)
    counts = {}
    for label in "VS":
        hits = int(np.sum((labels[found] == label) & (record.labels[true] == label)))
        # As in AAMI EC57, calling a fusion or unclassifiable beat ventricular is no error.
        excused = np.sum((labels[found] == label) & np.isin(record.labels[true], ("F", "Q")))
        said = np.sum(labels == label) - (excused if label == "V" else 0)
        counts[label] = Counts(hits, int(said - hits), int(np.sum(record.labels == label) - hits))
    episodes_s = [(one.start_s, one.end_s) for one in result.findings if one.kind == "fibrillation"]
    seconds = np.arange(record.recording.duration_s)
    said_af = inside(seconds, np.reshape(episodes_s, (-1, 2)))
    return counts | {"AF": count(said_af, inside(seconds, record.fibrillation_s))}


def collect(keep: Keep, *, with_rivals: bool) -> Iterator[Scored]:
    for name in filter(keep, datasets.mitdb_names(datasets.DS1 + datasets.DS2)):
        record, counts = datasets.mitdb(name), {}
        for suffix, recording in (
            ("", record.recording),
            (" noisy", with_electrode_motion(record.recording)),
        ):
            result = analyze(recording)
            found = {OURS: np.array([beat.time_s for beat in result.beats])}
            if with_rivals:
                found |= {rival: detect(recording) for rival, detect in rivals.DETECTORS.items()}
            for who, times_s in found.items():
                counts[who + suffix] = score_beats(times_s, record.times_s, record.unscored_s)
            if not suffix:
                counts |= _classes(record, result)
        yield Scored(name, counts)


def total(scored: list[Scored], what: str) -> Counts:
    return sum((one.counts[what] for one in scored), Counts())


def _rates(counts: Counts) -> str:
    return f"{100 * counts.sensitivity:.2f} / {100 * counts.precision:.2f}"


def report(scored: list[Scored]) -> Iterator[Row]:
    for part, names, least in (("DS1", datasets.DS1, 0.995), ("DS2", datasets.DS2, 0.998)):
        some = [one for one in scored if one.name in names]
        if not some:
            yield Row(
                f"Beats, MIT-BIH {part}", "not measured: no such records", f"≥ {percent(least)}"
            )
            continue
        for work, suffix, floor in (
            (f"Beats, MIT-BIH {part} ({len(some)} records), Se / PPV", "", least),
            (f"The same with electrode motion at {SNR_DB} dB", " noisy", 0.99),
        ):
            ours = total(some, OURS + suffix)
            others = [
                f"{who} {_rates(total(some, who + suffix))}"
                for who in rivals.DETECTORS
                if who in some[0].counts
            ]
            yield Row(
                work,
                _rates(ours),
                f"≥ {percent(floor)}",
                min(ours.sensitivity, ours.precision) >= floor,
                ", ".join(others),
            )
        for label, floor in (("V", 0.85), ("S", 0.5)):
            ours = total(some, label)
            yield Row(
                f"Class {label}, {part}, F1 (Se / PPV)",
                f"{ours.f1:.2f} ({_rates(ours)})",
                f"≥ {floor}",
                ours.f1 >= floor,
                "neither has it",
            )
        yield Row(f"Time in fibrillation, {part}, Se / PPV", _rates(total(some, "AF")))
