"""The heat source and the heat sink: where a stream comes from, and goes back to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from heatlift.caching import cached_property
from heatlift.components import conditions
from heatlift.components.base import Component, Exchange, Flows, Passage
from heatlift.components.equations import (
    Equation,
    Ports,
    StreamVariables,
    constant,
    define,
    heat_flow,
)
from heatlift.components.heat_curve import read_curve
from heatlift.components.humidity import HUMIDITY_KEYS, with_contents
from heatlift.components.limits import Limit, Rank
from heatlift.components.normal_flow import NormalFlow, read_volume_flow
from heatlift.components.roles import Role
from heatlift.errors import InputError, StateError
from heatlift.fluids import Fluid
from heatlift.fluids.curve import SPAN
from heatlift.fluids.fluid import as_fluid
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import LIGHTEST_LIQUID, PropertyModel, State
from heatlift.fluids.reservoir import Reservoir
from heatlift.fluids.secondary import HUMIDITY_RATIO, SALINITY
from heatlift.settings import Given, as_given, setting
from heatlift.units import (
    ATMOSPHERE,
    FRACTION,
    MASS_FLOW,
    POWER,
    PRESSURE,
    TEMPERATURE,
    VOLUME_FLOW,
)

_HOTTEST_SINK = 473.15


def is_steam(fluid: object) -> bool:
    """Whether a stream's `fluid` is the word for water that boils or condenses."""
    return isinstance(fluid, str) and fluid.strip().lower() == "steam"


