"""Vessels that separate saturated vapour from saturated liquid."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from heatlift.components import conditions
from heatlift.components.base import Component, Flows, Passage
from heatlift.components.equations import Equation, Ports, energy_balance, pressure_drop
from heatlift.components.limits import Limit
from heatlift.components.roles import Role
from heatlift.units import PRESSURE, TEMPERATURE


@dataclass(frozen=True)
class FlashTank(Component):
    """Separates a two-phase feed into its `liquid` and its `vapour`.

    Equations
    ---------
    p is the same at all ports, and both outlets are saturated
    m_in h_in = m_liquid h_bubble(p) + m_vapour h_dew(p)
    a blend's outlets are in equilibrium with each other, and each species balances

    Examples
    --------
    >>> FlashTank()["vapour"].name
    'vapour'
    """

    kind = "flash-tank"
    role = Role.VESSEL
    passages = (Passage("flow", ("inlet",), ("liquid", "vapour")),)
    leaves_as: ClassVar[dict[str, float]] = {"liquid": 0, "vapour": 1}

    def equations(self, ports: Ports) -> Iterator[Equation]:
        liquid, vapour = ports["liquid"], ports["vapour"]
        inlets = [ports[name] for name in self.passages[0].inlets]
        for stream in (*inlets, vapour):
            yield pressure_drop(stream, liquid)
        yield conditions.quality("saturated liquid", liquid, 0)
        yield conditions.quality("saturated vapour", vapour, 1)
        yield energy_balance(inlets, [liquid, vapour])

    def limits(self, flows: Flows) -> Iterator[Limit]:
        feed, liquid, vapour = flows["inlet"], flows["liquid"], flows["vapour"]
        yield conditions.below_critical(feed, "where no phases separate. Lower its pressure.")
        latent = max(vapour.h - liquid.h, 1.0)
        numbers = {"feed_K": feed.T, "boiling_K": liquid.T}

        def where() -> str:
            return f"At {PRESSURE.text(feed.p)} it boils at {TEMPERATURE.text(liquid.T)}."

        yield Limit(
            100 * (vapour.h - feed.h) / latent - 0.01,
            lambda: (
                f"it is fed with vapour at {TEMPERATURE.text(feed.T)}, so no liquid separates. "
                f"{where()} Cool the feed further, or raise the high pressure."
            ),
            code="no-liquid-separates",
            numbers=numbers,
        )
        yield Limit(
            100 * self._flashed(flows) / latent,
            lambda: (
                f"it is fed with subcooled liquid at {TEMPERATURE.text(feed.T)}, so no vapour "
                f"separates. {where()} Lower its pressure, or subcool the feed less."
            ),
            code="no-vapour-separates",
            numbers=numbers,
        )

    def guess_ceiling(self, liquid: float, critical: float) -> list[tuple[str, float]]:
        return [("liquid", min(liquid, critical))]

    def _flashed(self, flows: Flows) -> float:
        return flows["inlet"].h - flows["liquid"].h


@dataclass(frozen=True)
class OpenIntercooler(FlashTank):
    """A flash tank through which a compressor's discharge (`gas`) bubbles, to leave saturated.

    Equations
    ---------
    p is the same at all ports, and both outlets are saturated
    m_in h_in + m_gas h_gas = m_liquid h_bubble(p) + m_vapour h_dew(p)
    a blend's outlets are in equilibrium with each other, and each species balances

    Examples
    --------
    >>> OpenIntercooler()["gas"].name
    'gas'
    """

    kind = "open-intercooler"
    passages = (Passage("flow", ("inlet", "gas"), ("liquid", "vapour")),)

    def guess_ceiling(self, liquid: float, critical: float) -> list[tuple[str, float]]:
        return [("liquid", critical)]

    def _flashed(self, flows: Flows) -> float:
        return flows["gas"].h - flows["liquid"].h  # a subcooled feed only condenses some gas
