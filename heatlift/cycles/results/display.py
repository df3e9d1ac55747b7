"""A result as tables for people."""

import math
from typing import TYPE_CHECKING, Any

from heatlift.components.roles import Role
from heatlift.fluids import Fluid
from heatlift.io import text
from heatlift.io.text import TextTable
from heatlift.units import (
    CONDUCTANCE,
    ENTHALPY,
    ENTROPY,
    HEAT_PER_VOLUME,
    MASS_FLOW,
    POWER,
    PRESSURE,
    TEMPERATURE,
    TEMPERATURE_DIFFERENCE,
    VOLUME_FLOW,
    Kind,
    UnitSystem,
)
from heatlift.units.kind import check_system

if TYPE_CHECKING:
    from heatlift.cycles.results.result import Result

_BEATEN = " between the outlets: no limit here, as the streams glide"


def heading(result: "Result") -> str:
    labels = " and ".join(dict.fromkeys(fluid.label for fluid in working_fluids(result)))
    return " with ".join(filter(None, [result.title, labels]))


def working_fluids(result: "Result") -> list[Fluid]:
    fluids = [one.fluid for one in result.solved.refrigerants]
    return list(dict.fromkeys(filter(None, fluids)))


def state_rows(result: "Result", reference: str) -> list[dict[str, Any]]:
    """Only refrigerants change their basis: water and air keep that of their own tables."""
    rows = []
    for number, name, flow, is_refrigerant in result.states:
        model, m, p, T, h, s, rho, q, _ = flow
        if (fluid := model.fluid) is None:
            continue
        if is_refrigerant and reference != "default":
            dh, ds = fluid.reference_offsets(reference)
            h, s = h + dh, s + ds
        rows.append(
            {
                "number": number,
                "name": name,
                "fluid": model.name,
                "T_K": T,
                "p_Pa": p,
                "h_J_kg": h,
                "s_J_kgK": s,
                "rho_kg_m3": rho,
                "m_kg_s": m,
                "quality": q,
                "composition": model.composition,
            }
        )
    return rows


def tables(
    result: "Result", units: UnitSystem = "SI", reference: str = "default"
) -> list[TextTable]:
    check_system(units)
    return [_summary(result, units), _components(result, units), _states(result, units, reference)]


def as_text(result: "Result", units: UnitSystem, reference: str) -> str:
    summary, *others = tables(result, units, reference)
    blocks = [
        f"{summary.title}\n\n{summary.aligned()}",
        *(f"{table.title}\n{table.aligned()}" for table in others),
        "\n".join(text.warning_lines(result.warnings, units)),
    ]
    return "\n\n".join(filter(None, blocks))


def as_html(result: "Result") -> str:
    return "".join(table.html() for table in tables(result)) + text.warnings_html(result.warnings)


def _shown(number: float | None, kind: Kind, units: UnitSystem, decimals: int | None = None) -> str:
    if number is None:
        return ""
    shown = kind.shown(number, units)
    return (
        text.figure(shown) if decimals is None else f"{round(shown, decimals) + 0.0:.{decimals}f}"
    )


