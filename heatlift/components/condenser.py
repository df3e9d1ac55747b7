"""Exchangers that give the refrigerant's heat to the sink."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from heatlift.components import conditions
from heatlift.components.base import COLD, HOT, Component, Flows
from heatlift.components.drops import Drop, drop_setting
from heatlift.components.equations import BEST, Equation, Ports, define
from heatlift.components.exchanger import PHASE_TOLERANCE, Exchanger
from heatlift.components.internal_exchanger import NO_DRYING, InternalExchanger, compressors_after
from heatlift.components.limits import Limit
from heatlift.components.profile import Profile
from heatlift.components.roles import Role
from heatlift.components.shortcut import with_shortcut
from heatlift.components.specifications import (
    Approach,
    DewPoint,
    Pressure,
    Specification,
    Subcooling,
    Superheat,
    Temperature,
)
from heatlift.fluids.extended import is_gas, liquid_enthalpy
from heatlift.settings import Given, Read, setting
from heatlift.units import POWER, PRESSURE, TEMPERATURE, TEMPERATURE_DIFFERENCE

OUTLET_KEYS = ("outlet_approach", "subcooling", "outlet_temperature")
_TO_SINK = (HOT, COLD._replace(is_optional=True))
_DROPS = ("pressure_drop", "secondary_pressure_drop")


class _LiquidTemperature(Temperature):
    def equation(self, key: str, value: float, ports: Ports) -> Equation:
        return _warm_enough(super().equation(key, value, ports), ports)

    def guess_liquid(self, value: float, ports: Ports) -> float:
        return value


class _LiquidApproach(Approach):
    def equation(self, key: str, value: float, ports: Ports) -> Equation:
        return _warm_enough(super().equation(key, value, ports), ports)

    def guess_liquid(self, value: float, ports: Ports) -> float | None:
        return cold + value if (cold := ports["cold_inlet"].T_guess) else None


_is_liquid = partial(conditions.condensed, remedy="Raise the pressure, or let it leave colder.")
_can_subcool = partial(
    conditions.below_critical,
    consequence="where subcooling has no meaning. Give outlet_approach or outlet_temperature "
    "instead, for a transcritical cycle.",
)
_can_superheat = partial(conditions.below_critical, consequence="where superheat has no meaning.")
_LIQUID_OUTLET = {
    "subcooling": Subcooling("hot_outlet", _can_subcool),
    "outlet_temperature": _LiquidTemperature(
        "hot_outlet", _is_liquid, holds_end=True, phase=liquid_enthalpy
    ),
    "outlet_approach": _LiquidApproach(
        "hot_outlet", _is_liquid, holds_end=True, phase=liquid_enthalpy
    ),
}


@dataclass(frozen=True, kw_only=True)
class Desuperheater(Exchanger):
    """Cools a compressor's discharge without condensing it.

    Equations
    ---------
    Those of `HeatExchanger` for energy, pressure, pinch and ua, and
    superheat = T_hot_out - T_dew(p_hot_out)

    Examples
    --------
    >>> Desuperheater(name="intercooler", outlet_temperature="40 °C").outlet_temperature
    313.15
    """

    kind = "condenser"
    role = Role.EXCHANGER | Role.HEATS_SINK
    passages = _TO_SINK
    drop_keys = _DROPS
    leaves_as: ClassVar[dict[str, float]] = {"hot_outlet": 1}
    expected_duty: ClassVar[float] = 0.15
    specifications: ClassVar[Mapping[str, Specification]] = {
        "superheat": Superheat("hot_outlet", _can_superheat),
        "outlet_temperature": Temperature("hot_outlet"),
    }

    pressure_drop: Read[Drop] = drop_setting("Of the refrigerant.")
    secondary_pressure_drop: Read[Drop] = drop_setting("Of the sink.", in_kelvins=False)
    superheat: Given = setting(
        TEMPERATURE_DIFFERENCE, "Left at the outlet, from the dew point.", fixes="size"
    )
    outlet_temperature: Given = setting(TEMPERATURE, "Of the refrigerant.", fixes="size")

    def limits(self, flows: Flows) -> Iterator[Limit]:
        yield from super().limits(flows)
        yield conditions.evaporated(flows["hot_outlet"], "Cool it less, or use a condenser.")

    def frozen(self, flows: Flows) -> Component:
        built = super().frozen(flows)
        if len(flows) < 4:
            return built
        # At a low load it may condense too, which a subcooler with no settings allows.
        return Subcooler(name=self.name, **{key: getattr(built, key) for key in _DROPS})


@dataclass(frozen=True, kw_only=True)
class Subcooler(Exchanger):
    """Cools the liquid after a condenser.

    Equations
    ---------
    Those of `HeatExchanger` for energy, pressure, pinch and ua, and
    subcooling = T_bubble(p_hot_out) - T_hot_out
    outlet_approach = T_hot_out - T_cold_in

    Examples
    --------
    >>> Subcooler(outlet_approach="4 K").outlet_approach
    4.0
    """

    kind = "condenser"
    role = Role.EXCHANGER | Role.HEATS_SINK
    passages = _TO_SINK
    drop_keys = _DROPS
    leaves_as: ClassVar[dict[str, float]] = {"hot_outlet": 0}
    expected_duty: ClassVar[float] = 0.15
    specifications = _LIQUID_OUTLET

    pressure_drop: Read[Drop] = drop_setting("Of the refrigerant.")
    secondary_pressure_drop: Read[Drop] = drop_setting("Of the sink.", in_kelvins=False)
    outlet_approach: Given = setting(
        TEMPERATURE_DIFFERENCE, "The refrigerant's outlet above the sink's inlet.", fixes="size"
    )
    subcooling: Given = setting(
        TEMPERATURE_DIFFERENCE, "At the outlet, from the bubble point.", fixes="size"
    )
    outlet_temperature: Given = setting(TEMPERATURE, "Of the refrigerant.", fixes="size")

    def guess_duty(self, ports: Ports, first: float, last: float) -> float:
        """A liquid cools about as far as the sink warms, while the latent heat shrinks."""
        inlet, glide = ports["hot_inlet"], abs(last - first)
        critical = inlet.fluid.critical
        if not inlet.is_pressure_given or critical is None or last > critical.T:
            return self.expected_duty
        return self.expected_duty * min(0.07 + glide / 43 * (1 + (glide / 60) ** 2), 8.0)


@dataclass(frozen=True, kw_only=True)
class Condenser(Exchanger):
    """Also the gas cooler, when the pressure is supercritical. Its `pinch` is met at the lowest
    pressure that meets it and leaves the refrigerant liquid or supercritical. A window just above
    the critical pressure, in which a gas-like outlet meets it at a poor COP, is passed over.

    Equations
    ---------
    Those of `HeatExchanger` for energy, pressure, pinch and ua, and
    saturation_temperature = T_dew(p_hot_in)
    subcooling = T_bubble(p_hot_out) - T_hot_out
    outlet_approach = T_hot_out - T_cold_in

    Examples
    --------
    >>> Condenser(pinch="3 K", subcooling="5 K", pressure_drop="0.5 K").subcooling
    5.0
    """

    kind = "condenser"
    role = Role.EXCHANGER | Role.CONDENSES | Role.HEATS_SINK
    passages = _TO_SINK
    drop_keys = _DROPS
    leaves_as: ClassVar[dict[str, float]] = {"hot_outlet": 0}
    expected_duty: ClassVar[float] = 1.0
    specifications: ClassVar[Mapping[str, Specification]] = {
        **_LIQUID_OUTLET,
        "saturation_temperature": DewPoint("hot_inlet"),
        "pressure": Pressure("hot_inlet"),
    }

    heat: Given = setting(POWER, "Its duty, which gives the machine its size.")
    pressure_drop: Read[Drop] = drop_setting("Of the refrigerant.")
    secondary_pressure_drop: Read[Drop] = drop_setting("Of the sink.", in_kelvins=False)
    outlet_approach: Given = setting(
        TEMPERATURE_DIFFERENCE, "The refrigerant's outlet above the sink's inlet.", fixes="outlet"
    )
    subcooling: Given = setting(
        TEMPERATURE_DIFFERENCE, "At the outlet, from the bubble point.", fixes="outlet"
    )
    outlet_temperature: Given = setting(TEMPERATURE, "Of the refrigerant.", fixes="outlet")
    saturation_temperature: Given = setting(
        TEMPERATURE, "The dew point at the inlet.", fixes="size"
    )
    pressure: Read[float | str | None] = setting(
        PRESSURE, "At the inlet.", words=(BEST,), fixes="size"
    )

    def end_not_moved(self, ports: Ports) -> float | None:
        # At a given pressure the duty meets the pinch, and a subcooling fixes the cold end.
        is_fixed = self.subcooling is not None and ports["hot_outlet"].is_pressure_given
        return 0.0 if is_fixed else self.held_end()

    def phase_margin(self, profile: Profile, ports: Ports) -> float:
        if self.held_end() is None or ports["hot_outlet"].is_pressure_given:
            return math.inf
        return liquid_margin(profile)

    def guess_saturation(self, ports: Ports) -> Iterator[tuple[str, float]]:
        if len(ports) < 4:
            if self.outlet_temperature is not None:
                yield "hot_inlet", self.outlet_temperature + 3
            return
        coldest, hottest = ports["cold_inlet"].T_guess, ports["cold_outlet"].T_guess
        critical = ports["hot_inlet"].fluid.critical
        if coldest is None or hottest is None or critical is None:
            return
        pinch = self.least_pinch or 3.0
        # Desuperheating covers the last part of a long rise, the more so near the critical point.
        T = hottest + pinch - 0.1 * (hottest - coldest)
        T -= 0.6 * max(T - critical.T, 0.0)
        leaving = coldest + (self.outlet_approach or pinch + (self.subcooling or 0.0))
        yield "hot_inlet", max(T, min(self.outlet_temperature or leaving, 1.05 * critical.T) + 0.5)

    @property
    def if_crossed(self) -> str:
        if self.pressure is None and self.saturation_temperature is None:
            return "Let the refrigerant leave warmer, or ask less of the sink."
        return "Raise the pressure, or give a pinch in its place."


def liquid_margin(profile: Profile) -> float:
    """About how many kelvins the hot side's outlet is from being neither liquid nor dense."""
    fluid, outlet = profile.hot.fluid, profile.hot.first
    if is_gas(fluid, outlet.T):
        return math.inf
    if (dome := fluid.saturation(outlet.p)) is not None:
        return (dome.bubble.h - outlet.h - PHASE_TOLERANCE) / 500
    if fluid.critical is None or outlet.T < fluid.critical.T:
        return math.inf
    return 300 * math.log(outlet.p / (1.01 * fluid.critical.p))


