"""Simpler equations are solved first. Their answer must stand only where it is the full one."""

import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import assume, given
from hypothesis import strategies as st
from ordinary import varied
from robustness import layouts

import heatlift
from heatlift.cycles.solving import shortcuts

CASE = {
    "cycle": "single-stage",
    "refrigerant": "R134a",
    "source": {"inlet": "50 °C", "outlet": "40 °C"},
    "sink": {"inlet": "60 °C", "outlet": "80 °C", "heat": "100 kW"},
    "evaporator": {"pinch": "3 K", "superheat": "4 K"},
    "condenser": {"pinch": "3 K", "outlet_approach": "5 K"},
    "compressor": {"isentropic_efficiency": 0.75},
}
DRYING = {"internal_exchanger": {"duty": "dry-compression", "approach": "5 K"}}


def assumptions(result):
    return len(result.solved.solution.plan.assumptions)


def boiling(result):
    return PropsSI("T", "P", result.pressures[0], "Q", 0, "R134a") - 273.15


@pytest.mark.parametrize(("superheat", "expected"), [(4, 37), (15, 32)])
def test_a_wet_feed_has_its_pinch_at_an_end(superheat, expected):
    result = heatlift.solve(varied(CASE, evaporator__superheat=f"{superheat} K"))
    assert assumptions(result) == 1
    assert boiling(result) == pytest.approx(expected, abs=1e-6)


def test_a_subcooled_feed_has_its_pinch_at_the_bubble_point():
    result = heatlift.solve(varied(CASE, sink__inlet="10 °C"))
    flows, p = result["evaporator"].flows, result.pressures[0]
    feed, gas = flows["cold_inlet"].h, flows["cold_outlet"].h
    share = (PropsSI("H", "P", p, "Q", 0, "R134a") - feed) / (gas - feed)
    assert assumptions(result) == 0
    assert share > 0.1
    assert boiling(result) == pytest.approx(40 + 10 * share - 3, abs=5e-3)


def test_a_source_with_a_kink_has_its_pinch_there():
    curve = [["0 %", "70 °C"], ["0.5 %", "41 °C"], ["100 %", "40 °C"]]
    case = {**CASE, "source": {"curve": curve}, "evaporator": {"pinch": "3 K", "superheat": "9 K"}}
    result = heatlift.solve(case)
    assert result["evaporator"].pinch == pytest.approx(3, abs=1e-5)
    assert boiling(result) < 31


@pytest.mark.parametrize(("first", "second"), [(25, 1), (1, 25)])
def test_a_warm_start_crosses_to_and_from_an_idle_internal_exchanger(first, second):
    case = heatlift.Case({**CASE, **DRYING, "refrigerant": "n-pentane"})
    near, other = (case.replace({"evaporator.superheat": k}) for k in (first, second))
    warm, cold = other.solve(near=near.solve()), other.solve()
    assert (cold["internal exchanger"].heat > 0) == (second == 1)
    assert warm["internal exchanger"].heat == pytest.approx(cold["internal exchanger"].heat)
    assert warm.cop == pytest.approx(cold.cop, rel=1e-7)


@given(st.sampled_from(["single-stage", "ejector", "economizer"]), st.integers(0, 10**6))
def test_the_full_equations_give_the_same_cop(layout, seed):
    case = layouts.case(layout, seed) | DRYING
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortcuts, "likely_assumptions", lambda *_: frozenset())
        try:
            full = heatlift.solve(case)
        except heatlift.HeatliftError:
            assume(False)
    assert assumptions(full) == 0
    assert heatlift.solve(case).cop == pytest.approx(full.cop, rel=6e-5)
