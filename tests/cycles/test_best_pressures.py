"""A search for the best pressure does at least as well as any pressure that is given."""

import pytest
from ordinary import example, solved, varied
from robustness import given_pressures, layouts

import heatlift


@pytest.mark.parametrize(
    ("layout", "number"), [("flash-tank", 5005), ("steam-recompression", 5007), ("cascade", 5000)]
)
def test_a_source_flow_in_place_of_its_outlet_keeps_the_optimum(layout, number):
    case = layouts.case(layout, number)
    known = solved(case)
    flow = known["evaporator"].flows["hot_inlet"].m
    assert solved(case, source__outlet=None, source__mass_flow=f"{flow} kg/s").cop == pytest.approx(
        known.cop, rel=1e-3
    )


def test_a_power_in_place_of_the_sinks_outlet_keeps_the_optimum():
    case = layouts.case("two-stage-extraction", 5006)
    known = solved(case)
    found = solved(
        case,
        sink__outlet=None,
        sink__heat=None,
        sink__mass_flow=f"{known['condenser 2'].flows['cold_inlet'].m} kg/s",
        compressor__power=f"{known.power} W",
    )
    assert found.cop == pytest.approx(known.cop, rel=1e-3)


@pytest.mark.parametrize(
    ("layout", "number", "working"),
    [
        ("two-stage-extraction", 1109, "36.5 bar"),  # false roots lie on both sides
        ("two-stage-extraction", 1164, "30.8 bar"),  # in a window 1 % wide
        ("cascade", 1077, "15.6 bar"),
        ("cascade", 3049, "11.9 bar"),
        ("extraction", 1091, ["21.9 bar", "30.9 bar", "40 bar"]),  # plain Newton fails throughout
    ],
)
def test_what_works_near_the_critical_point_is_found(layout, number, working):
    case = layouts.case(layout, number)
    assert solved(case).cop >= solved(case, intermediate__pressure=working).cop


def test_balances_close_where_two_streams_mix_at_nearly_one_enthalpy():
    case = layouts.case("cascade", 4126)
    assert solved(case).cop >= solved(case, intermediate__pressure="3.01 bar").cop


def test_a_narrow_band_of_two_best_pressures_is_found():
    case = varied(
        example("single-stage"),
        cycle="two-stage-extraction",
        refrigerant="R1234yf",
        condenser__pressure="best",
    )
    given = solved(case, condenser__pressure="130 bar", intermediate__pressure="24.4 bar")
    assert solved(case).cop >= given.cop


@pytest.mark.parametrize(
    ("number", "cause"),
    [(1168, "no pressure meets the pinch"), (1188, "no steady state"), (2088, "would mix at")],
)
def test_the_end_of_an_ejectors_range_is_refused_with_its_cause(number, cause):
    with pytest.raises(heatlift.InfeasibleError, match=cause):
        heatlift.solve(layouts.case("ejector", number))


STEAM_ECONOMIZER = {
    "cycle": "economizer",
    "refrigerant": "R245fa",
    "source": {"inlet": "46.1 °C", "outlet": "39.9 °C"},
    "sink": {
        "fluid": "steam",
        "inlet": "97.3 °C",
        "saturation_temperature": "128 °C",
        "heat": "1.5 MW",
    },
    "evaporator": {"pinch": "2 K", "superheat": "6.8 K"},
    "condenser": {"pinch": "5.6 K", "subcooling": "5.3 K"},
    "compressor": {"isentropic_efficiency": 0.78, "motor_efficiency": 0.9},
    "internal_exchanger": {"effectiveness": 0.4},
}
PARALLEL_CO2 = {
    "cycle": "parallel-compression",
    "refrigerant": "CO2",
    "source": {"inlet": "-1 °C", "outlet": "-5.6 °C", "fluid": "45% propylene glycol"},
    "sink": {"inlet": "43.3 °C", "outlet": "70 °C", "heat": "12 kW"},
    "evaporator": {"pinch": "3.2 K", "superheat": "1.6 K"},
    "condenser": {"pinch": "3.8 K", "outlet_approach": "6.4 K", "pressure": "best"},
    "compressor": {"isentropic_efficiency": 0.79},
    "internal_exchanger": {"effectiveness": 0.48},
}
FOUR_STAGES = {
    "cycle": "extraction",
    "stages": 4,
    "refrigerant": "R245fa",
    "source": {"inlet": "56.2 °C", "outlet": "48.8 °C"},
    "sink": {"inlet": "104.8 °C", "outlet": "132.8 °C", "heat": "16 kW"},
    "evaporator": {"pinch": "4.4 K", "superheat": "9.1 K"},
    "condenser": {"pinch": "5.8 K", "subcooling": "5.3 K"},
    "compressor": {"isentropic_efficiency": 0.78},
}


