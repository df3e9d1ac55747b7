"""The exchanger that takes the source's heat."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from heatlift.components import conditions
from heatlift.components.base import COLD, HOT, Flows, ends_of
from heatlift.components.drops import Drop, drop_setting
from heatlift.components.equations import Equation, Ports, balance, define
from heatlift.components.exchanger import PHASE_TOLERANCE, Exchanger
from heatlift.components.limits import NO_LIMIT, Limit
from heatlift.components.profile import Profile
from heatlift.components.roles import Role
from heatlift.components.shortcut import with_shortcut
from heatlift.components.specifications import (
    Approach,
    DewPoint,
    Pressure,
    Specification,
    Superheat,
)
from heatlift.errors import InfeasibleError
from heatlift.fluids.extended import is_gas, saturation_temperature, vapour_enthalpy
from heatlift.fluids.model import PropertyModel
from heatlift.settings import Given, Read, setting
from heatlift.units import POWER, PRESSURE, TEMPERATURE, TEMPERATURE_DIFFERENCE

_TOO_WARM = "where it cannot evaporate. Choose a refrigerant with a higher critical temperature."
_AT_AN_END = "an evaporator's pinch is at an end"
_is_dry = partial(
    conditions.evaporated, remedy="Lower outlet_approach or the pressure, or give a superheat."
)


class _BoilingApproach(Specification):
    """The refrigerant begins to boil this far below the source's outlet."""

    is_approach = True

    def equation(self, key: str, value: float, ports: Ports) -> Equation:
        inlet, source = ports[self.port], ports["hot_outlet"]
        fluid = inlet.fluid

        def boiling(p: float, h: float) -> float:
            return source.fluid.ph(p, h).T - value

        def excess(p: float, h: float, *leaving: float) -> float:
            return max(fluid.ph(p, h).T, saturation_temperature(fluid, p, 0)) - boiling(*leaving)

        if fluid.is_blend:  # with glide, the inlet's temperature depends on its quality
            return balance(key, excess, inlet.p, inlet.h, source.p, source.h)
        return define(
            key,
            inlet.p,
            lambda p, h: fluid.saturation_pressure(boiling(p, h), 0),
            source.p,
            source.h,
        )


