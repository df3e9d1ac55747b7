import math
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

from heatlift.errors import StateError
from heatlift.fluids import Fluid
from heatlift.fluids.names import substances
from heatlift.fluids.pure import PureModel

COMMON = ["water", "CO2", "ammonia", "propane", "R1233zd(E)", "R1336mzz(Z)", "HFE-356mmz"]


def points(model, rng):
    """(p, T) far and wide, around the critical point, and beside the saturation line."""
    T_c, p_c, _ = model.critical
    T_min = model.limits.T_min

    def offset(low, high):
        return rng.choice([-1, 0, 1]) * 10 ** rng.uniform(low, high)

    for _ in range(8):
        yield p_c * 10 ** rng.uniform(-3, 0.5), rng.uniform(T_min, 1.4 * T_c)
        yield p_c * rng.uniform(0.85, 2), max(T_min, T_c * rng.uniform(0.75, 1.3))
        yield p_c * (1 + offset(-6, -2)), T_c * (1 + offset(-7, -2))
        T = rng.uniform(max(T_min + 1, T_c / 2), T_c)
        yield model.Tq(T, 1).p, T + offset(-8, 0)


@pytest.mark.parametrize("name", substances())
def test_flashes_return_to_where_they_began(name):
    model = Fluid(name).model
    R, elsewhere = 8.314 / model.molar_mass, None
    for p, T in points(model, random.Random(name)):
        state = model.pT(p, T)
        for near in (None, elsewhere):  # a bad hint must not change the answer
            for back in (model.ph(p, state.h, near), model.ps(p, state.s, near)):
                assert abs(back.T / T - 1) < 1e-7, (p, T)
                assert abs(back.h - state.h) < 1e-7 * R * model.critical.T, (p, T)
                assert abs(back.s - state.s) < 1e-7 * R, (p, T)
                assert back.cp > 0
        elsewhere = state


@pytest.mark.parametrize("name", COMMON[:-1])
def test_states_are_coolprops(name):
    model = Fluid(name).model
    for p, T in ((0.2, 0.75), (0.2, 0.99), (0.9, 0.95), (1.3, 0.9), (1.3, 1.05)):
        p, T = p * model.critical.p, T * model.critical.T
        state = model.pT(p, T)
        expected = PropsSI(["H", "S", "D", "C"], "P", p, "T", T, model.coolprop_name)
        assert (state.h, state.s, state.rho, state.cp) == pytest.approx(
            np.ravel(expected), rel=1e-5
        )


@pytest.mark.parametrize("name", COMMON)
@pytest.mark.parametrize("offset", [-1e-2, -1e-4, -1e-6, -1e-9, 0, 1e-9, 1e-6, 1e-4, 1e-2])
def test_an_isobar_by_the_critical_point_has_no_gap_or_fold(name, offset):
    model = Fluid(name).model
    p, middle = model.critical.p * (1 + offset), model.pq(model.critical.p, 0).h
    states = [model.ph(p, middle + 4e4 * x**3) for x in np.linspace(-1, 1, 21)]
    assert np.diff([state.T for state in states]).min() > -1e-6
    assert np.diff([state.s for state in states]).min() > 0
    assert np.diff([state.rho for state in states]).max() < 0


def test_co2_at_exactly_its_critical_pressure():
    co2 = Fluid("CO2")
    assert abs(co2.state(p=co2.critical.p, h=300e3).T - 303.56) < 0.005


def test_pressure_and_temperature_on_the_saturation_line_give_the_vapour():
    r22 = Fluid("R22")
    state = r22.state(p=r22.state(T=278.15, q=1).p, T=278.15)
    assert (state.h, state.q) == (pytest.approx(406.85e3, abs=5), 1)


@given(st.floats(273.16, 279), st.floats(1e3, 1e7))
def test_cold_water_around_its_densest(T, p):
    water = Fluid("water").model
    state = water.pT(p, T)
    assert abs(water.ph(p, state.h).T - T) < 1e-8
    assert abs(water.ps(p, state.s).T - T) < 1e-8


