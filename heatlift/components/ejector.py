"""The two-phase ejector, with mixing at constant pressure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from heatlift.components.base import Component, Flow, Flows, Passage
from heatlift.components.equations import Equation, Ports, balance, mixing, proportional
from heatlift.components.limits import Limit, Rank, pressure_falls
from heatlift.components.roles import Role
from heatlift.fluids.extended import saturation_pressure, saturation_temperature
from heatlift.fluids.model import PropertyModel, State
from heatlift.settings import Read, setting
from heatlift.units import EFFICIENCY, PRESSURE, TEMPERATURE, TEMPERATURE_DIFFERENCE


@dataclass(frozen=True, kw_only=True)
class Ejector(Component):
    """Both streams expand through nozzles to one mixing pressure. There they mix, keeping their
    mass, momentum and energy, and the diffuser turns the mixture's speed into pressure. The
    phases are in equilibrium and move together; speeds at the three ports count as zero.

    Equations
    ---------
    T_dew(p_mix) = T_dew(p_suction) - mixing_drop
    u = sqrt(2 efficiency (h - h(p_mix, s))), for each nozzle
    u_mix, h_out and a blend's composition are the means of u and h by mass flow
    h(p_out, s_mix) - h_mix = diffuser_efficiency u_mix² / 2, where h_mix = h_out - u_mix² / 2

    Examples
    --------
    >>> Ejector(nozzle_efficiency=0.85, mixing_drop="2 K").mixing_drop
    2.0
    """

    kind = "ejector"
    role = Role.EJECTOR
    passages = (Passage("flow", ("motive", "suction"), ("outlet",)),)
    leaves_as: ClassVar[dict[str, float]] = {"outlet": 0.6}

    nozzle_efficiency: Read[float] = setting(EFFICIENCY, "Isentropic, of the motive nozzle.", 0.8)
    suction_efficiency: Read[float] = setting(EFFICIENCY, "Isentropic, of the suction nozzle.", 0.8)
    diffuser_efficiency: Read[float] = setting(EFFICIENCY, "Isentropic, of the diffuser.", 0.8)
    mixing_drop: Read[float] = setting(
        TEMPERATURE_DIFFERENCE, "How far the dew point falls from the suction to the mixing.", 1.0
    )

    def equations(self, ports: Ports) -> Iterator[Equation]:
        motive, suction, outlet = ports["motive"], ports["suction"], ports["outlet"]
        fluid = outlet.fluid

        def unrecovered(*values: float) -> float:
            m1, p1, h1, m2, p2, h2, p_out = values
            T_mix = max(self._mixing_temperature(suction.fluid, p2), fluid.limits.T_min + 1e-3)
            p_mix = saturation_pressure(suction.fluid, T_mix, 1)
            share = min(max(m1 / (m1 + m2), 0.0), 1.0)
            speed = share * _jet_speed(motive.fluid, p1, h1, p_mix, self.nozzle_efficiency)
            speed += (1 - share) * _jet_speed(suction.fluid, p2, h2, p_mix, self.suction_efficiency)
            mixed = fluid.ph(p_mix, share * h1 + (1 - share) * h2 - speed**2 / 2)
            return fluid.ps(p_out, mixed.s).h - mixed.h - self.diffuser_efficiency * speed**2 / 2

        yield mixing(motive, suction, outlet)
        inflows = (v for stream in (motive, suction) for v in (stream.m, stream.p, stream.h))
        yield proportional(balance("pressure recovery", unrecovered, *inflows, outlet.p))

    def limits(self, flows: Flows) -> Iterator[Limit]:
        suction, outlet = flows["suction"], flows["outlet"]
        T_mix, lowest = (
            self._mixing_temperature(suction.fluid, suction.p),
            suction.fluid.limits.T_min,
        )
        yield Limit(
            T_mix - lowest,
            lambda: (
                f"its streams would mix at {TEMPERATURE.text(T_mix)}, and {suction.fluid.name} "
                f"freezes or its properties end at {TEMPERATURE.text(lowest)}. Lower mixing_drop."
            ),
            code="too-cold",
            numbers={"T_K": T_mix, "limit_K": lowest},
        )
        yield pressure_falls(flows["motive"], outlet)
        yield Limit(
            30 * (outlet.p / suction.p - 1),
            lambda: (
                f"its jet is too weak to lift the suction above {PRESSURE.text(suction.p)}. "
                "Lower mixing_drop, subcool less, or use a cycle with a valve."
            ),
            Rank.DIRECTION,
            "ejector-too-weak",
            {"suction_Pa": suction.p, "outlet_Pa": outlet.p},
        )

    def path(self, inlet: Flow, outlet: Flow, steps: int) -> list[State]:
        """Each stream goes to the outlet's pressure at constant entropy, and then they mix."""
        fluid, ratio = inlet.fluid, outlet.p / inlet.p
        states = [fluid.ps(inlet.p * ratio ** (k / steps), inlet.s) for k in range(1, steps)]
        turn = Flow(fluid, inlet.m, *fluid.ps(outlet.p, inlet.s)._replace(p=outlet.p))
        return [inlet.state, *states, *super().path(turn, outlet, steps)]

    def pressure_ties(self) -> list[tuple[str, str, float]]:
        return [("suction", "outlet", 30.0)]

    def _mixing_temperature(self, fluid: PropertyModel, p_suction: float) -> float:
        return saturation_temperature(fluid, p_suction, 1) - self.mixing_drop


def _jet_speed(fluid: PropertyModel, p: float, h: float, p_end: float, efficiency: float) -> float:
    inlet = fluid.ph(p, h)
    return math.sqrt(max(2 * efficiency * (h - fluid.ps(p_end, inlet.s, inlet).h), 0.0))
