"""The network that divides an averaged beat into its waves, from LUDB's marks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks import datasets
from benchmarks.training import examples
from benchmarks.training.examples import NOWHERE, Example
from benchmarks.training.fitting import fit
from heartloop_core import Recording
from heartloop_core.arrays import Floats, Ints
from heartloop_core.cleaning.filters import RATE_HZ
from heartloop_core.models import Network
from heartloop_core.phase_plane.bundle import gather
from heartloop_core.stretch import read_stretches
from heartloop_core.waves import segments
from heartloop_core.waves.curve import Curve
from heartloop_core.waves.segments import Part

#: Lead I is the one that matters most, and counts several times.
LEADS = ["I"] * 4 + ["II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"]
#: Where a wave's peak may lie from its beat, in seconds.
PEAK_WINDOWS_S = {"p": (-0.42, -0.04), "N": (-0.12, 0.12), "t": (0.1, 0.6)}


def _parts(time_ms: Floats, beats_s: Floats, waves_s: dict[str, Floats]) -> Ints | None:
    """Each sample's part by the median marks of the averaged beats; None if QRS or T has none."""
    limits_ms = {}
    for kind, (first_s, last_s) in PEAK_WINDOWS_S.items():
        from_beat_s = waves_s[kind][:, None, :] - beats_s[None, :, None]
        own_s = from_beat_s[(from_beat_s[..., 1] > first_s) & (from_beat_s[..., 1] < last_s)]
        if len(own_s) >= 2:
            limits_ms[kind] = 1000 * np.median(own_s[:, ::2], axis=0)
    if "N" not in limits_ms or "t" not in limits_ms:
        return None
    no_p_ms = np.repeat(limits_ms["N"][0], 2)
    borders_ms = np.r_[limits_ms.get("p", no_p_ms), limits_ms["N"], limits_ms["t"]]
    return np.searchsorted(np.maximum.accumulate(borders_ms), time_ms)


def _lesson(recording: Recording, waves_s: dict[str, Floats]) -> Iterator[tuple[Floats, Ints]]:
    (stretch,) = read_stretches(recording)
    bundle = gather(stretch)
    if bundle is None:
        return
    beats_s = stretch.positions[bundle.beats[bundle.averaged]] / RATE_HZ
    parts = _parts(bundle.time_ms, beats_s, waves_s)
    if parts is not None:
        for sign in (1, -1):
            yield (
                segments.features(Curve(bundle.time_ms, sign * bundle.average_mv), bundle.rr_ms),
                parts,
            )


def _marked(
    rng: np.random.Generator, held_out: set[str]
) -> Iterator[tuple[Recording, dict[str, Floats]]]:
    for lead in LEADS:
        for one in datasets.ludb(lead):
            if one.name in held_out:
                continue
            yield one.recording, one.waves_s
            slowing = np.exp(rng.uniform(-0.25, 0.2))
            slowed = replace(
                one.recording, sampling_rate_hz=one.recording.sampling_rate_hz / slowing
            )
            example = Example(one.name, slowed, np.empty(0), np.empty(0, "U1"), NOWHERE, NOWHERE)
            noisy = examples.spoiled(example, rng, (10, 30), coarse_chance=0.4)
            yield (
                noisy.recording,
                {kind: marks_s * slowing for kind, marks_s in one.waves_s.items()},
            )
    for _ in range(500):
        made = examples.varied_simulation(rng, 10)
        yield made.recording, examples.visible_waves_s(made.truth)


def train(held_out: set[str]) -> dict[str, Network]:
    rng = np.random.default_rng(3)
    rows, answers = [], []
    for recording, waves_s in _marked(rng, held_out):
        for features, parts in _lesson(recording, waves_s):
            kept = rng.random(len(parts)) < 0.5
            rows.append(features[kept].astype(np.float32))
            answers.append(parts[kept])
    assert set(np.concatenate(answers)) == set(Part)
    return {
        segments.NETWORK: fit(
            np.vstack(rows), np.concatenate(answers), hidden=(64, 32), epochs=10, decay=0.02
        )
    }
