"""The optimiser on scores whose tops are known."""

import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from heatlift.solver.search import maximise
from heatlift.solver.trials import Trial, Trials

places = st.floats(0.1, 0.9)


def searched(attempt, start=(0.5,), bounds=(0, 1), **options):
    trials = Trials(lambda point, grade: attempt(*point))
    maximise(trials, start, [(0, 1)] * len(start), [bounds] * len(start), **options)
    return trials


def top(attempt, *arguments, **options):
    trials = searched(attempt, *arguments, **options)
    found = trials.found[trials.best()]
    assert found.is_allowed
    return found.score


@given(places, places)
def test_the_best_point_is_the_peak_or_the_limit(peak, limit):
    found = top(lambda z: Trial(5 - (z - peak) ** 2, (10 * (limit - z),)))
    assert found == pytest.approx(5 - max(peak - limit, 0) ** 2, abs=5e-5)


@given(places, st.floats(0.1, 5), st.floats(0.1, 5))
def test_a_kink_is_found(place, rise, fall):
    found = top(lambda z: Trial(5 + min(rise * (z - place), fall * (place - z)) - (z - place) ** 2))
    assert found == pytest.approx(5, rel=1e-4)


@given(places)
@example(0.193359375)
def test_the_edge_of_a_cliff_is_found(edge):
    assert top(lambda z: Trial(5 + z - 2 * (z > edge))) == pytest.approx(5 + edge, rel=1e-4)


def test_a_smooth_peak_takes_few_trials():
    trials = searched(lambda z: Trial(4 + math.sin(2.5 * z)))
    assert trials.best()[0] == pytest.approx(math.pi / 5, abs=3e-3)
    assert len(trials.found) <= 10


def test_the_higher_of_two_peaks_wins_though_the_scan_favours_the_other():
    def attempt(z):
        return Trial(max(5 - (z - 0.3) ** 2, 5.05 - 10 * (z - 0.8) ** 2))

    assert top(attempt) == pytest.approx(5.05, rel=1e-4)


def test_a_margin_held_at_nil_does_not_end_the_search():
    assert top(lambda z: Trial(5 - z, (min(1e-5, z - 0.3),))) == pytest.approx(4.7, rel=1e-4)


def test_a_trial_that_fails_from_afar_is_no_limit():
    solved = [0.1]

    def attempt(z):
        if min(abs(z - other) for other in solved) > 0.06:
            return Trial(math.nan)
        solved.append(z)
        return Trial(5 - (z - 0.6) ** 2)

    assert top(attempt, (0.1,)) == pytest.approx(5, rel=1e-4)


def test_a_refused_trial_that_would_win_is_left_towards_the_failures_beside_it():
    def attempt(z):
        if z < 0.55:
            return Trial(5 - (z - 0.3) ** 2, (1.0,))
        return Trial(5 + z, (50 * (0.68 - z),)) if 0.62 < z < 0.72 else Trial(math.nan)

    assert top(attempt) == pytest.approx(5.68, rel=1e-4)


def test_the_search_leaves_its_span_for_a_peak_beyond_it():
    assert top(lambda z: Trial(5 - (z - 1.6) ** 2), bounds=(-1, 2)) == pytest.approx(5, rel=1e-5)


def test_a_top_on_a_bound_is_reached_exactly():
    assert top(lambda z: Trial(5 + z)) == 6


@given(places)
def test_a_narrow_window_in_one_margin_is_found(place):
    assert top(lambda z: Trial(5 + z, (0.01 - abs(z - place),))) > 5 + place


def test_two_values_are_searched_along_a_limit():
    def attempt(x, y):
        return Trial(5 - (x - 0.8) ** 2 - (y - 0.6) ** 2, (1 - x - y,))

    assert searched(attempt, (0.2, 0.2)).best() == pytest.approx((0.6, 0.4), abs=5e-3)


def test_a_limit_with_no_margin_is_followed_by_the_simplex():
    def attempt(*point):
        return Trial(sum(point) if math.hypot(*point) <= 1 else math.nan)

    found = top(attempt, (0.2, 0.5, 0.3), has_slopes=False)
    assert found == pytest.approx(math.sqrt(3), rel=1e-3)


def test_a_scan_stops_at_a_limit_that_is_broken_ever_more_widely():
    trials = searched(lambda z: Trial(5 - (z - 0.12) ** 2, (100 * (0.2 - z),)), start=(0.1,))
    assert trials.best()[0] == pytest.approx(0.12, abs=0.01)
    assert max(trials.found) < (0.4,)


def test_a_scan_that_starts_on_a_steep_slope_goes_uphill_first():
    trials = searched(lambda z: Trial(5 - 2 * (z - 0.05) ** 2))
    assert trials.best()[0] == pytest.approx(0.05, abs=3e-3)
    assert max(trials.found) <= (0.5,)


def test_a_scan_goes_on_past_one_broken_limit_while_the_score_rises():
    found = top(lambda z: Trial(5 + z, (100 * (abs(z - 0.3) - 0.1),)), start=(0.1,))
    assert found == pytest.approx(6, rel=1e-4)


@given(st.floats(0.78, 0.88))
def test_a_score_that_turns_up_just_before_a_limit_is_followed_to_it(limit):
    def score(z):
        return 5 - 0.1 * z + 3 * max(z - 0.72, 0)

    found = top(lambda z: Trial(score(z), (10 * (limit - z),)))
    assert found == pytest.approx(score(limit), rel=1e-4)


@given(st.floats(0.3, 3), st.floats(0.05, 0.5))
@example(0.482421875, 0.482421875)
def test_a_crease_is_followed_to_its_top(lean, sharpness):
    def attempt(x, y):
        return Trial(5 - 0.3 * (y - 0.3) ** 2 - sharpness * abs(x - 0.3 - lean * (y - 0.3) / 3))

    assert top(attempt, (0.8, 0.8)) == pytest.approx(5, rel=3e-4)


def test_a_limit_that_eases_is_followed_into_trials_that_failed_from_afar():
    solved = [0.1, 0.3]

    def attempt(z):
        if min(abs(z - other) for other in solved) > 0.03:
            return Trial(math.nan)
        solved.append(z)
        return Trial(5 - z, (30 * (z - 0.4),))

    assert top(attempt, (0.3,)) == pytest.approx(4.6, rel=1e-4)
