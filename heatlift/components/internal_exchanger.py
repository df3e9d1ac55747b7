"""The exchanger that warms the suction gas with the condenser's liquid."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from heatlift.components.compressor import Compressor
from heatlift.components.drops import Drop, drop_setting
from heatlift.components.equations import (
    Equation,
    Ports,
    StreamVariables,
    balance,
    define,
    proportional,
    same,
)
from heatlift.components.exchanger import Exchanger
from heatlift.components.roles import Role
from heatlift.components.shortcut import with_shortcut
from heatlift.components.specifications import Approach, Specification, Superheat
from heatlift.errors import InputError
from heatlift.fluids.extended import liquid_enthalpy, vapour_enthalpy
from heatlift.settings import Given, Read, setting
from heatlift.units import EFFICIENCY, TEMPERATURE_DIFFERENCE

NO_DRYING = "the gas stays dry with no heat"
_PASSES_GAS_ON = Role.COMPRESSOR | Role.JUNCTION


class _JustDry(Specification):
    """No more heat than keeps the compressors after it dry."""

    def equation(self, key: str, value: str, ports: Ports) -> Equation:
        before, after = ports["cold_inlet"], ports["cold_outlet"]
        stages = list(compressors_after(after))
        if not stages:
            raise InputError(
                "its cold side leads to no compressor that it could keep dry.",
                f"{before.consumer.place}.{key}",
                code="bad-wiring",
            )

        def dry_margin(h_before: float, h_after: float, *values: float) -> float:
            """Zero if it passes no heat and all is dry, or passes heat and one is just dry."""
            least = h_after - h_before
            for k, (compressor, _) in enumerate(stages):
                least = min(
                    least, compressor.design_dryness(after.fluid, *values[3 * k : 3 * k + 3])
                )
            return least

        ends = (v for _, at in stages for v in (at["inlet"].p, at["inlet"].h, at["outlet"].p))
        equation = balance(key, dry_margin, before.h, after.h, *ends)
        return with_shortcut(equation, NO_DRYING, same(key, after.h, before.h), is_doubtful=True)


def _cooled(m: float, n: float, h: float, before: float, after: float) -> float:
    return h - n / m * (after - before)


class _Effectiveness(Specification):
    def equation(self, key: str, value: float, ports: Ports) -> Equation:
        hot, cold = ports["hot_inlet"], ports["cold_inlet"]

        def enthalpy(ratio: float, p_hot: float, h_hot: float, p: float, h: float) -> float:
            warmed = vapour_enthalpy(cold.fluid, p, hot.fluid.ph(p_hot, h_hot).T) - h
            cooled = h_hot - liquid_enthalpy(hot.fluid, p_hot, cold.fluid.ph(p, h).T)
            return h + value * min(warmed, ratio * cooled, key=abs)

        target, states = ports["cold_outlet"].h, (hot.p, hot.h, cold.p, cold.h)
        if hot.m == cold.m:
            return define(key, target, lambda *v: enthalpy(1.0, *v), *states)
        return proportional(
            define(key, target, lambda m, n, *v: enthalpy(m / n, *v), hot.m, cold.m, *states)
        )


@dataclass(frozen=True, kw_only=True)
class InternalExchanger(Exchanger):
    """For dry compression, a condenser just before it lets its liquid leave warm enough.

    Equations
    ---------
    Those of `HeatExchanger` for energy, pressure, pinch and ua, and
    approach = T_hot_in - T_cold_out
    effectiveness = heat / the lesser duty that takes one side to the other's inlet temperature
    superheat = T_cold_out - T_dew(p_cold_out)

    Examples
    --------
    >>> InternalExchanger(effectiveness="60 %").effectiveness
    0.6
    """

    kind = "internal-exchanger"
    role = Role.EXCHANGER | Role.RECUPERATES
    specifications: ClassVar[Mapping[str, Specification]] = {
        "duty": _JustDry("cold_outlet"),
        "approach": Approach("cold_outlet", phase=vapour_enthalpy),
        "superheat": Superheat("cold_outlet"),
        "effectiveness": _Effectiveness("cold_outlet"),
    }

    hot_pressure_drop: Read[Drop] = drop_setting("Of the hot side.")
    cold_pressure_drop: Read[Drop] = drop_setting("Of the cold side.")
    approach: Given = setting(
        TEMPERATURE_DIFFERENCE,
        "At its warm end. With a duty for dry compression, a floor.",
        fixes="size",
    )
    effectiveness: Given = setting(
        EFFICIENCY, "Its duty over the most that either side allows.", fixes="size"
    )
    superheat: Given = setting(TEMPERATURE_DIFFERENCE, "Of the gas that leaves it.", fixes="size")
    duty: str | None = setting(
        None,
        "Pass only the heat that keeps compression dry.",
        words=("dry-compression",),
        fixes="size",
    )

    @classmethod
    def displaced(cls, key: str, given: Mapping[str, Any]) -> list[str]:
        """Beside a duty, an approach is a floor."""
        return [one for one in super().displaced(key, given) if {key, one} != {"duty", "approach"}]

    @property
    def duty_is_to_dry(self) -> bool:
        return self.duty is not None

    @property
    def least_approach(self) -> float:
        return max(self.approach or 0.0, super().least_pinch)

    @property
    def least_pinch(self) -> float:
        return self.least_approach if self.duty_is_to_dry else super().least_pinch

    def passes(self, heat: float, ports: Ports) -> Equation:
        """Stated for the gas's outlet, so that no flow is divided out of a guessed enthalpy."""
        gas = ports["cold_inlet"]
        return define("heat", ports["cold_outlet"].h, lambda m, h: h + heat / m, gas.m, gas.h)

    def energy_balance(self, ports: Ports) -> Equation:
        """Stated for the liquid's outlet: with no duty it would say nothing of either flow."""
        hot, cold, warmed = ports["hot_inlet"], ports["cold_inlet"], ports["cold_outlet"]
        cooled = ports["hot_outlet"]
        if hot.m == cold.m:
            equation = super().energy_balance(ports)
        else:
            inputs = hot.m, cold.m, hot.h, cold.h, warmed.h
            equation = proportional(define("energy", cooled.h, _cooled, *inputs))
        if self.duty_is_to_dry:
            return with_shortcut(equation, NO_DRYING, same("energy", cooled.h, hot.h))
        return equation

    def conditions(self, ports: Ports) -> Iterator[Equation]:
        floor = "approach" if self.duty_is_to_dry else None
        return (equation for equation in super().conditions(ports) if equation.name != floor)

    @property
    def if_reversed(self) -> str:
        return "The liquid is too cold to warm the suction gas: leave this exchanger out."

    @property
    def if_crossed(self) -> str:
        if self.duty_is_to_dry:
            return "The liquid is too cold to keep compression dry. Let it leave warmer."
        return "Give it a larger approach."


def compressors_after(stream: StreamVariables) -> Iterator[tuple[Compressor, Ports]]:
    """Those that this gas reaches with nothing on the way to reset its temperature."""
    waiting, seen = [stream], set()
    for stream in waiting:
        component, ports = stream.consumer, stream.consumer_ports
        if component not in seen and component.has(_PASSES_GAS_ON):
            seen.add(component)
            waiting += [ports[port] for port in component.passages[0].outlets]
            if isinstance(component, Compressor):
                yield component, ports
