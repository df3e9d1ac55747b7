"""The counterflow exchanger. Each kind of it is a table of specifications."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from heatlift.caching import cached_property
from heatlift.components import conditions
from heatlift.components.base import (
    COLD,
    ENDS,
    HOT,
    IDLE,
    NO_EXCHANGE,
    Component,
    Exchange,
    Flows,
    ends_of,
)
from heatlift.components.conductance import excess_difference
from heatlift.components.drops import Drop, SaturationDrop, drop_setting
from heatlift.components.equations import (
    BEST,
    Equation,
    Ports,
    balance,
    heat_flow,
    pressure_drop,
    proportional,
)
from heatlift.components.limits import NO_LIMIT, Limit, Rank, keeps_apart
from heatlift.components.profile import Profile, Side
from heatlift.components.roles import Role
from heatlift.components.specifications import Approach, Specification
from heatlift.errors import InputError, Notice
from heatlift.settings import Given, Read, setting
from heatlift.units import CONDUCTANCE, POWER, TEMPERATURE, TEMPERATURE_DIFFERENCE

PHASE_TOLERANCE = 0.05  # J/kg; a solve's tolerance must not carry an outlet across saturation
_INLETS = ("hot_inlet", "cold_inlet")
_MEETS_A_STREAM = Role.HEATS_SINK | Role.COOLS_SOURCE


@dataclass(frozen=True, kw_only=True)
class Exchanger(Component):
    """The first passage is the refrigerant's: its side of the T-s diagram gives the loss."""

    role = Role.EXCHANGER
    specifications: ClassVar[Mapping[str, Specification]] = {}  # by the name of their setting
    drop_keys: ClassVar[tuple[str, str]] = ("hot_pressure_drop", "cold_pressure_drop")

    pinch: Given = setting(
        TEMPERATURE_DIFFERENCE, "The least temperature difference along it.", fixes="size"
    )
    minimum_pinch: Given = setting(TEMPERATURE_DIFFERENCE, "A floor, which fixes nothing.")
    ua: Given = setting(CONDUCTANCE, "Its conductance, for an exchanger that exists.", fixes="size")
    heat: Given = setting(POWER, "Its duty.", fixes="size")

    def validate(self) -> None:
        if "pressure" in self.specifications:
            self.at_most_one("saturation_temperature", "pressure")
        for key, specification, value in self._specified:
            if specification.is_approach and value < self.least_pinch - 1e-9:
                raise InputError(
                    f"{value:g} K is below the pinch of {self.least_pinch:g} K, "
                    "which is the least difference anywhere. Raise it, or lower the pinch.",
                    f"{self.place}.{key}",
                    code="conflicting-values",
                )

    def equations(self, ports: Ports) -> Iterator[Equation]:
        if len(ports) < 4:
            self._check_alone()
        hot_drop, cold_drop = self.pressure_drops()
        if "hot_inlet" in ports:
            yield pressure_drop(ports["hot_inlet"], ports["hot_outlet"], hot_drop)
        if "cold_inlet" in ports:
            yield pressure_drop(ports["cold_inlet"], ports["cold_outlet"], cold_drop)
        if self.heat is not None:
            yield self.passes(self.heat, ports)
        if len(ports) == 4:
            yield self.energy_balance(ports)
            if self.pinch is not None or self.ua is not None:
                yield from self._transfer(ports)
        yield from self.conditions(ports)

    def passes(self, heat: float, ports: Ports) -> Equation:
        warm, cool = ("hot_inlet", "hot_outlet") if "hot_inlet" in ports else ENDS[:1:-1]
        return heat_flow("heat", ports[warm], ports[cool], heat)

    def energy_balance(self, ports: Ports) -> Equation:
        hot_out, hot_in, cold_in, cold_out = ends_of(ports)
        enthalpies = (hot_in.h, hot_out.h, cold_in.h, cold_out.h)
        if hot_in.m == cold_in.m:  # one flow on both sides, of which this then says nothing
            return balance(
                "energy", lambda a, b, c, d: a - b + c - d, *enthalpies, linear_in=enthalpies
            )
        variables = (hot_in.m, cold_in.m, *enthalpies)
        return proportional(balance("energy", _heat_left, *variables, linear_in=variables))

    def conditions(self, ports: Ports) -> Iterable[Equation]:
        """The equations of its specifications."""
        return [one.equation(key, value, ports) for key, one, value in self._specified]

    def pressure_drops(self) -> tuple[Drop, Drop]:
        """Of the hot and of the cold side."""
        hot, cold = self.drop_keys
        return getattr(self, hot), getattr(self, cold)

    def held_end(self) -> float | None:
        """The end (x) whose temperature difference a setting fixes, if there is one."""
        return self._held_end

    def end_not_moved(self, ports: Ports) -> float | None:
        """The end that meeting the pinch does not move, which is then only checked."""
        return self.held_end()

    def _simplified(self, pinch: Equation, ports: Ports) -> Equation:
        """The equation of its pinch, with a simpler one if the place of that can be foreseen."""
        return pinch

    def phase_margin(self, profile: Profile, ports: Ports) -> float:
        """Where this is zero before the pinch is, the pressure can go no further."""
        return math.inf

    @property
    def least_pinch(self) -> float:
        pinch, floor = self.pinch or 0.0, self.minimum_pinch or 0.0
        return pinch if pinch > floor else floor

    @property
    def two_sided_keys(self) -> tuple[str, ...]:
        """The settings that need both sides connected."""
        return "pinch", "ua", *(key for key, one in self.specifications.items() if one.is_approach)

    def guess_liquid(self, ports: Ports) -> float | None:
        guesses = (one.guess_liquid(value, ports) for _, one, value in reversed(self._specified))
        return next(filter(None, guesses), None)

    def exchange(self, flows: Flows) -> Exchange:
        """Left unconnected, it stands for the sink or the source."""
        if len(flows) == 4:
            return NO_EXCHANGE
        duty = self.heat_passed(flows)
        return Exchange(to_sink=duty) if self.has(Role.HEATS_SINK) else Exchange(from_source=duty)

    def limits(self, flows: Flows) -> Iterator[Limit]:
        for _, specification, _ in self._specified:
            if specification.limit is not None:
                yield specification.limit(flows[specification.port])
        for port, drop in zip(_INLETS, self.pressure_drops(), strict=True):
            if drop and isinstance(drop, SaturationDrop):
                consequence = "where a pressure drop in K has no meaning. Give it in kPa or %."
                yield conditions.below_critical(flows[port], consequence)
        way = self.passages[0]
        inlet, outlet = flows[way.inlets[0]], flows[way.outlets[0]]
        passed = (inlet.h - outlet.h) * (1 if way.name == "hot" else -1)
        is_idle = abs(passed) < IDLE
        yield Limit(
            ((0.0 if is_idle else passed) + IDLE) / 1e3,  # rounding must not give it a slope
            lambda: (
                f"heat would pass the wrong way: {inlet.fluid.name} would enter at "
                f"{TEMPERATURE.text(inlet.T)} and leave at {TEMPERATURE.text(outlet.T)} with "
                f"{'more' if way.name == 'hot' else 'less'} enthalpy. {self.if_reversed}"
            ),
            Rank.DIRECTION,
            "heat-reversed",
            {"inlet_K": inlet.T, "outlet_K": outlet.T},
        )
        if is_idle and self.pinch is None and len(flows) == 4:
            yield NO_LIMIT
        elif (profile := self.profile(flows)) is not None:
            margin = self._pinch_margin(profile)
            yield keeps_apart(profile, margin, self.least_pinch, self.if_crossed)

    def notices(self, flows: Flows) -> Iterator[Notice]:
        if self.pinch is None or not self.has(_MEETS_A_STREAM):
            return
        if (profile := self.profile(flows)) and profile.pinch.difference > self.pinch + 0.01:
            yield Notice(
                "pinch-not-reached",
                f"the pinch is {profile.pinch.difference:.2f} K, not {self.pinch:g} K: the "
                "temperature asked of the refrigerant's outlet sets the pressure instead.",
            )

    def frozen(self, flows: Flows) -> Component:
        """With its pressure drops alone. With no source or sink, its own values go on holding."""
        changes: dict[str, float | None] = {"heat": None}
        for way, key in zip((HOT, COLD), self.drop_keys, strict=True):
            if isinstance(getattr(self, key), SaturationDrop):  # which ends at the critical point
                changes[key] = flows[way.inlets[0]].p - flows[way.outlets[0]].p
        if len(flows) == 4:
            changes |= dict.fromkeys(("pinch", "minimum_pinch", "ua", *self.specifications))
        elif getattr(self, "pressure", None) == BEST:
            changes["pressure"] = flows["hot_inlet"].p
        return self.with_values(**changes)

    @property
    def if_reversed(self) -> str:
        """The remedy for heat that would pass the wrong way."""
        return "Check the temperatures asked of it."

    @property
    def if_crossed(self) -> str:
        """The remedy for temperatures that come too close."""
        return "Ask less of it, or widen the gap between its streams."

    @cached_property
    def _specified(self) -> list[tuple[str, Specification, Any]]:
        return [
            (key, one, value)
            for key, one in self.specifications.items()
            if (value := getattr(self, key)) is not None
        ]

    @cached_property
    def _held_end(self) -> float | None:
        ends = [one.port == "cold_outlet" for _, one, _ in self._specified if one.holds_end]
        return float(ends[0]) if ends else None

    def _check_alone(self) -> None:
        partner = "sink" if self.has(Role.HEATS_SINK) else "source"
        for key in self.given(*self.two_sided_keys):
            raise InputError(
                f"this needs a {partner}, and there is none. Give a {partner}, or "
                "fix the refrigerant by its own values, such as saturation_temperature.",
                f"{self.place}.{key}",
                code="missing-value",
            )

    def _pinch_margin(self, profile: Profile) -> float:
        floor = self.least_pinch
        excess = profile.pinch.difference - floor + 2e-6
        if not floor and excess > 1.0 and self.pinch is None and self.ua is None:
            return excess  # no floor is near, which spares a second pass over the profile
        if self.pinch is None and self.held_end() is not None and excess > -1e-5:
            # A held end may sit on the floor at every pressure; a search must see past it.
            return max(_excess_over(profile, floor, self.held_end()), 0.0)
        if self.pinch is not None and excess > -1e-5 and getattr(self, "subcooling", None):
            # The pinch is met whatever the pressures; what a search can run into is this end.
            return max(profile.corners[0].difference - floor, 0.0) + 1e-5
        return excess + (1e-5 if self.pinch is not None or self.ua is not None else 0.0)

    def _transfer(self, ports: Ports) -> Iterator[Equation]:
        ends = ends_of(ports)
        hot, cold, pinch, ua = ends[0].fluid, ends[2].fluid, self.pinch, self.ua
        a, b, c, d = ends
        states = a.p, a.h, b.p, b.h, c.p, c.h, d.p, d.h

        def profile(
            p1: float, h1: float, p2: float, h2: float, p3: float, h3: float, p4: float, h4: float
        ) -> Profile:
            found = ends[0].last_profile = Profile(
                Side(hot, hot.ph(p1, h1), hot.ph(p2, h2)),
                Side(cold, cold.ph(p3, h3), cold.ph(p4, h4)),
                ends[0].last_profile,
            )
            return found

        if pinch is not None:

            def above_pinch(*values: float) -> float:
                found = profile(*values)
                excess = _excess_over(found, pinch, self.end_not_moved(ports))
                return min(excess, self.phase_margin(found, ports))

            yield self._simplified(balance("pinch", above_pinch, *states), ports)
        if ua is not None:

            def above_need(m: float, *values: float) -> float:
                found = profile(*values)
                return excess_difference(found, m * found.hot.dh / ua)

            yield balance("ua", above_need, ends[0].m, *states)


