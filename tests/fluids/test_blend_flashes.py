"""What a solver needs of a blend's flashes: that they are consistent, smooth and repeatable."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from heatlift import Fluid
from heatlift.fluids.blends.model import BlendModel

MIXES = {
    "R454B": {"R32": 0.689, "R1234yf": 0.311},
    "R410A": {"R32": 0.5, "R125": 0.5},
    "R513A": {"R1234yf": 0.56, "R134a": 0.44},
    "CO2/propane": {"CarbonDioxide": 0.3, "n-Propane": 0.7},
    "CO2, a little propane": {"CarbonDioxide": 0.999, "n-Propane": 0.001},
    "propane/pentane": {"n-Propane": 0.5, "n-Pentane": 0.5},
    "butane/pentane": {"n-Butane": 0.001, "n-Pentane": 0.999},
    "R1234ze(E)/R1233zd(E)": {"R1234ze(E)": 0.4, "R1233zd(E)": 0.6},
    "R22/R114": {"R22": 0.5, "R114": 0.5},
}


@cache
def blend(name):
    return BlendModel(name, MIXES[name], estimate=True)


@pytest.mark.parametrize("name", MIXES)
@pytest.mark.parametrize("reduced_pressure", [0.3, 0.995, 1.0, 1.002, 1.3])
def test_an_isobar_is_monotonic_and_its_flashes_agree(name, reduced_pressure):
    model = blend(name)
    p, T = reduced_pressure * model.critical.p, model.critical.T
    enthalpies = np.linspace(model.pT(p, 0.75 * T).h, model.pT(p, 1.15 * T).h, 30).tolist()
    states = [model.ph(p, h) for h in enthalpies]
    assert np.all(np.diff([(s.T, s.s, -s.rho) for s in states], axis=0) > 0)
    for state in states:
        assert 0 < state.cp < math.inf
        assert model.ps(p, state.s)[:5] == approx(state[:5], rel=1e-8)
        assert approx(state.T, rel=1e-10) == model.ph(p, model.pT(p, state.T).h).T
        if state.q is not None and reduced_pressure < 1:
            assert model.pq(p, state.q)[:5] == approx(state[:5], rel=1e-8)


@given(
    name=st.sampled_from(["R454B", "R22/R114", "propane/pentane"]),
    reduced_pressure=st.floats(0.28, 0.7),
    share=st.floats(-0.4, 1.4).filter(lambda x: min(abs(x), abs(x - 1)) > 0.01),
)
def test_slopes_obey_thermodynamics(name, reduced_pressure, share):
    """T ds = dh - v dp holds inside the glide only if the phases are in equilibrium."""
    model = blend(name)
    p = reduced_pressure * model.critical.p
    bubble, dew = model.saturation(p)
    h = bubble.h + share * (dew.h - bubble.h)
    state, below, above = (model.ph(p, h + dh) for dh in (0, -1, 1))
    assert state.T * (above.s - below.s) == approx(2, rel=1e-4)
    assert state.cp * (above.T - below.T) == approx(2, rel=1e-5)
    rise = model.ps(p + 50, state.s).h - model.ps(p - 50, state.s).h
    assert rise == approx(100 / state.rho, rel=1e-3)


@pytest.mark.parametrize("name", ["R454B", "R513A", "CO2/propane"])
@pytest.mark.parametrize("reduced_pressure", [0.3, 0.995])
def test_states_are_continuous_at_the_bubble_and_dew_points(name, reduced_pressure):
    model = blend(name)
    p = reduced_pressure * model.critical.p
    for edge, inward in zip(model.saturation(p), (1e-4, -1e-4), strict=True):
        inside, outside = model.ph(p, edge.h + inward), model.ph(p, edge.h - inward)
        assert outside.q is None
        assert inside.q == approx(edge.q, abs=1e-6)
        assert approx((edge.T, edge.T), abs=2e-7) == (inside.T, outside.T)
        assert (inside.rho, outside.rho) == approx((edge.rho, edge.rho), rel=1e-7)
        assert outside.cp == approx(edge.cp, rel=1e-5)
        assert model.ph(p, edge.h) == edge
        assert model.pT(p, edge.T) == edge


# At 0.5 two polynomials meet, and at the last the polynomials give way to flashes.
@pytest.mark.parametrize("reduced_pressure", [0.3, 0.5, 1 / (1 + math.exp(-5))])
@pytest.mark.parametrize("q", [0, 0.4, 1])
def test_finite_differences_see_no_noise(reduced_pressure, q):
    model = blend("R454B")
    pressures = reduced_pressure * model.critical.p * (1 + 1e-7 * np.arange(-4, 5))
    states = np.array([model.pq(p, q)[1:5] for p in pressures.tolist()])
    assert np.abs(np.diff(states, 3, axis=0) / states[0]).max() < 1e-10


@pytest.mark.parametrize("name", ["R454B", "R22/R114", "CO2/propane"])
@pytest.mark.parametrize("q", [0, 0.03, 0.6, 1])
def test_polynomials_match_true_flashes(name, q):
    model = blend(name)
    tabulated = model.pq(0.33 * model.critical.p, q)
    flashed = model.Tq(tabulated.T, q)
    assert flashed[:5] == approx(tabulated[:5], rel=1e-9)
    assert flashed.cp == approx(tabulated.cp, rel=1e-5)


def test_a_flash_ends_where_the_isobar_of_its_equation_has_a_loop():
    """Just below R514A's critical pressure, its vapour's temperature falls for a while."""
    model, p, h = Fluid("R514A").model, 3269794.271169545, 483093.963491644
    state, before, after = (model.ph(p, one) for one in (h, h - 3e3, h + 7e3))
    assert before.rho > state.rho > after.rho
    assert state.s - before.s == pytest.approx(3e3 / state.T, rel=1e-3)


def test_answers_do_not_depend_on_earlier_calls_or_on_threads():
    calls = [(p, h) for p in (1.5e6, 2.9e6, 5.28e6, 7e6) for h in (2.3e5, 3.9e5, 5.5e5)]
    first, second = (BlendModel("R454B", MIXES["R454B"]) for _ in range(2))
    in_order = [first.ph(*call) for call in calls]
    with ThreadPoolExecutor(4) as pool:
        backwards = list(pool.map(lambda call: second.ph(*call), calls[::-1]))
    assert backwards[::-1] == in_order


def test_a_misleading_nearby_state_does_not_change_the_answer():
    model = blend("R454B")
    states = [model.ph(p, h) for p in (1.5e6, 5.2e6, 7e6) for h in (1.5e5, 3e5, 3.9e5, 5.5e5)]
    for state in states:
        for near in states:
            assert model.ph(state.p, state.h, near)[:5] == approx(state[:5], rel=1e-10)


def test_above_the_critical_pressure_a_wide_glide_keeps_two_phases_but_has_no_dome():
    model = blend("CO2/propane")
    T, p, _ = model.critical
    assert model.saturation(p * 0.9999) is not None
    assert model.saturation(p * 1.0001) is None
    below, above = (model.pT(p * factor, T - 3) for factor in (1 - 1e-7, 1 + 1e-7))
    assert 0 < above.q < 1
    assert above[:6] == approx(below[:6], rel=1e-4)
    assert model.pT(1.2 * p, T - 3).q is None


def test_a_dew_point_above_the_critical_temperature_is_the_one_at_lower_pressure():
    model = blend("CO2/propane")
    dew = model.Tq(model.critical.T + 0.2, 1)
    assert model.pT(0.999 * dew.p, dew.T).q is None
    assert 0 < model.pT(1.001 * dew.p, dew.T).q < 1


def test_vapour_has_states_at_pressures_too_low_for_a_liquid():
    model = blend("R410A")
    state = model.pT(5.0, 300.0)
    assert model.saturation(5.0) is None
    assert state.rho == approx(5.0 * model.molar_mass / (8.314462618 * 300), rel=1e-5)
    assert approx(300.0, rel=1e-10) == model.ps(5.0, state.s).T