@pytest.mark.parametrize(
    ("case", "given", "cop"),
    [
        (STEAM_ECONOMIZER, {"intermediate__pressure": "7.5 bar"}, 2.3094),
        (PARALLEL_CO2, {"condenser__pressure": "120 bar"}, 2.5129),
        (FOUR_STAGES, {"intermediate__pressure": "equal-heating"}, 2.7558),
    ],
)
def test_no_given_pressure_or_rule_beats_the_best(case, given, cop):
    rival = solved(case, **given).cop
    assert rival == pytest.approx(cop, abs=2e-4)
    assert solved(case).cop >= rival * (1 - 1e-5)


@pytest.mark.parametrize("layout", ["flash-tank", "economizer", "parallel-compression"])
def test_the_best_is_not_beaten_on_a_grid_with_an_internal_exchanger(layout):
    found = given_pressures.compare(layout, True, 100, points=6)
    assert found.holds and found.rival > 0


@pytest.mark.parametrize("refrigerant", ["MM", "Novec649"])
@pytest.mark.parametrize("cycle", ["flash-tank", "economizer"])
def test_a_very_dry_fluid_is_kept_dry_in_two_stages(refrigerant, cycle):
    case = {
        "cycle": cycle,
        "refrigerant": refrigerant,
        "source": {"inlet": "80 °C", "outlet": "70 °C"},
        "sink": {"inlet": "70 °C", "outlet": "160 °C", "heat": "100 kW"},
        "evaporator": {"inlet_approach": "2 K", "outlet_approach": "5 K"},
        "condenser": {"pinch": "2 K", "outlet_approach": "7 K"},
        "compressor": {"isentropic_efficiency": 0.85, "in_series": 2, "must_stay_dry": True},
        "internal_exchanger": {"duty": "dry-compression", "approach": "2 K"},
    }

    assert solved(case).cop > 0.9 * solved(case, cycle="single-stage").cop


def test_a_refusal_under_the_geometric_mean_names_the_rule_that_works():
    words = '"geometric-mean" does not work here, but "equal-heating" does'
    with pytest.raises(heatlift.InfeasibleError, match=words) as refusal:
        solved(FOUR_STAGES, intermediate__pressure="geometric-mean")
    assert refusal.value.place == "intermediate.pressure"


@pytest.mark.parametrize(
    ("layout", "number"),
    [
        ("extraction", 7053),  # with the flows torn too
        ("extraction", 7040),  # by one equation at a time
        ("flash-tank", 7120),  # by a scan of the heat that dries the suction
    ],
)
def test_where_newton_fails_the_cause_is_still_found(layout, number):
    rule = {"intermediate__pressure": "equal-heating"} if layout == "extraction" else {}
    with pytest.raises(heatlift.InfeasibleError):
        solved(layouts.case(layout, number), **rule)


@pytest.mark.parametrize(
    ("number", "given"),
    [
        (116, {"intermediate__pressure": "geometric-mean"}),
        (7000, {"condenser__pressure": "80 bar"}),
    ],
)
def test_a_second_optimum_at_which_the_top_stage_idles_is_found(number, given):
    case = given_pressures.case("two-stage-extraction", True, number)
    assert solved(case).cop >= solved(case, **given).cop * 0.9999


def test_a_jet_too_weak_at_the_pinch_is_given_a_higher_pressure():
    case = given_pressures.case("ejector", True, 7003)
    with pytest.raises(heatlift.InfeasibleError, match="too weak"):
        solved(case, condenser__pressure=None)
    assert solved(case).cop >= solved(case, condenser__pressure="4 bar").cop


def test_an_optimum_that_needs_two_pressures_moved_at_once_is_found():
    case = given_pressures.case("steam-cascade", False, 7005)
    assert solved(case).cop >= solved(case, intermediate__pressure="5.89 bar").cop


@pytest.mark.parametrize(("layout", "bar"), [("economizer", 0.17), ("open-intercooler", 0.12)])
def test_the_search_goes_on_where_a_small_evaporator_puts_the_optimum_far_out(layout, bar):
    case = {
        "cycle": layout,
        "refrigerant": "R1336mzz(Z)",
        "source": {"inlet": "29 °C", "outlet": "24 °C"},
        "sink": {"inlet": "24 °C", "outlet": "58 °C", "heat": "500 kW"},
        "evaporator": {"ua": "4 kW/K", "superheat": "5 K"},
        "condenser": {"pinch": "3 K", "outlet_approach": "5 K"},
        "compressor": {"isentropic_efficiency": 0.75},
    }
    given = solved(case, intermediate__pressure=f"{bar} bar")
    assert solved(case).cop >= given.cop * (1 - 6e-5)