def _heat_left(
    m: float, n: float, hot_in: float, hot_out: float, cold_in: float, cold_out: float
) -> float:
    return m * (hot_in - hot_out) + n * (cold_in - cold_out)


def _excess_over(profile: Profile, pinch: float, end: float | None) -> float:
    """Has the sign of the least difference less the pinch, and is zero only at the first
    pressure that meets it. Beside a held end the plain minimum would stay flat, so there
    each difference is divided by its distance from that end."""
    if end is None:
        return profile.least(pinch)[0]
    held = profile.corners[-1 if end else 0].difference
    lack = max(pinch - held, 0.0)  # is for the checks to refuse, not for this
    for a, b in reversed(profile.spans) if end else profile.spans:
        if b.x - a.x > 1e-5:
            break
    # A sliver at the end is passed over, but not the difference that is gained across it.
    first, rise = (b, -profile.slope(b, -1)) if end else (a, profile.slope(a, 1))
    at_end = max(first.difference - pinch - 1e-5, 0.0) * 1e3 + rise / 2.0
    return min(profile.least(pinch - lack, end)[0] - lack, at_end)


@dataclass(frozen=True, kw_only=True)
class HeatExchanger(Exchanger):
    """Between any two streams, in any phases, in counterflow.

    Equations
    ---------
    m_hot (h_hot_in - h_hot_out) = m_cold (h_cold_out - h_cold_in) = heat
    p_out = p_in - pressure drop, on each side
    pinch = min(T_hot - T_cold) along it
    ua = integral of dQ / (T_hot - T_cold)
    hot_end_approach = T_hot_in - T_cold_out
    cold_end_approach = T_hot_out - T_cold_in

    Examples
    --------
    >>> HeatExchanger(pinch="5 K", cold_pressure_drop="20 kPa").cold_pressure_drop
    20000.0
    """

    kind = "heat-exchanger"
    specifications: ClassVar[Mapping[str, Specification]] = {
        "hot_end_approach": Approach("cold_outlet"),
        "cold_end_approach": Approach("hot_outlet"),
    }

    hot_pressure_drop: Read[Drop] = drop_setting("Of the hot side.")
    cold_pressure_drop: Read[Drop] = drop_setting("Of the cold side.")
    hot_end_approach: Given = setting(
        TEMPERATURE_DIFFERENCE, "Hot inlet less cold outlet.", fixes="size"
    )
    cold_end_approach: Given = setting(
        TEMPERATURE_DIFFERENCE, "Hot outlet less cold inlet.", fixes="size"
    )
