import math
import statistics
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heartloop_core.norms.personal import Band, Zone, running_norms


def daily(values):
    return [(date(2024, 1, 1) + timedelta(days=day), value) for day, value in enumerate(values)]


def test_borders_match_the_published_example():
    assert Band(0.781, 0.115).borders == pytest.approx((0.6085, 0.7235, 0.8385, 0.9535))


@pytest.mark.parametrize(
    ("value", "zone"),
    [
        (13.01, Zone.MARKED_WORSENING),
        (13, Zone.MODERATE_WORSENING),
        (11.01, Zone.MODERATE_WORSENING),
        (11, Zone.NORM),
        (9, Zone.NORM),
        (8.99, Zone.MODERATE_IMPROVEMENT),
        (7, Zone.MODERATE_IMPROVEMENT),
        (6.99, Zone.MARKED_IMPROVEMENT),
    ],
)
def test_a_value_on_a_border_belongs_to_the_zone_nearer_the_norm(value, zone):
    assert Band(10, 2).zone(value) is zone


def test_the_eighth_recording_is_the_first_with_a_zone():
    norms = running_norms(daily([0.7] * 8), least_sd=0.03)
    assert [norm.zone(0.7) for norm in norms[:8]] == [Zone.LEARNING] * 7 + [Zone.NORM]


def test_many_recordings_on_two_days_are_still_learning():
    values = [(date(2024, 1, 1 + index // 10), 0.7) for index in range(21)]
    *_, after_two_days, after_three = running_norms(values, least_sd=0.03)
    assert (after_two_days.recordings, after_two_days.days, after_two_days.band) == (20, 2, None)
    assert after_three.band is not None


def test_the_floor_keeps_a_small_change_in_a_steady_person_from_looking_marked():
    steady = daily([0.700, 0.701] * 4)
    assert running_norms(steady, least_sd=0.03)[-1].zone(0.71) is Zone.NORM
    assert running_norms(steady, least_sd=0)[-1].zone(0.71) is Zone.MARKED_WORSENING


def test_a_noisy_value_is_judged_by_its_own_error_when_that_is_the_larger():
    norm = running_norms(daily([0.7] * 7), least_sd=0.03)[-1]
    assert norm.allowing_for(0.01).zone(0.76) is Zone.MARKED_WORSENING
    assert norm.allowing_for(0.08).zone(0.76) is Zone.MODERATE_WORSENING


@given(st.lists(st.floats(0.2, 3), min_size=7, max_size=40))
def test_each_norm_is_the_mean_and_sample_sd_of_earlier_values_only(values):
    norms = running_norms(daily(values), least_sd=0.03)
    for count in range(7, len(values) + 1):
        band = norms[count].band
        assert band.mean == pytest.approx(statistics.mean(values[:count]))
        assert band.sd == pytest.approx(max(statistics.stdev(values[:count]), 0.03))


def test_a_value_that_is_not_a_number_is_refused():
    with pytest.raises(ValueError, match="value 2 is nan"):
        running_norms(daily([0.7, math.nan]), least_sd=0.03)
