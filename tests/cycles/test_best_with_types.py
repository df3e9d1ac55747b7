"""A best pressure of typed compressors, against given pressures, which each select their own."""

import pytest

import heatlift


def duty(cycle, refrigerant, source, sink, heat, type="auto"):
    return {
        "cycle": cycle,
        "refrigerant": refrigerant,
        "source": {"inlet": f"{source} °C", "outlet": f"{source - 5} °C"},
        "sink": {"inlet": f"{sink[0]} °C", "outlet": f"{sink[1]} °C", "heat": heat},
        "evaporator": {"pinch": "3 K", "superheat": "5 K"},
        "condenser": {"pinch": "3 K", "subcooling": "3 K"},
        "compressor": {"type": type},
    }


def at(case, section, celsius):
    return heatlift.solve({**case, section: {"saturation_temperature": f"{celsius} °C"}})


@pytest.mark.parametrize(("refrigerant", "celsius"), [("propane", 55), ("isobutane", 56)])
def test_the_search_finds_the_pressures_that_fewer_turbos_suit(refrigerant, celsius):
    row = heatlift.screen(
        heatlift.example("steam"), refrigerants=refrigerant, cycles="steam-cascade"
    )
    case = row["case"][0]
    given = heatlift.solve(
        heatlift.Case(case).replace({"cascade.saturation_temperature": f"{celsius} °C"})
    )
    assert given.buildable
    assert (row["buildable"][0], row["machines"][0]) == (True, 5)
    assert row["cop"][0] > 0.998 * given.cop


@pytest.mark.parametrize(
    ("case", "grid"),
    [
        (duty("open-intercooler", "R717", 15, (60, 90), "600 kW"), range(30, 55, 3)),
        (duty("flash-tank", "R600a", 20, (65, 95), "300 kW", "piston"), range(45, 70, 3)),
        (duty("flash-tank", "R134a", 18, (55, 75), "3.4 MW"), range(27, 52, 3)),
    ],
)
def test_no_given_pressure_beats_the_best(case, grid):
    best = heatlift.solve({**case, "intermediate": {"pressure": "best"}})
    given = [at(case, "intermediate", celsius) for celsius in grid]
    assert best.buildable
    assert best.cop > 0.998 * max(one.cop for one in given if one.buildable)


def test_a_climb_follows_the_scan_that_first_finds_pressures_that_work():
    """That scan alone ends at 2.475."""
    case = {
        "source": {"inlet": "80 °C", "outlet": "70 °C"},
        "sink": {"inlet": "70 °C", "outlet": "160 °C"},
        "evaporator": {"inlet_approach": "2 K", "outlet_approach": "5 K"},
        "condenser": {"pinch": "2 K", "outlet_approach": "7 K"},
        "compressor": {"type": "auto"},
    }
    row = heatlift.screen(case, refrigerants="R1336mzz(Z)", cycles="parallel-compression")
    assert row["cop"][0] > 2.55
