import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heatlift import Fluid
from heatlift.machines import piston, screw
from heatlift.machines.compressor_type import best_efficiency, family_of
from heatlift.machines.market import market_cop
from heatlift.machines.selection import TYPES, Stage, select
from heatlift.machines.typical import typical_side

seeded = settings(derandomize=True, deadline=None)


def stage(family="others", bar=(4, 16), discharge=350.0, m3_h=100.0, **decided):
    low, high, flow = bar[0] * 1e5, bar[1] * 1e5, m3_h / 3600
    return Stage(family, low, high, discharge, flow, flow * low * math.log(high / low), **decided)


@pytest.mark.parametrize(
    ("ratio", "brendel", "best", "bitzer"),
    [(2, 0.606, 0.795, 0.639), (3, 0.647, 0.781, 0.762), (5, 0.649, 0.761, 0.681)],
)
def test_the_published_correlations(ratio, brendel, best, bitzer):
    assert piston.overall_efficiency(ratio, 4e5) == pytest.approx(brendel, abs=6e-4)
    assert best_efficiency(ratio) == pytest.approx(best, abs=6e-4)
    assert screw.overall_efficiency(ratio, 4e5) == pytest.approx(0.92 * bitzer, abs=0.03)


@seeded
@given(st.sampled_from(list(TYPES)), st.floats(-3, 8), st.floats(2, 7.5), st.floats(0, 8))
def test_efficiencies_are_possible_and_continuous_anywhere(name, lift, pressure, size):
    kind, ratio = TYPES[name], math.exp(lift)
    here, beside = (
        kind.overall_efficiency(r, 10**pressure, 10**size) for r in (ratio, ratio * (1 + 1e-6))
    )
    assert 0 < here < 0.81
    assert beside == pytest.approx(here, abs=1e-4)
    assert 0 < kind.volumetric_efficiency(ratio) < 1.03


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (stage(bar=(7, 22), m3_h=4), ("scroll", 1, 1)),
        (stage(bar=(3, 20), m3_h=60), ("piston", 1, 1)),
        (stage(bar=(3, 20), m3_h=400), ("screw", 1, 1)),
        (stage(bar=(3, 8), m3_h=30_000), ("turbo", 1, 1)),
        (stage("CO2", bar=(35, 100), m3_h=150), ("piston", 1, 3)),
        (stage("water", bar=(0.6, 5), m3_h=9000), ("turbo", 3, 1)),
    ],
)
def test_what_suits(asked, expected):
    chosen = select(asked)
    assert chosen[:3] == expected
    assert chosen.objections(asked) == ()


@pytest.mark.parametrize(
    ("asked", "name", "said"),
    [
        (stage("water", bar=(0.048, 0.1), m3_h=9000), "auto", "a suction of"),
        (stage("water", bar=(1, 2), discharge=547.0, m3_h=9000), "auto", "above the 250 °C"),
        (stage(bar=(20, 70)), "auto", "a discharge of 70 bar"),
        (stage(m3_h=5), "turbo", "a swept flow of"),
        (stage(m3_h=5000), "scroll", "side by side"),
        (stage("water", bar=(1, 2)), "scroll", "no scroll compressor is listed for water"),
    ],
)
def test_what_cannot_be_bought(asked, name, said):
    assert said in "; ".join(select(asked, name).objections(asked))


@seeded
@given(
    st.sampled_from(["others", "ammonia", "CO2", "water"]),
    st.floats(0.05, 50),
    st.floats(1.01, 60),
    st.floats(-1, 6),
)
def test_auto_is_never_beaten_by_a_named_type(family, low, ratio, flow):
    asked = stage(family, (low, low * ratio), m3_h=10**flow)
    chosen, named = select(asked), [select(asked, name) for name in TYPES]
    fitting = [one.machines for one in named if not one.objections(asked)]
    assert bool(fitting) == (not chosen.objections(asked))
    assert not fitting or chosen.machines == min(fitting)
    assert chosen.size * chosen.machines == pytest.approx(asked.isentropic_power)


def test_families_go_by_the_fluid_and_not_its_name():
    names = ("R717", "R744", "R718", "R290", "nitrous oxide", "R410A")
    found = [family_of(Fluid(name).model.molar_mass) for name in names]
    assert found == ["ammonia", "CO2", "water", "others", "others", "others"]


def test_the_market_keeps_to_its_survey():
    assert market_cop(283.15, 333.15) == pytest.approx(3.19, abs=0.005)
    assert market_cop(333.15, 383.15) == pytest.approx(3.32, abs=0.005)
    assert market_cop(303.15 + 1e-9, 373.15 - 1e-9) and market_cop(348.15, 373.15)  # at the ends
    assert market_cop(283.15, 393.15) is market_cop(373.15, 453.15) is None


def test_a_typical_side_follows_the_size_and_is_not_extrapolated():
    pinches = [typical_side(heat, is_gas=True).pinch for heat in (1e3, 1e4, 3e4, 1e6, 1e8)]
    assert pinches == [3.0, 3.0, 3.7, 5.0, 5.0]