def _warm_enough(equation: Equation, ports: Ports) -> Equation:
    """Liquid that has to dry the suction gas next must leave warmer than that gas will be."""
    outlet = ports["hot_outlet"]
    dryer = outlet.consumer
    if not (isinstance(dryer, InternalExchanger) and dryer.duty_is_to_dry):
        return equation
    before, after = outlet.consumer_ports["cold_inlet"], outlet.consumer_ports["cold_outlet"]
    stages = [compressor for compressor, _ in compressors_after(after)]
    is_alone = stages == [after.consumer]

    def enthalpy(
        h_before: float, p_gas: float, h_gas: float, p_out: float, p: float, *others: float
    ) -> float:
        asked, duty = equation.function(p, *others), h_gas - h_before
        if is_alone and duty > 0:  # heat to spare is Newton's error, which the ramp would magnify
            duty -= max(stages[0].design_dryness(after.fluid, p_gas, h_gas, p_out), 0.0)
        in_use = min((duty - 2.0) / 20.0, 1.0)  # a ramp, so that there is no jump
        if in_use <= 0:
            return asked
        needed = liquid_enthalpy(
            outlet.fluid, p, after.fluid.ph(p_gas, h_gas).T + dryer.least_approach
        )
        return asked + in_use * max(needed - asked, 0.0)

    gas = before.h, after.p, after.h, (after.consumer_ports["outlet"] if is_alone else after).p
    function: Callable[..., float] = enthalpy
    if not is_alone:
        function = SelfWarming(enthalpy, equation.function, len(gas))
    floored = define(equation.name, outlet.h, function, *gas, *equation.inputs)
    return with_shortcut(floored, NO_DRYING, equation)


@dataclass(frozen=True)
class SelfWarming:
    """A floor on the liquid that can hold itself up: warmer liquid flashes more side stream, which
    needs more drying. So its equation may have a second, hot root."""

    floored: Callable[..., float]
    asked: Callable[..., float]
    own_inputs: int  # which come before those of `asked`

    def __call__(self, *values: float) -> float:
        return self.floored(*values)

    def holds(self, *values: float) -> bool:
        return self.floored(*values) > self.without_floor(*values)

    def without_floor(self, *values: float) -> float:
        return self.asked(*values[self.own_inputs :])
