from dataclasses import replace

import numpy as np
import pytest

from heartloop_core import analyze
from heartloop_core.simulator import BeatShape, Wave
from heartloop_core.simulator.model import VENTRICULAR_BEAT as V
from tests.core.analysis.signals import (
    analyzed,
    from_beats,
    kinds,
    labels,
    lead_i,
    made,
    sinus,
    times_s,
)

N = BeatShape()
S = BeatShape(p=Wave(-0.08, -130, 16, 16))
OTHER_V = replace(V, r=Wave(-1.4, 0, 26, 30), s=Wave(0, 62, 18, 26), t=Wave(0.5, 280, 65, 50))


@pytest.mark.parametrize("heart_rate_bpm", [32, 45, 66, 110, 180])
def test_every_beat_is_found_at_its_r_peak(heart_rate_bpm):
    simulation = made(
        heart_rate_bpm=heart_rate_bpm, lf_ms2=50, hf_ms2=50, noise_mv=0.03, drift_mv=0.4
    )
    result = analyze(simulation.recording)
    assert times_s(result.beats) == pytest.approx(times_s(simulation.truth.beats), abs=0.004)
    assert result.measures["heart_rate_bpm"] == pytest.approx(heart_rate_bpm, rel=0.005)
    assert ("slow_rate" in kinds(result)) == (heart_rate_bpm < 50)
    assert ("fast_rate" in kinds(result)) == (heart_rate_bpm > 100)


def test_sdnn_and_rmssd_come_from_the_normal_intervals_alone():
    simulation = made(duration_s=120, ventricular_share=0.02, supraventricular_share=0.02, seed=2)
    normal = np.array([beat.label == "N" for beat in simulation.truth.beats])
    nn_ms = np.where(
        normal[1:] & normal[:-1], 1000 * np.diff(times_s(simulation.truth.beats)), np.nan
    )
    result = analyze(simulation.recording)
    assert labels(result.beats) == labels(simulation.truth.beats)
    assert not normal.all()
    assert result.measures["sdnn_ms"] == pytest.approx(np.nanstd(nn_ms, ddof=1), rel=0.01)
    assert result.measures["rmssd_ms"] == pytest.approx(
        np.sqrt(np.nanmean(np.diff(nn_ms) ** 2)), rel=0.01
    )
    assert result.rhythm == "sinus"


@pytest.mark.parametrize("seed", range(3))
def test_deep_sinus_arrhythmia_is_neither_ectopic_nor_fibrillation(seed):
    result = analyzed(seed=seed, heart_rate_bpm=62, lf_ms2=3000, hf_ms2=4000)
    assert (result.rhythm, set(labels(result.beats))) == ("sinus", {"N"})


@pytest.mark.parametrize(
    ("middle", "expected", "kind"),
    [
        ([(0.55, V), (1.25, N)] * 4, "VN" * 4, "bigeminy"),
        ([(0.55, V), (1.25, N), (0.9, N)] * 4, "VNN" * 4, "trigeminy"),
        ([(0.55, V), (0.45, V), (0.8, N)], "VVN", "couplet"),
        ([(0.55, V), *[(0.42, V)] * 4, (1.2, N)], "VVVVVN", "ventricular_run"),
        ([(0.55, S), *[(0.48, S)] * 4, (1.05, N)], "SSSSSN", "supraventricular_run"),
        ([(3.2, N)], "N", "pause"),
    ],
)
def test_patterns(middle, expected, kind):
    result = analyze(from_beats(sinus(15) + middle + sinus(15)))
    assert labels(result.beats) == "N" * 15 + expected + "N" * 15
    assert kinds(result) == [kind]
    assert result.findings[0].start_s == pytest.approx(13.5 if kind == "pause" else 14.05, abs=0.1)


