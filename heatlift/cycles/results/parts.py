"""A result's account of one component, and of one state."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from heatlift.caching import cached_property
from heatlift.components.base import Component, Exchange, Flow, Flows
from heatlift.components.conductance import Zone, zones
from heatlift.components.profile import Profile
from heatlift.components.roles import Role


class NamedState(NamedTuple):
    """`number` is the one on the diagrams."""

    number: int
    name: str
    flow: Flow
    is_refrigerant: bool


@dataclass(frozen=True, init=False)
class ComponentResult:
    """Powers and losses are in W. What does not apply to this kind of component is None.

    A machine's bearings and motor have an entry of their own, of kind "drive".
    """

    name: str
    kind: str
    component: Component
    flows: Flows
    exchange: Exchange
    exergy_destruction: float
    _is_exchanger = False

    def __init__(
        self,
        name: str,
        kind: str,
        component: Component,
        flows: Flows,
        exchange: Exchange,
        exergy_destruction: float,
    ) -> None:
        values = self.__dict__  # far quicker than a frozen class's own way
        values["name"], values["kind"], values["component"] = name, kind, component
        values["flows"], values["exchange"] = flows, exchange
        values["exergy_destruction"] = exergy_destruction
        values["_is_exchanger"] = bool(flows) and component.has(Role.EXCHANGER)

    @property
    def is_drive(self) -> bool:
        return not self.flows

    def has(self, role: Role) -> bool:
        """Whether its component has any of these roles. A drive has none."""
        return bool(self.flows) and self.component.has(role)

    @property
    def power(self) -> float | None:
        """Electric."""
        return self.exchange.electricity or None

    @property
    def heat(self) -> float | None:
        if self._is_exchanger:
            return self.component.heat_passed(self.flows)
        return self.exchange.to_sink or self.exchange.from_source or None

    @property
    def ts_loss(self) -> float:
        """The area on the refrigerant's T-s diagram."""
        if not self.flows or self.component.has(Role.TERMINAL):
            return 0.0
        return max(self.component.ts_loss(self.flows), 0.0)

    @property
    def profile(self) -> Profile | None:
        return self.component.profile(self.flows)

    @property
    def pinch(self) -> float | None:
        return profile.pinch.difference if (profile := self.profile) else None

    @property
    def pinch_place(self) -> str | None:
        return profile.pinch_place if (profile := self.profile) else None

    @cached_property
    def zones(self) -> list[Zone]:
        return zones(profile, self.heat or 0.0) if (profile := self.profile) else []

    @property
    def ua(self) -> float | None:
        return sum([zone.ua for zone in self.zones]) if self.profile else None

    def to_dict(self) -> dict[str, Any]:
        heat = self.heat
        entry = {
            "name": self.name,
            "kind": self.kind,
            "ts_loss_W": self.ts_loss,
            "exergy_destruction_W": self.exergy_destruction,
            "heat_W": heat,
            "power_W": self.exchange.electricity or None,
        }
        return entry | self._as_exchanger(heat or 0.0) if self._is_exchanger else entry

    def _as_exchanger(self, heat: float) -> dict[str, Any]:
        profile = self.profile
        return {
            "pinch_K": profile and profile.pinch.difference,
            "pinch_place": profile and profile.pinch_place,
            "ua_W_K": _finite(self.ua),
            "zones": [
                {"hot": hot, "cold": cold, "heat_W": duty, "ua_W_K": _finite(ua)}
                for hot, cold, _, _, duty, ua in self.zones
            ],
            "profile": [
                {"heat_W": x * heat, "hot_T_K": hot, "cold_T_K": cold}
                for x, hot, cold in (profile.temperatures() if profile else ())
            ],
        }


def _finite(number: float | None) -> float | None:
    return number if number is not None and number < math.inf else None
