import math
from functools import partial

import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from heatlift.errors import StateError
from heatlift.fluids import Fluid
from heatlift.fluids.secondary import OILS, SOLUTES

LIQUIDS = {f"20% {solute.name}": f"{solute.coolprop}[0.2]" for solute in SOLUTES} | OILS
EVERY = [*LIQUIDS, "60% ethylene glycol", "1% propylene glycol", "air"]
P = 25e5


def between(model, share):
    return model.limits.T_min + share * (model.limits.T_max - model.limits.T_min)


@pytest.mark.parametrize("name", LIQUIDS)
def test_liquids_have_coolprops_properties(name):
    model = Fluid(name).model
    for share in (0.01, 0.5, 0.99):
        state = model.pT(P, between(model, share))
        rho, mu = (PropsSI(k, "T", state.T, "P", P, f"INCOMP::{LIQUIDS[name]}") for k in "DV")
        assert (state.rho, model.transport(state)[0]) == pytest.approx((rho, mu), rel=1e-5)
        cp = partial(PropsSI, "C", "T", state.T, "P")
        code, boils = f"INCOMP::{LIQUIDS[name]}", model.vapour_pressure(state.T) > 101325
        # Where CoolProp refuses one atmosphere, its line is continued from two other pressures.
        expected = 2 * cp(P, code) - cp(2 * P - 101325, code) if boils else cp(101325, code)
        assert model._at(101325, state.T).cp == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "T", "cp"),
    [("20% ethylene glycol", 300, 3906.8602), ("Syltherm 800", 400, 1789.9118)],
)
def test_heat_capacity_under_pressure_is_the_same_on_any_coolprop(name, T, cp):
    """These are CoolProp 8.2's at 10 bar. Those of 8.1 do not depend on pressure."""
    assert Fluid(name).state(p=10e5, T=T).cp == pytest.approx(cp, rel=1e-6)


@pytest.mark.parametrize("name", EVERY)
def test_enthalpy_entropy_and_heat_capacity_agree(name):
    model = Fluid(name).model
    assert model.critical is None
    assert model.saturation(P) is None
    cold, hot = model.pT(P, between(model, 0.1)), model.pT(P, between(model, 0.6))
    gained = quad(lambda h: 1 / model.ph(P, h).T, cold.h, hot.h, epsrel=1e-11)[0]
    assert hot.s - cold.s == pytest.approx(gained, rel=1e-9)
    heat = quad(lambda T: model.pT(P, T).cp, cold.T, hot.T)[0]
    assert hot.h - cold.h == pytest.approx(heat, rel=1e-7 if name == "air" else 1e-9)
    work = quad(lambda p: 1 / model.ps(p, cold.s).rho, P, 2 * P)[0]
    assert model.ps(2 * P, cold.s).h - cold.h == pytest.approx(work, rel=1e-9)


@given(st.sampled_from(EVERY), st.floats(0, 1), st.floats(0, 1), st.floats(20e5, 1e7))
def test_flashes_return_to_where_they_began(name, share, elsewhere, p):
    model = Fluid(name).model
    state = model.pT(p, min(between(model, share), model.limits.T_max))
    for near in (None, model.pT(p, min(between(model, elsewhere), model.limits.T_max))):
        assert abs(model.ph(p, state.h, near).T - state.T) < 1e-8
        assert abs(model.ps(p, state.s, near).T - state.T) < 1e-8


def test_a_brine_names_its_true_freezing_point():
    brine = Fluid("50% ethylene glycol")
    assert brine.model.limits.T_min == pytest.approx(237.16, abs=0.005)
    for values in ({"T": 200}, {"h": -3e5}, {"s": -2e3}):
        with pytest.raises(StateError, match=r"-35.99 °C \(237.16 K\), where it freezes"):
            brine.state(p=1e5, **values)


@pytest.mark.parametrize(("solute", "code"), [("MEG", "AEG"), ("MPG", "APG")])
def test_shares_by_volume_match_tables_that_are_by_volume(solute, code):
    rho = PropsSI("D", "T", 293.15, "P", 1e5, f"INCOMP::{code}[0.4]")
    assert Fluid(f"40% {solute} by volume").state(p=1e5, T=293.15).rho == pytest.approx(
        rho, rel=6e-3
    )
    assert (
        Fluid(f"40% {solute} by volume").model.limits.T_min
        < Fluid(f"40% {solute}").model.limits.T_min
    )


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("30% MPG", {"p": 5e5, "T": "101 °C"}, "above 100 °C, where its properties end"),
        ("30% MPG", {"p": 5e5, "h": 1e6}, "use water or a thermal oil"),
        ("30% MPG", {"p": 5e5, "q": 0}, "only as a liquid"),
        ("Dowtherm J", {"p": 1e5, "T": "200 °C"}, "would boil"),
        ("Therminol 66", {"p": 1e5, "T": "-5 °C"}, "below 0.00 °C"),
        ("air", {"p": 1e5, "T": 80}, "outside its range"),
        ("air", {"p": 1e5, "s": 1e9}, "outside its range"),
        ("air", {"h": 4e5, "q": 1}, "dry gas"),
    ],
)
def test_limits_are_named(name, values, words):
    with pytest.raises(StateError, match=words):
        Fluid(name).state(**values)


@pytest.mark.parametrize("name", ["30% MPG", "air"])
def test_nan_is_never_a_state(name):
    model = Fluid(name).model
    for flash in (model.ph, model.ps, model.pT):
        for arguments in ((1e5, math.nan), (math.nan, 300.0), (1e5, math.inf)):
            with pytest.raises(StateError):
                flash(*arguments)


def test_air_is_coolprops():
    state = Fluid("air").state(p="1 atm", T="-20 °C")
    expected = [PropsSI(key, "P", 101325, "T", 253.15, "Air") for key in "HSD"]
    assert [state.h, state.s, state.rho] == pytest.approx(expected, rel=1e-9)
