"""What holds for every result, whatever the layout and the numbers."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import heatlift
from heatlift.cases.file import with_values
from heatlift.fluids.tabled import TabledLiquid
from robustness import layouts

QUICK = ("single-stage", "flash-tank", "open-intercooler", "economizer", "ejector")
cases = st.builds(layouts.case, st.sampled_from(QUICK), st.integers(1000, 10**6))


def solved(case):
    try:
        return heatlift.solve(case)
    except heatlift.InfeasibleError:
        assume(False)


@given(cases)
def test_balances_close_and_entropy_is_never_destroyed(case):
    result = solved(case)
    assert max(layouts.open_balances(result)) < 1e-6
    assert min(part.exergy_destruction for part in result.components) > -1e-6 * result.power
    assert min(state.flow.m for state in result.states) > -1e-9
    assert result.lorenz_cop is None or result.cop < result.lorenz_cop


@given(cases)
def test_no_point_of_an_exchanger_is_closer_than_its_pinch(case):
    for part in solved(case).components:
        if part.profile is not None:
            start = part.profile.corners[0]
            least = min(part.profile.at(x, start).difference for x in np.linspace(0, 1, 101))
            assert least > part.pinch - 2e-3


@given(cases, st.floats(1e-3, 1e3))
def test_the_cop_does_not_depend_on_the_size(case, factor):
    scaled = with_values(case, {"sink.heat": f"{500 * factor} kW"})
    assert solved(case).cop == pytest.approx(heatlift.solve(scaled).cop, rel=1e-5)


@given(st.floats(273.2, 600), st.floats(5e4, 1.5e7))
def test_interpolated_water_is_within_a_microkelvin(T, p):
    water = heatlift.Fluid("water")
    exact = water.state(p=p, T=T)
    found = TabledLiquid(water).ph(p, exact.h)
    assert pytest.approx(T, abs=1e-6) == found.T
    assert (found.s, found.rho) == pytest.approx((exact.s, exact.rho), rel=2e-6, abs=1e-5)
    assert TabledLiquid(water).pT(p, T).h == pytest.approx(exact.h, abs=5e-3)


@pytest.mark.parametrize("name", ["water", "ammonia", "toluene"])
def test_a_hot_liquid_is_as_close_between_the_isobars_that_are_computed(name):
    fluid = heatlift.Fluid(name)
    T = 0.83 * fluid.critical.T
    for p in np.linspace(1.2, 1.21, 12) * fluid.state(T=T, q=0).p:
        assert pytest.approx(T, abs=1e-6) == TabledLiquid(fluid).ph(p, fluid.state(p=p, T=T).h).T