@dataclass(frozen=True)
class Terminal(Component):
    """The stream leaves by `supply` at the `inlet` temperature and comes back by `return`."""

    passages = (Passage("flow", ("return",), ("supply",)),)
    warms: ClassVar[int]  # 1 if the cycle warms this stream, -1 if it cools it

    fluid: str | Fluid | Mapping[str, Any] = setting(
        None, 'A name; "steam" boils or condenses.', "water", reader=as_given, is_positional=True
    )
    _: KW_ONLY
    inlet: Given = setting(TEMPERATURE, "As it enters the heat pump.")
    outlet: Given = setting(TEMPERATURE, "As it leaves the heat pump.")
    pressure: Given = setting(
        PRESSURE, "By default enough to stay liquid; for a gas, 1 atm.", fixes="pressure"
    )
    saturation_temperature: Given = setting(
        TEMPERATURE, "For a fluid that boils or condenses.", fixes="pressure"
    )
    temperature: Given = setting(TEMPERATURE, "A constant temperature, in place of a stream.")
    curve: Any = setting(
        None,
        "Pairs of a heat and a temperature, from the inlet, in place of a fluid and its flow.",
        reader=read_curve,
    )
    mass_flow: Given = setting(
        MASS_FLOW, "Of the stream; of moist air, the dry air in it.", fixes="flow"
    )
    volume_flow: Given = setting(
        VOLUME_FLOW,
        "At the inlet; of a gas, also in Nm3/h or scfm.",
        reader=read_volume_flow,
        fixes="flow",
    )
    heat: Given = setting(POWER, "That the stream takes up or gives.", fixes="flow")
    relative_humidity: Given = setting(FRACTION, "Of air, at the inlet.", fixes="humidity")
    dew_point: Given = setting(TEMPERATURE, "Of air, at the inlet.", fixes="humidity")
    humidity_ratio: Given = setting(
        HUMIDITY_RATIO, "Water over dry air, by mass.", fixes="humidity"
    )
    salinity: Given = setting(SALINITY, "Of seawater; by default 35 g/kg.")

    def validate(self) -> None:
        if contents := self.given(*HUMIDITY_KEYS, "salinity"):
            for other in ("temperature", "curve", "saturation_temperature"):
                self.at_most_one(*contents, other)
        self.at_most_one("pressure", "saturation_temperature")
        self.at_most_one("mass_flow", "volume_flow")
        if not isinstance(self.fluid, (str, Fluid, Mapping)):
            raise InputError(
                'name a fluid, such as "water".', f"{self.place}.fluid", code="wrong-type"
            )
        if self.curve is not None:
            self._check_curve()
        elif self.temperature is not None:
            others = ("inlet", "outlet", "saturation_temperature", "mass_flow", "volume_flow")
            for key in self.given(*others):
                problem = "a constant temperature takes only a heat beside it. Remove one of them."
                raise InputError(problem, f"{self.place}.{key}", code="conflicting-values")
        elif self.changes_phase and not self.given(
            "pressure", "saturation_temperature", self._hot_key
        ):
            raise InputError(
                "give the steam's pressure or saturation_temperature.",
                self.place,
                code="missing-value",
            )
        elif self.inlet is None and not self.changes_phase:
            raise InputError(
                'give its inlet temperature, such as inlet = "45 °C".',
                self.place,
                code="missing-value",
            )
        elif self.inlet is not None and self.outlet is not None:
            self._check_direction(self.inlet, self.outlet)
        if isinstance(self.volume_flow, NormalFlow):
            self._expand(self.volume_flow)

    @classmethod
    def displaced(cls, key: str, given: Mapping[str, Any]) -> list[str]:
        """With its outlet left open, a stream needs both its flow and its heat."""
        rivals = super().displaced(key, given)
        if is_steam(given.get("fluid")) or given.keys() & {
            "outlet",
            "saturation_temperature",
            "curve",
        }:
            return rivals
        return [rival for rival in rivals if "heat" not in (key, rival)]

    @cached_property
    def changes_phase(self) -> bool:
        return is_steam(self.fluid) or self.saturation_temperature is not None

    @cached_property
    def medium(self) -> Fluid | PropertyModel:
        if self.temperature is not None:
            return Reservoir(self.temperature)
        if self.curve is not None:
            return self.curve.model(self.warms, self.inlet)
        try:
            fluid = as_fluid(self.fluid)
        except InputError as error:
            raise InputError.of(error, f"{self.place}.fluid") from None
        return with_contents(fluid, self)

    @cached_property
    def supply_pressure(self) -> float:
        if self.pressure is not None or not isinstance(self.medium, Fluid):
            return self.pressure or ATMOSPHERE
        model = self.medium.model
        if self.changes_phase:
            key = self.given("saturation_temperature", self._hot_key)[0]
            return self._state(key, model.Tq, getattr(self, key), 1).p
        inlet = self.required("inlet")
        hottest = max(inlet, self.outlet or (_HOTTEST_SINK if self.warms > 0 else 0.0)) + 5
        if model.critical is None:
            boils_at = getattr(model, "vapour_pressure", lambda T: 0.0)
            p = max(3e5, 1.2 * boils_at(min(hottest, model.limits.T_max)))
            is_gas = self._state("inlet", model.pT, p, inlet).rho < LIGHTEST_LIQUID
            return ATMOSPHERE if is_gas else p
        if min(inlet, self.outlet or inlet) > model.critical.T:
            return ATMOSPHERE
        if hottest >= model.critical.T:
            return 1.2 * model.critical.p
        if (usual := model.saturation(3e5 / 1.2)) and hottest <= usual.bubble.T:
            return 3e5
        return max(3e5, 1.2 * model.saturation_pressure(max(hottest, model.limits.T_min), 0))

    def temperatures(self, fluid: PropertyModel) -> tuple[float, float | None]:
        """Of the supply and, unless the cycle is to find it, of the return."""
        if self.temperature is not None:
            return self.temperature, self.temperature
        if self.curve is not None:
            first, last = (fluid.ph(self.supply_pressure, h).T for h in self._curve_ends())
            is_known = self.curve.heat is None or self.heat is not None
            return first, self.outlet or (last if is_known else None)
        if not self.changes_phase:
            return self.required("inlet"), self.outlet
        boiling = self._state("pressure", fluid.pq, self.supply_pressure, 1).T
        return self.inlet or boiling, self.outlet or boiling

    def equations(self, ports: Ports) -> Iterator[Equation]:
        supply, back = ports["supply"], ports["return"]
        yield constant("supply pressure", supply.p, self.supply_pressure)
        if self.temperature is not None:
            yield constant("supply", supply.h, 0.0)
            yield constant("return", back.h, 1e5 * self.warms)
        elif self.curve is not None:
            yield constant("supply", supply.h, self._curve_ends()[0])
            if self.curve.heat is not None:
                yield constant("curve", supply.m, self.curve.heat / SPAN)
            if self.outlet is not None:
                yield conditions.temperature("outlet", back, self.outlet)
            elif self.curve.heat is None:
                yield constant("return", back.h, self._curve_ends()[1])
        elif self.changes_phase:
            yield self._saturated_end("inlet", supply)
            if self.outlet is not None or len(self.given("mass_flow", "volume_flow", "heat")) < 2:
                yield self._saturated_end("outlet", back)
        else:
            self._check_one_phase(supply.fluid)
            yield conditions.temperature("inlet", supply, self.required("inlet"))
            if self.outlet is not None:
                yield conditions.temperature("outlet", back, self.outlet)
        if self.mass_flow is not None:
            yield constant("mass_flow", supply.m, self.mass_flow)
        if (volume := self.volume_flow) is not None:
            yield define(
                "volume_flow",
                supply.m,
                lambda p, h: volume * supply.fluid.ph(p, h).rho,
                supply.p,
                supply.h,
            )
        if self.heat is not None:
            yield heat_flow("heat", back, supply, self.warms * self.heat)

    def limits(self, flows: Flows) -> Iterator[Limit]:
        supply, back = flows["supply"], flows["return"]
        yield Limit(
            self.warms * (back.h - supply.h) / 4e3,
            lambda: (
                f"it would come back at {TEMPERATURE.text(back.T)}, "
                f"{'colder' if self.warms > 0 else 'warmer'} than it left. Check the values "
                "from which its outlet follows."
            ),
            Rank.DIRECTION,
            "heat-reversed",
            {"inlet_K": supply.T, "outlet_K": back.T},
        )
        if self.curve is not None:
            used, whole = abs(back.h - supply.h) / SPAN, supply.m * SPAN
            yield Limit(
                10 * (1 - used),
                lambda: (
                    f"its curve ends at {POWER.text(whole)}, and {POWER.text(used * whole)} would "
                    "have to pass. Ask for less heat, or extend the curve."
                ),
                Rank.GIVEN,
                "curve-ended",
                {"limit_W": whole, "heat_W": used * whole},
            )
        elif not self.changes_phase:
            dome, at_supply = back.fluid.saturation(back.p), back.fluid.saturation(supply.p)
            is_gas = at_supply is not None and supply.h > at_supply.dew.h
            yield Limit(
                ((back.h - dome.dew.h) if is_gas else (dome.bubble.h - back.h)) / 4e3
                if dome
                else 1.0,
                lambda: (
                    f"{back.fluid.name} would {'condense' if is_gas else 'boil'} at "
                    f"{PRESSURE.text(back.p)}. Change its pressure, or raise its flow."
                ),
                Rank.GIVEN,
                "stream-changes-phase",
                {"p_Pa": back.p},
            )

    def exchange(self, flows: Flows) -> Exchange:
        gained = flows["supply"].m * (flows["return"].h - flows["supply"].h)
        return Exchange(to_sink=gained) if self.warms > 0 else Exchange(from_source=-gained)

    @property
    def _hot_key(self) -> str:
        return "outlet" if self.warms > 0 else "inlet"

    def _curve_ends(self) -> tuple[float, float]:
        """Its enthalpies at the inlet, and where the given heat or else the curve ends."""
        share = self.heat / self.curve.heat if self.heat and self.curve.heat else self.curve.end
        first = 0.0 if self.warms > 0 else SPAN
        return first, first + self.warms * SPAN * min(share, 1.0)

    def _check_curve(self) -> None:
        of_a_fluid = ("temperature", "saturation_temperature", "mass_flow", "volume_flow")
        for key in [*self.given(*of_a_fluid), *["fluid"] * (self.fluid != "water")]:
            problem = "a curve stands in place of a fluid and its flow. Remove one of them."
            raise InputError(problem, f"{self.place}.{key}", code="conflicting-values")
        self.curve.check_direction(self.warms, f"{self.place}.curve")

    def _expand(self, flow: NormalFlow) -> None:
        """From the normal state to this inlet, anew whenever a value changes."""
        place = f"{self.place}.volume_flow"
        if self.changes_phase or not isinstance(self.medium, Fluid):
            problem = "Nm3/h and scfm count a gas that stays one. Give a mass_flow."
            raise InputError(problem, place, code="bad-unit")
        at_inlet = flow.at(self.medium.model, self.supply_pressure, self.required("inlet"), place)
        object.__setattr__(self, "volume_flow", at_inlet)

    def _check_direction(self, inlet: float, outlet: float) -> None:
        rise = self.warms * (outlet - inlet)
        if rise < 0 or (rise == 0 and not self.changes_phase):
            raise InputError(
                f"{TEMPERATURE.text(outlet)} must be {'above' if self.warms > 0 else 'below'} "
                f"the inlet, {TEMPERATURE.text(inlet)}, since a {self.kind} is "
                f"{'warmed' if self.warms > 0 else 'cooled'}. For a constant temperature, give "
                "temperature alone.",
                f"{self.place}.outlet",
                code="conflicting-values",
            )

    def _check_one_phase(self, fluid: PropertyModel) -> None:
        p, dome = self.supply_pressure, fluid.saturation(self.supply_pressure)
        for key, T in (("inlet", self.inlet), ("outlet", self.outlet)):
            if T is None:
                continue
            self._state(key, fluid.pT, p, T)
            if dome is None or dome.bubble.T > T:
                continue
            if conditions.is_water(fluid) or min(self.required("inlet"), T) <= dome.dew.T:
                raise InputError(
                    f"at {PRESSURE.text(p)} {fluid.name} boils at "
                    f"{TEMPERATURE.text(dome.bubble.T)}, so it is not liquid at "
                    f"{TEMPERATURE.text(T)}. Raise the pressure or leave it out; if it is meant to "
                    'change phase, write fluid = "steam" or give its '
                    "saturation_temperature.",
                    f"{self.place}.{key}",
                    code="wrong-phase",
                )

    def _saturated_end(self, key: str, stream: StreamVariables) -> Equation:
        """One end of a stream that changes phase: vapour at the hot end, liquid at the other."""
        q, T, p = int(key == self._hot_key), getattr(self, key), self.supply_pressure
        boiling = self._state("pressure", stream.fluid.pq, p, q).T
        if T is None or abs(T - boiling) < conditions.ROUNDED:
            return conditions.quality(key, stream, q)
        if (boiling < T) != q:
            raise InputError(
                f"at {PRESSURE.text(p)} {stream.fluid.name} boils at {TEMPERATURE.text(boiling)}, "
                f"so it is not {'vapour' if q else 'liquid'} at {TEMPERATURE.text(T)}. Change "
                "this, or leave it out for saturation.",
                f"{self.place}.{key}",
                code="wrong-phase",
            )
        self._state(key, stream.fluid.pT, p, T)
        return conditions.temperature(key, stream, T)

    def _state(self, key: str, look_up: Callable[..., State], *values: float) -> State:
        try:
            return look_up(*values)
        except StateError as error:
            problem = error.problem.rstrip(".") + "."
            if error.code == "too-cold" and conditions.is_water(MemoModel(self.medium)):
                problem += ' A brine, such as "30% propylene glycol", stays liquid when colder.'
            raise InputError.of(error, f"{self.place}.{key}", problem) from None


class Source(Terminal):
    """What the heat pump cools: a liquid, a gas, a condensing vapour or a constant temperature.

    Equations
    ---------
    T_supply = inlet, T_return = outlet, p_supply = pressure
    heat = m (h_supply - h_return)
    m = mass_flow, or volume_flow rho_supply

    Examples
    --------
    >>> Source("30% propylene glycol", inlet="0 °C", outlet="-3 °C").inlet
    273.15
    """

    kind = "source"
    role = Role.SOURCE
    warms = -1


class Sink(Terminal):
    """What the heat pump warms: a liquid, a gas, feed water to steam, or a constant temperature.

    Equations
    ---------
    T_supply = inlet, T_return = outlet, p_supply = pressure
    heat = m (h_return - h_supply)
    m = mass_flow, or volume_flow rho_supply

    Examples
    --------
    >>> Sink("steam", inlet="90 °C", pressure="3 bar", heat="1 MW").heat
    1000000.0
    """

    kind = "sink"
    role = Role.SINK
    warms = 1
