import gc
import json
import math
import pickle
import re
import weakref
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI
from ordinary import codes, example, solved, varied

import heatlift

MANUAL = (Path(__file__).parents[2] / "docs" / "results.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def result():
    return solved(example("two-stage-extraction"), intermediate__pressure="14.65 bar")


def test_the_promised_keys(result):
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert data["schema"] == 1
    assert data["heat_W"] == pytest.approx(data["cop"] * data["power_W"])
    assert data["cop"] == pytest.approx(data["cop_cycle"] * 0.9 * 0.9)
    assert data["heat_W"] - data["source_heat_W"] == pytest.approx(0.81 * data["power_W"])
    low, middle, high = data["pressures_Pa"]
    assert low < middle == pytest.approx(14.65e5)
    assert data["pressure_ratios"] == pytest.approx([middle / low, high / middle])
    assert [x * x for x in data["machine_pressure_ratios"]] == pytest.approx(
        data["pressure_ratios"]
    )
    kinds = [part["kind"] for part in data["components"]]
    assert [kinds.count(k) for k in ("compressor", "condenser", "evaporator", "valve")] == [
        2,
        3,
        1,
        2,
    ]
    for part in data["components"]:
        assert {"name", "ts_loss_W", "exergy_destruction_W"} <= part.keys()
        assert ("pinch_K" in part) == (part["kind"] in ("condenser", "evaporator"))
    for state in data["states"]:
        assert {
            "name",
            "fluid",
            "T_K",
            "p_Pa",
            "h_J_kg",
            "s_J_kgK",
            "m_kg_s",
            "quality",
        } <= state.keys()
    assert data["warnings"] == []


def test_the_manual_names_every_key(result):
    data = result.to_dict()
    exchanger = result["evaporator"].to_dict()
    keys = {*data, *exchanger, *exchanger["zones"][0], *exchanger["profile"][0], *data["states"][0]}
    assert keys - set(re.findall(r"`(\w+)`", MANUAL)) == set()


def test_states_are_coolprops():
    for state in solved().to_dict()["states"]:
        T, s = PropsSI(["T", "S"], "P", state["p_Pa"], "H", state["h_J_kg"], state["fluid"])
        assert (state["T_K"], state["s_J_kgK"]) == pytest.approx((T, s), rel=1e-6)


def test_the_pinch_is_the_least_difference_on_a_fine_grid(result):
    condenser = result["condenser 2"]

    def temperature(fluid, start, end, x):
        a, b = condenser.flows[start], condenser.flows[end]
        return PropsSI("T", "P", a.p, "H", a.h + x * (b.h - a.h), fluid)

    least, where = min(
        (
            temperature("R1233zd(E)", "hot_outlet", "hot_inlet", k / 400)
            - temperature("water", "cold_inlet", "cold_outlet", k / 400),
            k / 400,
        )
        for k in range(401)
    )
    assert (least, condenser.pinch) == pytest.approx((2, 2), abs=2e-3)
    assert f"inside, {100 * where:.0f} %" in condenser.pinch_place


def test_ideal_cops(result):
    assert result.carnot_cop == pytest.approx(433.15 / 90)
    hot, cold = 90 / math.log(433.15 / 343.15), 10 / math.log(353.15 / 343.15)
    assert result.lorenz_cop == pytest.approx(hot / (hot - cold), rel=0.01)
    assert result.cop_cycle < result.lorenz_cop


def test_the_dead_state_scales_exergy_and_leaves_the_areas():
    cold, warm = solved(dead_state="-10 °C"), solved(dead_state="30 °C")
    for a, b in zip(cold.components, warm.components, strict=True):
        assert a.exergy_destruction / 263.15 == pytest.approx(b.exergy_destruction / 303.15)
        assert a.ts_loss == pytest.approx(b.ts_loss)
    assert cold.source_exergy > 0 > warm.source_exergy
    assert warm.exergetic_efficiency == pytest.approx(warm.sink_exergy / warm.power)


@pytest.mark.parametrize(
    ("reference", "T", "h", "s"), [("IIR", 273.15, 200e3, 1e3), ("ASHRAE", 233.15, 0, 0)]
)
def test_a_reference_moves_the_refrigerant_alone(reference, T, h, s):
    result = solved(refrigerant="ammonia")
    before = PropsSI(["H", "S"], "T", T, "Q", 0, "ammonia")
    for own, moved in zip(
        result.to_dict()["states"], result.to_dict(reference)["states"], strict=True
    ):
        shift = [moved[key] - own[key] for key in ("h_J_kg", "s_J_kgK")]
        expected = [h - before[0], s - before[1]] if own["fluid"] == "ammonia" else [0, 0]
        assert shift == pytest.approx(expected, abs=1e-2)
    assert list(PropsSI(["H", "S"], "T", T, "Q", 0, "ammonia")) == list(before)


def test_other_forms(result):
    assert result.to_pandas().loc["sink inlet", "T_K"] == pytest.approx(343.15)
    assert result.to_pandas("components").loc["evaporator", "pinch_K"] == pytest.approx(2)
    assert re.search(r"COP, on electric power +4\.56", str(result))
    assert "<b>x" not in solved(title="<b>x</b>")._repr_html_()


def test_a_result_can_pass_between_processes(result):
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_slips_in_asking(result):
    with pytest.raises(heatlift.InputError, match="Did you mean 'evaporator'"):
        result["evaporater"]
    for ask in (result.table, result.to_dict, result.to_pandas):
        with pytest.raises(heatlift.InputError, match="imperial"):
            ask("imperial")


def test_the_superheat_that_a_warning_asks_for_cures_wet_compression():
    wet = varied(refrigerant="R1336mzz(Z)", evaporator__superheat="1 K", sink__outlet="110 °C")
    (warning,) = solved(wet).warnings
    assert warning.code == "wet-compression"
    fixed = {"saturation_temperature": "5 °C", "superheat": "1 K"}
    case = varied(wet, source=None, evaporator=fixed, condenser__saturation_temperature="115 °C")
    needed = float(re.search(r"needs ([\d.]+) K", solved(case).warnings[0].message)[1])
    assert not codes(solved(case, evaporator__superheat=f"{needed + 0.1} K"))
    assert codes(solved(case, evaporator__superheat=f"{needed - 0.2} K")) == {"wet-compression"}
    with pytest.raises(heatlift.InfeasibleError, match="wet"):
        solved(case, compressor__must_stay_dry=True)


WARNED = {
    "hot-discharge": varied(refrigerant="ammonia", sink__outlet="110 °C"),
    "estimated-fluid": varied(refrigerant="HFE-356mmz"),
    "extrapolated-properties": varied(example("single-stage"), sink__outlet="190 °C"),
    "unused-input": varied(economizer={"approach": "5 K"}),
    "high-pressure": varied(example("parallel-compression"), condenser__pressure="400 bar"),
    "direct-exchange": varied(source={"inlet": "70 °C", "outlet": "35 °C"}),
    "pinch-not-reached": varied(condenser={"pinch": "3 K", "outlet_temperature": "70 °C"}),
    "idle-stage": {
        "cycle": "two-stage-extraction",
        "refrigerant": "R32",
        "source": {"temperature": "0 °C"},
        "sink": {"inlet": "50 °C", "outlet": "90 °C", "heat": "100 kW"},
        "evaporator": {"pinch": "5 K", "superheat": "5 K"},
        "condenser": {"pinch": "5 K", "outlet_approach": "5 K"},
        "compressor": {"isentropic_efficiency": 0.75},
    },
}


@pytest.mark.parametrize("code", WARNED)
def test_warnings(code):
    result = solved(WARNED[code])
    assert code in {warning["code"] for warning in result.to_dict()["warnings"]}
    assert f"Warning [{code}]" in str(result)
    assert f"| `{code}` |" in MANUAL


def test_a_cycle_with_an_idle_stage_is_as_good_as_one_without_it():
    two, one = solved(WARNED["idle-stage"]), solved(WARNED["idle-stage"], cycle="single-stage")
    assert two.cop == pytest.approx(one.cop, rel=1e-5)
    assert "idle-stage" not in codes(solved(example("two-stage-extraction")))


def test_steam_is_hot_only_above_250_degrees():
    few, many = (solved(example("steam-recompression"), stages=stages) for stages in (1, 2))
    assert 453.15 < many.discharge_temperature < 523.15 < few.discharge_temperature
    assert "hot-discharge" not in codes(many)
    assert all("seals" in w.message for w in few.warnings if w.code == "hot-discharge")
    assert "hot-discharge" in codes(few)


def test_an_unused_section_of_a_cascades_loop_is_warned_of():
    assert "unused-input" in codes(solved(cycle="cascade", lower__economizer={"approach": "5 K"}))


def test_a_results_states_are_freed_without_the_garbage_collector():
    gc.disable()
    try:
        result = solved()
        remembered = weakref.ref(result["compressor"].flows["inlet"].fluid)
        del result
        assert remembered() is None
    finally:
        gc.enable()