@dataclass(frozen=True, kw_only=True)
class Evaporator(Exchanger):
    """Its `pinch` is met at the highest pressure that meets it and leaves the refrigerant dry.

    Equations
    ---------
    Those of `HeatExchanger` for energy, pressure, pinch and ua, and
    saturation_temperature = T_dew(p_cold_out)
    superheat = T_cold_out - T_dew(p_cold_out)
    outlet_approach = T_hot_in - T_cold_out
    inlet_approach = T_hot_out - max(T_cold_in, T_bubble(p_cold_in))

    Examples
    --------
    >>> Evaporator(saturation_temperature="0 °C", superheat="5 K").saturation_temperature
    273.15
    """

    kind = "evaporator"
    role = Role.EXCHANGER | Role.EVAPORATES | Role.COOLS_SOURCE
    passages = (COLD, HOT._replace(is_optional=True))
    drop_keys = ("secondary_pressure_drop", "pressure_drop")
    leaves_as: ClassVar[dict[str, float]] = {"cold_outlet": 1}
    expected_duty: ClassVar[float] = 1.0
    specifications: ClassVar[Mapping[str, Specification]] = {
        "saturation_temperature": DewPoint("cold_outlet"),
        "pressure": Pressure("cold_outlet"),
        "superheat": Superheat("cold_outlet"),
        "outlet_approach": Approach("cold_outlet", _is_dry, holds_end=True, phase=vapour_enthalpy),
        "inlet_approach": _BoilingApproach("cold_inlet"),
    }

    heat: Given = setting(POWER, "Its duty, which gives the machine its size.")
    pressure_drop: Read[Drop] = drop_setting("Of the refrigerant.")
    secondary_pressure_drop: Read[Drop] = drop_setting("Of the source.", in_kelvins=False)
    inlet_approach: Given = setting(
        TEMPERATURE_DIFFERENCE,
        "The source's outlet above where the refrigerant begins to boil.",
        fixes="size",
    )
    saturation_temperature: Given = setting(
        TEMPERATURE, "The dew point at the outlet.", fixes="size"
    )
    pressure: Given = setting(PRESSURE, "At the outlet.", fixes="size")
    superheat: Given = setting(
        TEMPERATURE_DIFFERENCE, "At the outlet, from the dew point.", fixes="outlet"
    )
    outlet_approach: Given = setting(
        TEMPERATURE_DIFFERENCE, "The source's inlet above the refrigerant's outlet.", fixes="outlet"
    )

    def _simplified(self, pinch: Equation, ports: Ports) -> Equation:
        """Fed wet, it nearly always has its pinch at one end."""
        leaving, entering, inlet, outlet = ends_of(ports)
        source, fluid, gap, superheat = entering.fluid, inlet.fluid, self.pinch, self.superheat
        is_set = self.given("pressure", "saturation_temperature", "inlet_approach")
        if gap is None or superheat is None or self.pressure_drop or is_set:
            return pinch
        ends = leaving.p, leaving.h, entering.p, entering.h

        def pressure(p_out: float, h_out: float, p_in: float, h_in: float) -> float:
            T = min(source.ph(p_out, h_out).T, source.ph(p_in, h_in).T - superheat) - gap
            return fluid.saturation_pressure(T, 1)

        def excess(p: float, h: float, h_gas: float, *hot: float) -> float:
            cold_end = source.ph(*hot[:2]).T - fluid.ph(p, h).T
            return min(cold_end, source.ph(*hot[2:]).T - fluid.ph(p, h_gas).T) - gap

        if fluid.is_blend:  # its feed's temperature follows the quality
            simpler = balance("pinch", excess, inlet.p, inlet.h, outlet.h, *ends)
        else:
            simpler = define("pinch", inlet.p, pressure, *ends)
        return with_shortcut(pinch, _AT_AN_END, simpler)

    def phase_margin(self, profile: Profile, ports: Ports) -> float:
        outlet = profile.cold.last
        dome = profile.cold.fluid.saturation(outlet.p)
        if dome is None or self.held_end() is None or ports["cold_outlet"].is_pressure_given:
            return math.inf
        return (outlet.h - dome.dew.h - PHASE_TOLERANCE) / 250

    def limits(self, flows: Flows) -> Iterator[Limit]:
        inlet = flows["cold_inlet"]
        is_gas_heater = self._only_warms(inlet.fluid, flows["cold_outlet"].T)
        yield NO_LIMIT if is_gas_heater else conditions.below_critical(inlet, _TOO_WARM)
        yield from super().limits(flows)

    def _only_warms(self, fluid: PropertyModel, T: float) -> bool:
        """In a gas cycle, unless a setting asks it to boil."""
        return is_gas(fluid, T) and self.superheat is None and self.inlet_approach is None

    def guess_saturation(self, ports: Ports) -> Iterator[tuple[str, float]]:
        if len(ports) < 4:
            return
        fluid, coldest, hottest = ports["cold_inlet"].fluid, ports["hot_outlet"], ports["hot_inlet"]
        if coldest.T_guess is None or hottest.T_guess is None or fluid.critical is None:
            return
        gap = self.required(gaps[0]) if (gaps := self.given("inlet_approach", "pinch")) else 3.0
        leaving = self.outlet_approach or (self.least_pinch + (self.superheat or 0.0))
        T = min(coldest.T_guess - gap, hottest.T_guess - leaving)
        if self._only_warms(fluid, T):
            return
        is_certain = coldest.is_T_given and gaps
        if is_certain and fluid.critical.T <= T:
            raise InfeasibleError(
                f"at {TEMPERATURE.text(T)} {fluid.name} is above its critical "
                f"temperature ({TEMPERATURE.text(fluid.critical.T)}), {_TOO_WARM}",
                self.place,
                code="above-critical",
                numbers={"T_K": T, "critical_K": fluid.critical.T},
            )
        if is_certain and fluid.limits.T_min > T:
            raise InfeasibleError(
                f"at {TEMPERATURE.text(T)} {fluid.name} is below its triple point or "
                f"the end of its properties ({TEMPERATURE.text(fluid.limits.T_min)}). Choose "
                "another refrigerant.",
                self.place,
                code="too-cold",
                numbers={"T_K": T, "limit_K": fluid.limits.T_min},
            )
        yield "cold_outlet", max(min(T, 0.995 * fluid.critical.T), fluid.limits.T_min + 1)

    @property
    def if_reversed(self) -> str:
        return (
            "The refrigerant comes back from the high side too warm to take up heat. Cool it "
            'further there, or raise the high pressure (pressure = "best").'
        )

    @property
    def if_crossed(self) -> str:
        return "Lower the pressure or the superheat, or give a pinch to find the pressure."
