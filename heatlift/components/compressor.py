"""The compressor: one stage, of one machine or several in series."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Self

from heatlift.caching import cached_property
from heatlift.components import conditions
from heatlift.components.base import Exchange, Flow, Flows
from heatlift.components.dryness import DRY_ENOUGH, dryness, is_wet
from heatlift.components.equations import Equation, Ports, balance, define
from heatlift.components.limits import Limit, Rank, pressure_rises
from heatlift.components.polytropic import polytropic_enthalpy
from heatlift.components.roles import Role
from heatlift.components.selecting import (
    LIMITS,
    OpenCount,
    OpenShare,
    limits_of_selection,
    stage_of,
)
from heatlift.components.swept import EFFICIENCY_KEYS, NOMINAL_SPEED, SweptMachine
from heatlift.components.tilt import Tilt
from heatlift.errors import DeferredNotice, InputError, Notice, StateError
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import PropertyModel, State
from heatlift.machines.compressor_type import MarketRange
from heatlift.machines.selection import MAX_IN_SERIES
from heatlift.settings import Given, Read, flag, setting, whole_number
from heatlift.units import EFFICIENCY, FRACTION, PRESSURE, RATIO, TEMPERATURE, VOLUME_FLOW, Kind

HOT_DISCHARGE = 453.15
HOT_STEAM_DISCHARGE = 523.15  # steam does not decompose, and its machines run without oil in it


@dataclass(frozen=True)
class Compressor(SweptMachine):
    """One stage. Machines in series share its pressure ratio equally, with no cooling between.

    Equations
    ---------
    For each machine, with h_s the enthalpy at its discharge pressure and its suction's entropy:

    - h_out − h_in = (1 − heat_loss) (h_s − h_in) / η, where η is the isentropic efficiency that is
      given, or that of the curve, map or type. A polytropic one gives dh = (1 − heat_loss) v dp/η.
    - power = m (h_out − h_in) / ((1 − heat_loss) mechanical_efficiency motor_efficiency)
    - m = volumetric_efficiency × suction density × swept flow, if that flow is given.

    Examples
    --------
    >>> Compressor(type="screw", max_pressure="40 bar").max_pressure
    4000000.0
    """

    kind = "compressor"
    role = Role.COMPRESSOR

    motor_efficiency: Read[float] = setting(
        EFFICIENCY, "Of the motor; 0.95 where a type gives the efficiency.", OpenShare(1.0)
    )
    in_series: int = setting(
        None,
        "Machines in the stage; with a type, as many as it needs.",
        OpenCount(1),
        reader=whole_number(1, MAX_IN_SERIES),
    )
    in_parallel: int | None = setting(
        None, "Machines side by side; by default as many as it needs.", reader=whole_number(1, 100)
    )
    heat_loss: Read[float] = setting(FRACTION, "The share of its work that the casing loses.", 0.0)
    pressure_ratio: Given = setting(RATIO, "Of the whole stage.")
    discharge_temperature: Given = setting(TEMPERATURE, "In place of an efficiency, say.")
    volume_flow: Given = setting(VOLUME_FLOW, "At the suction.")
    max_pressure: Given = setting(PRESSURE, "A limit on the discharge.")
    min_pressure: Given = setting(PRESSURE, "A limit on the suction.")
    max_pressure_ratio: Given = setting(RATIO, "A limit on each machine.")
    max_discharge_temperature: Given = setting(TEMPERATURE, "A limit on the discharge.")
    must_stay_dry: bool = setting(None, "Refuse wet compression.", False, reader=flag)
    is_built: bool = field(default=False, kw_only=True, metadata={"meaning": "Set by `freeze`."})
    kept_within: MarketRange | None = field(
        default=None, kw_only=True, metadata={"meaning": "Set for a search of pressures."}
    )

    def validate(self) -> None:
        super().validate()
        if self.map and self.in_series > 1:
            raise InputError("a map is of one machine. Leave in_series out.", f"{self.place}.map")
        if self.heat_loss > 0.9:
            raise InputError(
                "a casing cannot lose over 90 % of the work.", f"{self.place}.heat_loss"
            )

    def for_later_stage(self, name: str) -> Self:
        """A copy without what belongs to the first stage alone: its ratio and its size."""
        if self.map:
            raise InputError(
                "a map is of one machine, and this cycle has several. Give curves, or wire the "
                "cycle as a graph with a map for each compressor.",
                "compressor.map",
            )
        if self.displacement and not self.speed:
            problem = "it is that of the first stage. Give the speed of the stages too."
            if any(c and c.needs_speed for c in (self.isentropic_curve, self.volumetric_curve)):
                raise InputError(problem, "compressor.displacement")
        own = dict.fromkeys(("pressure_ratio", "volume_flow", "displacement", "swept_flow"))
        return self.with_values(name=name, **own)

    @property
    def has_efficiency_of_type(self) -> bool:
        return super().has_efficiency_of_type and self.discharge_temperature is None

    @property
    def awaits_selection(self) -> bool:
        return self.type is not None and self.selection is None

    def frozen(self, flows: Flows) -> Self:
        """The machine that moves the design's flow at `design_speed`, free to change its speed."""
        inlet, outlet = flows["inlet"], flows["outlet"]
        asked = ("power", "pressure_ratio", "discharge_temperature", "volume_flow", "swept_flow")
        changes: dict[str, object] = {
            **dict.fromkeys((*asked, "speed", "kept_within")),
            "is_built": True,
        }
        changes["tilt"] = Tilt(design_ratio=outlet.p / inlet.p)
        if not (self.given(*EFFICIENCY_KEYS) or self.has_efficiency_of_type):
            found = self.solved_efficiency(inlet, outlet) / self.required("isentropic_scale")
            changes["isentropic_efficiency"] = min(found, 1.0)
        if self.map:
            changes["map"] = replace(self.map, speed=self.rated_speed)
        elif self.displacement is None:
            unit = self.with_values(**changes, displacement=1.0)
            moved = unit.flow_at(inlet.fluid, inlet.state, outlet.p, self.design_speed(flows))
            changes["displacement"] = max(inlet.m / moved, math.ulp(1.0))
        return self.with_values(**changes)

    def design_speed(self, flows: Flows) -> float:
        """In 1/s, or a nominal one where nothing says."""
        inlet, p_out = flows["inlet"], flows["outlet"].p
        return self.speed_for(inlet.fluid, inlet.m, inlet.state, p_out) or NOMINAL_SPEED

    def machine_ratio(self, p: float, p_out: float) -> float:
        return (p_out / p) ** (1 / self.in_series)

    def equations(self, ports: Ports) -> Iterator[Equation]:
        yield from super().equations(ports)
        inlet, outlet = ports["inlet"], ports["outlet"]
        if self.given(*EFFICIENCY_KEYS[1:]) or self.has_efficiency_of_type:
            yield self._by_its_data(ports)
        if self.pressure_ratio is not None:
            yield define("pressure_ratio", outlet.p, lambda p: p * self.pressure_ratio, inlet.p)
        if self.discharge_temperature is not None:
            yield conditions.temperature(
                "discharge_temperature", outlet, self.discharge_temperature
            )
        if (volume := self.volume_flow) is not None:
            yield balance(
                "volume_flow",
                lambda m, p, h: m - volume * inlet.fluid.ph(p, h).rho,
                *(inlet.m, inlet.p, inlet.h),
                linear_in=(inlet.m,),
            )

    def outlet_enthalpy(
        self, fluid: PropertyModel, p: float, h: float, p_out: float, m: float | None = None
    ) -> float:
        suction = fluid.ph(p, h)
        if self.polytropic_efficiency:
            gain = self._gain(self.adjusted(self.required("polytropic_efficiency"), p, p_out))
            return polytropic_enthalpy(fluid, suction, p_out, 1 / gain)
        gain = self._steady_gain or self._gain(self.efficiency_at(fluid, suction, p_out, m) or 1)
        return self._states(fluid, suction, p_out, gain)[-1].h

    def electricity(self, enthalpy_rise: float) -> float:
        return enthalpy_rise / (1 - self.heat_loss) / self.drive_efficiency

    def exchange(self, flows: Flows) -> Exchange:
        m, rise = flows["inlet"].m, flows["outlet"].h - flows["inlet"].h
        work = m * rise / (1 - self.heat_loss)
        return Exchange(work, m * self.electricity(rise), work - m * rise)

    def machine_states(self, inlet: Flow, outlet: Flow) -> list[State]:
        """The suction, the states between the machines, and the discharge."""
        if self.in_series == 1:
            return [inlet.state, outlet.state]
        states = self._states(inlet.fluid, inlet.state, outlet.p, self._solved_gain(inlet, outlet))
        return [*states[:-1], outlet.state]

    def dryness(self, fluid: MemoModel, suction: State, p_out: float, gain: float) -> float:
        """The least enthalpy above the dew line anywhere in the stage."""
        key = suction.p, suction.h, p_out, gain, self.in_series
        if (least := fluid.dryness.get(key)) is None:  # two equations and a limit ask for it
            machines = pairwise(self._states(fluid, suction, p_out, gain))
            least = fluid.dryness[key] = min(
                [dryness(fluid, a, b.p, 1 / gain) for a, b in machines]
            )
        return least

    def design_dryness(self, fluid: MemoModel, p: float, h: float, p_out: float) -> float:
        suction = fluid.ph(p, h)
        if self.polytropic_efficiency:
            gain = self._gain_to(fluid, suction, p_out, self.outlet_enthalpy(fluid, p, h, p_out))
        else:
            gain = self._steady_gain or self._gain(self.efficiency_at(fluid, suction, p_out) or 1)
        return self.dryness(fluid, suction, p_out, gain)

    def solved_efficiency(self, inlet: Flow, outlet: Flow) -> float:
        return (1 - self.heat_loss) / self._solved_gain(inlet, outlet)

    def limits(self, flows: Flows) -> Iterator[Limit]:
        inlet, outlet = flows["inlet"], flows["outlet"]
        remedy = "Its source may be warm enough without it, or a given pressure is out of order."
        yield pressure_rises(inlet, outlet, remedy, least=1e-4)
        dome = inlet.fluid.saturation(inlet.p)
        yield Limit(
            (inlet.h - (dome.bubble.h + dome.dew.h) / 2) / 2e3 if dome else 1.0,
            lambda: "it would draw more liquid than vapour. Evaporate its suction further.",
            Rank.PHASE,
            "liquid-at-suction",
        )
        if self.map:
            yield from super().limits(flows)
        if not self.awaits_selection:  # a nominal machine shows the duty, and proves nothing
            reached = (outlet.p, inlet.p, self.machine_ratio(inlet.p, outlet.p), outlet.T)
            for (key, kind), value in zip(LIMITS.items(), reached, strict=True):
                if (bound := getattr(self, key)) is not None:
                    yield _ceiling(key, value, bound, kind)
            if self.kept_within:
                yield from limits_of_selection(self, flows)
        if self.must_stay_dry:
            margin = (self._solved_dryness(inlet, outlet) + DRY_ENOUGH / 2) / 1e3
            yield Limit(
                margin, lambda: self._wetness(inlet, outlet), Rank.CEILING, "wet-compression"
            )

    def notices(self, flows: Flows) -> Iterator[Notice]:
        inlet, outlet = flows["inlet"], flows["outlet"]
        yield from super().notices(flows)
        if self._is_wet(flows):
            yield DeferredNotice("wet-compression", partial(self._wetness, inlet, outlet))
        if self.selection:
            for objection in self.selection.objections(stage_of(self, flows)):
                yield Notice("beyond-type-limit", f"{objection}.")
        limit, advice = HOT_DISCHARGE, "check that the oil and the refrigerant last"
        if conditions.is_water(outlet.fluid):
            limit, advice = HOT_STEAM_DISCHARGE, "check the seals and clearances, or add a stage"
        if limit < outlet.T:
            yield Notice(
                "hot-discharge",
                f"the discharge is at {TEMPERATURE.text(outlet.T)}. Above "
                f"{TEMPERATURE.text(limit)}, {advice}.",
            )

    def ts_loss(self, flows: Flows) -> float:
        area = 0.0
        for a, b in pairwise(self.stage_states(flows)):
            area += (a.T + b.T) / 2.0 * (b.s - a.s)
        return flows["inlet"].m * area + self.exchange(flows).heat_lost

    def path(self, inlet: Flow, outlet: Flow, steps: int) -> list[State]:
        gain, states = self._solved_gain(inlet, outlet), [inlet.state]
        for a, b in pairwise(self.machine_states(inlet, outlet)):
            pressures = (a.p * (b.p / a.p) ** (k / steps) for k in range(1, steps))
            states += [*(inlet.fluid.compression(a, p, gain)[2] for p in pressures), b]
        return states

    def _by_its_data(self, ports: Ports) -> Equation:
        inlet, outlet = ports["inlet"], ports["outlet"]
        inputs = [inlet.p, inlet.h, outlet.p]
        if self.follows_speed and not self.speed:
            inputs.append(inlet.m)
        name = self.given(*EFFICIENCY_KEYS, "type")[0]
        return define(name, outlet.h, partial(self.outlet_enthalpy, inlet.fluid), *inputs)

    def _gain(self, efficiency: float) -> float:
        """A machine's enthalpy rise over the isentropic one."""
        return (1 - self.heat_loss) / efficiency

    @cached_property
    def _steady_gain(self) -> float | None:
        """Where it is the same at any pressures."""
        if self.isentropic_efficiency is None or not self.tilt.is_level:
            return None
        return self._gain(
            self.required("isentropic_efficiency") * self.required("isentropic_scale")
        )

    def _states(
        self, fluid: PropertyModel, suction: State, p_out: float, gain: float
    ) -> list[State]:
        states, count = [suction], self.in_series
        for k in range(1, count):
            p = suction.p * (p_out / suction.p) ** (k / count)
            states.append(fluid.compression(states[-1], p, gain)[2])
        states.append(fluid.compression(states[-1], p_out, gain)[2])
        return states

    def _solved_gain(self, inlet: Flow, outlet: Flow) -> float:
        """Where the efficiency was the unknown, it is found from the two ends."""
        if self._steady_gain:
            return self._steady_gain
        if self.isentropic_efficiency is not None:
            given = self.required("isentropic_efficiency")
            return self._gain(self.adjusted(given, inlet.p, outlet.p))
        if self.has_efficiency_of_type:
            return self._gain(self.efficiency_at(inlet.fluid, inlet.state, outlet.p) or 1)
        return self._gain_to(inlet.fluid, inlet.state, outlet.p, outlet.h)

    def _gain_to(self, fluid: PropertyModel, suction: State, p_out: float, h_out: float) -> float:
        gain = 1.0
        for _ in range(30):
            rise = self._states(fluid, suction, p_out, gain)[-1].h - suction.h
            gain *= (ratio := (h_out - suction.h) / rise)
            if abs(ratio - 1) < 1e-10:
                break
        return gain

    def _solved_dryness(self, inlet: Flow, outlet: Flow) -> float:
        return self.dryness(inlet.fluid, inlet.state, outlet.p, self._solved_gain(inlet, outlet))

    def _is_wet(self, flows: Flows) -> bool:
        inlet, outlet = flows["inlet"], flows["outlet"]
        if self.must_stay_dry:
            return self._solved_dryness(inlet, outlet) < -DRY_ENOUGH
        fluid, gain = inlet.fluid, self._solved_gain(inlet, outlet)
        machines = pairwise(self.stage_states(flows))
        return any(is_wet(fluid, a, b.p, 1 / gain) for a, b in machines)

    def _wetness(self, inlet: Flow, outlet: Flow) -> str:
        if inlet.q is not None and inlet.q < 0.999:
            liquid = f"{100 * (1 - inlet.q):.2g} %"
            return f"its suction is wet: {liquid} of it by mass is liquid. Evaporate it further."
        fluid, gain = inlet.fluid, self._solved_gain(inlet, outlet)
        dome, suction = fluid.saturation(inlet.p), inlet.state
        try:
            margin, run = self.dryness(fluid, suction, outlet.p, gain), 0.9
            for _ in range(20):  # secant steps; the last is too small to need checking
                suction = fluid.ph(inlet.p, suction.h - run * margin, suction)
                if abs(margin) < 200:
                    break
                before, margin = margin, self.dryness(fluid, suction, outlet.p, gain)
                run = min(max(run * before / (before - margin or 1.0), 0.5), 1.5)
        except StateError:
            dome = None
        if dome is None:
            return f"{fluid.name} turns wet as it is compressed. Warm the suction."
        return (
            f"{fluid.name} turns wet as it is compressed. It needs {suction.T - dome.dew.T:.1f} K "
            f"of superheat at the suction and has {max(inlet.T - dome.dew.T, 0):.1f} K."
        )


def _ceiling(key: str, value: float, bound: float, kind: Kind) -> Limit:
    return Limit(
        (100 if key.startswith("max") else -100) * (1 - value / bound),
        lambda: f"{kind.text(value)} is beyond its {key} of {kind.text(bound)}.",
        Rank.CEILING,
        "compressor-limit",
        {"value": value, key: bound},
    )