def test_p_waves_in_ventricular_standstill_are_no_beats():
    silent = {name: replace(getattr(N, name), amplitude_mv=0) for name in "qrst"}
    blocked = replace(N, p=Wave(0.2, -150, 18, 16), **silent)
    conducted = [(rr_s, replace(N, p=blocked.p)) for rr_s, _ in sinus(12)]
    result = analyze(from_beats(conducted + [(0.9, blocked)] * 8 + conducted))
    assert labels(result.beats) == "N" * 24
    assert "pause" in kinds(result)


def test_sustained_ventricular_tachycardia_is_flagged():
    result = analyze(from_beats([(0.4, replace(V, t=Wave(-0.45, 200, 45, 35)))] * 60))
    assert "wide_tachycardia" in kinds(result)
    assert (result.rhythm, result.population_light) == ("other", None)


def test_dropped_beats_are_not_plain_sinus_rhythm():
    assert analyze(from_beats([*sinus(7), (1.8, N)] * 4)).rhythm == "other"


def test_a_pause_stays_out_of_the_variability():
    paused = analyze(from_beats([*sinus(15), (3.2, N), *sinus(15)]))
    assert paused.measures["longest_rr_ms"] == pytest.approx(3200, abs=4)
    assert paused.measures["sdnn_ms"] < 15


def test_ventricular_beats_are_grouped_by_shape():
    beats = sinus(4)
    for shape in (V, OTHER_V, V, V, OTHER_V):
        beats += [(0.55, shape), (1.25, N), *sinus(4)]
    assert [family.beats for family in analyze(from_beats(beats)).ectopic_families] == [3, 2]


def test_bigeminy_has_no_variability():
    result = analyzed(ventricular_share=0.5)
    assert result.rhythm == "other"
    assert result.withheld["rmssd_ms"] == "too_many_ectopics"


@pytest.mark.parametrize("heart_rate_bpm", [70, 130])
def test_fibrillation_withholds_what_needs_a_sinus_node(heart_rate_bpm):
    result = analyzed(fibrillation=True, heart_rate_bpm=heart_rate_bpm)
    assert result.rhythm == "af"
    assert "S" not in labels(result.beats)
    assert result.withheld["sdnn_ms"] == result.withheld["rmssd_ms"] == "fibrillation"
    assert result.measures["pq_ms"] is None


def test_an_episode_of_fibrillation_is_placed_to_the_half_minute():
    parts = [
        made(duration_s=280),
        made(duration_s=130, fibrillation=True, heart_rate_bpm=95),
        made(duration_s=310, seed=1),
    ]
    result = analyze(lead_i(np.concatenate([part.recording.samples_mv for part in parts])))
    (episode,) = [finding for finding in result.findings if finding.kind == "fibrillation"]
    assert (episode.start_s, episode.end_s) == pytest.approx((280, 410), abs=30)
    assert result.rhythm == "other"
    share = (episode.end_s - episode.start_s) / 720
    assert result.measures["fibrillation_percent"] == pytest.approx(100 * share, abs=1)


def test_a_long_recording_has_every_beat_once_and_a_result_for_each_hour():
    first = made(duration_s=3600, sampling_rate_hz=130, t_symmetry=0.6, heart_rate_bpm=60)
    second = made(duration_s=700, sampling_rate_hz=130, t_symmetry=1.1, heart_rate_bpm=80)
    result = analyze(lead_i(np.r_[first.recording.samples_mv, second.recording.samples_mv], 130))
    true_s = np.r_[times_s(first.truth.beats), 3600 + times_s(second.truth.beats)]
    assert times_s(result.beats) == pytest.approx(true_s, abs=0.008)
    assert [(hour.start_s, hour.end_s) for hour in result.hours] == [(0, 3600), (3600, 4300)]
    for name, expected in (("t_symmetry", [0.6, 1.1]), ("heart_rate_bpm", [60, 80])):
        assert [hour.measures[name] for hour in result.hours] == pytest.approx(expected, rel=0.03)
    assert len(result.trace.samples_mv) == 4300 * 250
