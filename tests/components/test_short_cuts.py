"""Each quick route gives what the long one does."""

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from heatlift import Fluid
from heatlift.components.dryness import DRY_ENOUGH, dryness, is_wet
from heatlift.components.profile import Profile, Side
from heatlift.fluids.memo import MemoModel

NAMES = st.sampled_from(["R1233zd(E)", "n-pentane", "MM", "isobutane", "R134a", "CO2", "water"])
SHARE = st.floats(0.01, 0.99)
seeded = settings(max_examples=300, deadline=None, derandomize=True)


@seeded
@given(NAMES, st.floats(0.2, 1.5), SHARE, SHARE, SHARE, st.booleans())
def test_a_state_inside_a_span_is_that_of_a_flash(name, reduced, first, last, share, is_liquid):
    model = Fluid(name).model
    T_c, p = model.critical.T, reduced * model.critical.p
    cold, hot = model.pT(p, max(0.6 * T_c, model.limits.T_min + 1)), model.pT(p, 1.15 * T_c)
    if dome := model.saturation(p):
        cold, hot = (cold, dome.bubble) if is_liquid else (dome.dew, hot)
    else:
        cold, hot = (model.ph(p, cold.h + x * (hot.h - cold.h)) for x in (first, last))
    h = cold.h + share * (hot.h - cold.h)
    found, exact = model.inside(p, h, cold, hot), model.ph(p, h)
    assert pytest.approx(exact.T, abs=1e-6) == found.T
    assert found[3:5] == pytest.approx(exact[3:5], rel=1e-7)


@seeded
@given(NAMES, st.floats(0.75, 0.95), st.floats(0.01, 25), st.floats(1.05, 8), st.floats(0.5, 1))
def test_the_ladder_tells_wet_from_dry_as_the_whole_path_does(name, reduced, superheat, ratio, eta):
    fluid = MemoModel(Fluid(name))
    dew = fluid.Tq(reduced * fluid.critical.T, 1)
    path = fluid, fluid.pT(dew.p, dew.T + superheat), ratio * dew.p, eta
    assert is_wet(*path) == (dryness(*path) < -DRY_ENOUGH)


@seeded
@given(NAMES, st.floats(0.72, 0.9), st.floats(0.01, 25), st.floats(1.05, 3), st.floats(0.5, 1))
def test_dryness_is_the_least_margin_of_a_fine_scan(name, reduced, superheat, ratio, eta):
    fluid = MemoModel(Fluid(name))
    dew = fluid.Tq(reduced * fluid.critical.T, 1)
    inlet, p_out = fluid.pT(dew.p, dew.T + superheat), min(ratio * dew.p, 0.8 * fluid.critical.p)
    margins = [inlet.h - dew.h]
    for p in np.geomspace(dew.p, p_out, 60).tolist():
        edge = fluid.pq(p, 1)
        ideal = edge.h + edge.T * (inlet.s - edge.s)
        margins.append(max(inlet.h + (ideal - inlet.h) / eta, ideal) - edge.h)
    if min(margins) < 3e3:  # further from the dew line only its sign is used
        assert dryness(fluid, inlet, p_out, eta) == pytest.approx(min(margins), abs=30)


@seeded
@given(NAMES, st.floats(0.2, 0.8), st.floats(-0.1, 0.1), SHARE)
def test_the_slope_under_a_pressure_drop_is_that_of_two_flashes(name, reduced, drop, x):
    fluid = MemoModel(Fluid(name))
    p = reduced * fluid.critical.p
    T = fluid.pq(p, 0).T
    side = Side(fluid, fluid.pT(p, T - 15), fluid.pT(p * (1 + drop), T + 25))
    here, ahead = side.at(x), side.at(x + 1e-5)
    if (here.q is None) == (ahead.q is None):
        assert side.slope(x, here, 1) == pytest.approx((ahead.T - here.T) / 1e-5, 2e-3, 1e-3)


def gas_cooler(name, reduced, spare, like=None):
    """Water is warmed across the refrigerant's critical temperature, which makes a dip."""
    fluid, water = MemoModel(Fluid(name)), MemoModel(Fluid("water"))
    T, p = fluid.critical.T, reduced * fluid.critical.p
    hot = Side(fluid, fluid.pT(p, T - 10), fluid.pT(p, T + 70))
    return Profile(hot, Side(water, water.pT(2e6, T - 25), water.pT(2e6, T + spare)), like)


gas_coolers = st.sampled_from(["CO2", "R32", "R134a"]), st.floats(1.03, 1.3), st.floats(35, 55)


@seeded
@given(*gas_coolers)
def test_a_pinch_is_exact_after_a_rough_look_at_its_dip(name, reduced, spare):
    profile = gas_cooler(name, reduced, spare)
    profile.least(floor=8.0, end=0.0)
    assert profile.pinch.difference == pytest.approx(
        gas_cooler(name, reduced, spare).pinch.difference, abs=1e-5
    )
    assert profile.pinch.difference < min(one.difference for one in profile.points(200)) + 1e-5


@settings(seeded, max_examples=60)
@given(
    st.sampled_from(["CO2", "R1234yf", "n-butane", "R1233zd(E)", "n-pentane"]),
    *(st.floats(1.01, 1.6), st.floats(-20, 25), st.floats(30, 110), st.floats(5, 60)),
)
@example("n-pentane", 1.182, 8.2, 106.8, 49.2)
@example("R1234yf", 1.374, 9.0, 98.9, 56.1)
@example("R1233zd(E)", 1.094, 5.0, 93.3, 15.2)
def test_a_dip_by_the_peak_of_cp_is_as_deep_as_a_fine_scan_shows(name, reduced, above, fall, rise):
    fluid, water = MemoModel(Fluid(name)), MemoModel(Fluid("water"))
    T, p = fluid.critical.T + above, reduced * fluid.critical.p
    hot = Side(fluid, fluid.pT(p, T), fluid.pT(p, T + fall))
    cold = Side(water, water.pT(2e7, 280), water.pT(2e7, 280 + rise))
    least = min(hot.at(x).T - cold.at(x).T for x in np.linspace(0, 1, 120).tolist())
    assert Profile(hot, cold).pinch.difference < least + 2e-3


@seeded
@given(*gas_coolers)
def test_a_small_nudge_gives_the_slope_of_a_dip(name, reduced, spare):
    """The excess over a floor is divided by the dip's place, whose roughness must not show."""
    base = gas_cooler(name, reduced, spare)
    excess, point = base.least(floor=12.0, end=0.0)
    nudged = gas_cooler(name, reduced * (1 + 1e-6), spare, base).least(floor=12.0, end=0.0)[0]
    assume(point not in base.corners and point.x == pytest.approx(base.pinch.x, abs=1e-2))
    low, high = (gas_cooler(name, reduced * f, spare).pinch.difference for f in (0.999, 1.001))
    assert (nudged - excess) / 1e-6 == pytest.approx((high - low) / 2e-3 / point.x, rel=0.05)