@pytest.mark.parametrize("name", COMMON)
def test_results_are_smooth_enough_to_differentiate(name):
    model = Fluid(name).model
    p, x = 0.4 * model.critical.p, np.linspace(-1, 1, 41)
    bubble, dew = model.saturation(p)
    for curve in (
        lambda x: model.ph(p, dew.h + 2e4 + 500 * x).T,
        lambda x: model.pT(p, bubble.T - 10 + x).h,
        lambda x: model.saturation(p * (1 + 1e-3 * x)).dew.h,
    ):
        y = np.array([curve(value) for value in x])
        assert np.abs(np.polyval(np.polyfit(x, y, 7), x) / y - 1).max() < 1e-11


def test_the_slow_search_is_left_to_the_critical_point(monkeypatch):
    monkeypatch.setattr(PureModel, "_bisect", lambda *_: pytest.fail("the slow search ran"))
    rng = random.Random(1)
    for name in COMMON:
        model = Fluid(name).model
        for _ in range(200):
            p = model.critical.p * rng.choice([rng.uniform(0.01, 0.98), rng.uniform(1.02, 2)])
            T = rng.uniform(max(model.limits.T_min, 0.6 * model.critical.T), 1.3 * model.critical.T)
            assert abs(model.ph(p, model.pT(p, T).h).T - T) < 1e-6


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: m.pT(1e5, 270), "freezes"),
        (lambda m: m.ph(1e5, -1e5), "freezes"),
        (lambda m: m.ph(1e5, 1e9), "properties end"),
        (lambda m: m.ph(1e5, math.nan), "not a number"),
        (lambda m: m.ps(1e5, math.inf), "properties end"),
        (lambda m: m.pT(-1, 300), "no state"),
        (lambda m: m.pT(math.nan, 300), "no state"),
        (lambda m: m.pq(3e7, 0.5), "no saturated state"),
        (lambda m: m.Tq(700, 0.5), "no saturated state"),
    ],
)
def test_a_state_that_does_not_exist_is_an_error(call, words):
    with pytest.raises(StateError, match=words):
        call(Fluid("water").model)


@pytest.mark.parametrize("name", ["R134a", "HFE-356mmz", "air", "Dowtherm Q"])
def test_threads_share_a_model(name):
    model = Fluid(name).model

    def flash(k):
        return model.ph(2e5 + 1e3 * k, model.pT(2e5 + 1e3 * k, 260 + k / 3).h)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(flash, range(400))) == [flash(k) for k in range(400)]


@given(
    st.sampled_from([*COMMON, "n-pentane", "R407C"]),
    st.tuples(st.floats(0.62, 0.9), st.floats(0.1, 40), st.floats(1.1, 8), st.floats(1, 1.6)),
    st.tuples(st.floats(0.62, 0.9), st.floats(0.1, 40), st.floats(1.1, 8), st.floats(1, 1.6)),
)
def test_a_compression_is_two_flashes_whichever_other_it_starts_from(name, one, other):
    model = Fluid(name).model

    def machine(reduced, superheat, ratio, gain):
        dew = model.Tq(max(reduced * model.critical.T, model.limits.T_min + 5), 1)
        return model.pT(dew.p, dew.T + superheat), dew.p * ratio, gain

    suction, p, gain = machine(*one)
    try:
        like, rise = model.compression(*machine(*other)), model.ps(p, suction.s).h - suction.h
        end = model.ph(p, suction.h + gain * rise)
    except StateError:  # hotter than its properties reach
        return
    for start in (None, like):
        found = model.compression(suction, p, gain, start)[2]
        assert found[:5] == pytest.approx(end[:5], rel=1e-8, abs=1e-5)


@given(st.sampled_from(["R407C", "R454B", "propane"]), st.floats(0.02, 0.97))
def test_a_lone_dew_point_is_that_of_the_isobar(name, share):
    model = Fluid(name).model
    p = share * model.critical.p
    assert model.lone_dew_point(p)[:5] == pytest.approx(model.edge(p, 1)[:5], rel=1e-9)