def _summary(result: "Result", units: UnitSystem) -> TextTable:
    def amount(kind: Kind, *numbers: float | None, decimals: int | None = None) -> str:
        shown = ", ".join(_shown(number, kind, units, decimals) for number in numbers)
        return shown and f"{shown} {kind.unit(units)}"

    def plain(*numbers: float | None) -> str:
        return ", ".join(map(text.figure, numbers))

    has_auxiliaries = result.auxiliary_power != 0
    is_in_series = result.machine_pressure_ratios != result.pressure_ratios
    makes_cold, carnot = result.source_exergy < 0, result.carnot_cop
    efficiency, market = result.exergetic_efficiency, result.market_cop
    rows = {
        "COP, on electric power": plain(result.cop),
        "COP of the cycle": plain(result.cop_cycle),
        "COP with pumps and fans": plain(result.cop_system) if has_auxiliaries else "",
        "COP of cooling": plain(result.cop_cooling) if makes_cold else "",
        "COP of both together": plain(result.cop_combined) if makes_cold else "",
        "COP on the market": f"{market:.2f} at this lift (Jesper 2021)" if market else "",
        "Carnot COP": plain(carnot) + _BEATEN * (result.cop_cycle > (carnot or math.inf)),
        "Lorenz COP": plain(result.lorenz_cop),
        "Exergetic efficiency": "" if efficiency is None else f"{100 * efficiency:.1f} %",
        "Heat to the sink": amount(POWER, result.heat),
        "Heat from the source": amount(POWER, result.source_heat),
        "Condensate": amount(MASS_FLOW, result.condensate) if result.condensate else "",
        "Electric power": amount(POWER, result.power),
        "Pumps and fans": amount(POWER, result.auxiliary_power) if has_auxiliaries else "",
        "Pressures": amount(PRESSURE, *result.pressures),
        "Pressure ratio a stage": plain(*result.pressure_ratios),
        "Pressure ratio a machine": plain(*result.machine_pressure_ratios) if is_in_series else "",
        "Hottest discharge": amount(TEMPERATURE, result.discharge_temperature, decimals=1),
        "Heat per suction volume": amount(HEAT_PER_VOLUME, result.volumetric_heating_capacity),
    }
    for stage in result.machines:
        if getattr(result[stage.name].component, "selection", None):
            rows[stage.name[:1].upper() + stage.name[1:]] = (
                f"{stage}; {amount(VOLUME_FLOW, *stage.swept_flows)} swept; efficiency "
                f"{stage.overall_efficiency:.2f} overall, "
                f"{stage.volumetric_efficiency:.2f} volumetric"
            )
    return TextTable(heading(result), [], [[name, value] for name, value in rows.items() if value])


def _components(result: "Result", units: UnitSystem) -> TextTable:
    power = POWER.unit(units)
    decimals = len(text.figure(POWER.shown(result.heat / 10, units)).partition(".")[2])
    parts = [c for c in result.components if not c.has(Role.TERMINAL | Role.SPLITTER)]
    rows = [
        [
            part.name,
            *(
                _shown(value, POWER, units, decimals)
                for value in (part.heat or part.power, part.ts_loss, part.exergy_destruction)
            ),
            _shown(part.ua, CONDUCTANCE, units),
            _shown(part.pinch, TEMPERATURE_DIFFERENCE, units, 2),
            part.pinch_place or "",
        ]
        for part in parts
    ]
    totals = sum(c.ts_loss for c in parts), sum(c.exergy_destruction for c in parts)
    rows.append(
        ["total", "", *(_shown(total, POWER, units, decimals) for total in totals), "", "", ""]
    )
    headings = ["component", f"duty {power}", f"T-s loss {power}", f"exergy lost {power}"]
    headings += [
        f"UA {CONDUCTANCE.unit(units)}",
        f"pinch {TEMPERATURE_DIFFERENCE.unit(units)}",
        "at",
    ]
    return TextTable(
        f"Losses (dead state {TEMPERATURE.text(result.dead_state, units)})", headings, rows
    )


def _states(result: "Result", units: UnitSystem, reference: str) -> TextTable:
    columns = {
        "T_K": (TEMPERATURE, 2),
        "p_Pa": (PRESSURE, 3),
        "h_J_kg": (ENTHALPY, 2),
        "s_J_kgK": (ENTROPY, 4),
        "m_kg_s": (MASS_FLOW, None),
    }
    states = state_rows(result, reference)
    varying = _varying_components(states)
    rows = [
        [
            *(str(state[key]) for key in ("number", "name", "fluid")),
            *(_shown(state[key], kind, units, places) for key, (kind, places) in columns.items()),
            "" if state["quality"] is None else f"{state['quality']:.3f}",
            *(_percent(state["composition"].get(name)) for name in varying),
        ]
        for state in states
    ]
    headings = [f"{key[0]} {kind.unit(units)}" for key, (kind, _) in columns.items()]
    backends = ", ".join(dict.fromkeys(fluid.backend for fluid in working_fluids(result)))
    basis = f"h and s on the {reference} basis" + (f"; back end {backends}" if backends else "")
    headings = ["", "state", "fluid", *headings, "quality", *(f"{name} %" for name in varying)]
    shares = "; shares by mass" if varying else ""
    return TextTable(f"States ({basis}{shares})", headings, rows)


def _varying_components(states: list[dict[str, Any]]) -> list[str]:
    """Those of each blend whose composition changes round its circuit."""
    first: dict[str, dict[str, float]] = {}
    changed = (
        s for s in states if first.setdefault(s["fluid"], s["composition"]) != s["composition"]
    )
    return list(dict.fromkeys(name for state in changed for name in state["composition"]))


def _percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.2f}"
