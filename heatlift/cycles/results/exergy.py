"""What the source and the sink are worth, and the best that any cycle could do between them."""

import math
from typing import NamedTuple

from heatlift.cycles.solving.solved import Solved


class ExternalHeat(NamedTuple):
    """The sink or the source: heat and entropy passed, and the temperature at which it leaves.

    Where no stream is connected, the refrigerant's own side of the exchanger stands for it.
    """

    heat: float
    entropy: float
    leaving: float

    def exergy(self, dead_state: float) -> float:
        return self.heat - dead_state * self.entropy

    @property
    def mean_temperature(self) -> float:
        return self.heat / self.entropy if self.entropy else self.leaving


def external_heats(solved: Solved) -> tuple[ExternalHeat, ExternalHeat]:
    """The sink's and the source's."""
    gained, taken, hottest, coldest = 0.0, 0.0, 0.0, 0.0
    for exchange, (_, entropy), flows in zip(
        solved.exchanges, solved.gains, solved.flows_at, strict=False
    ):
        if exchange.to_sink:
            gained -= entropy
            hottest = max(hottest, *[flow.T for flow in flows.values()])
        if exchange.from_source:
            taken += entropy
            coldest = min(coldest or math.inf, *[flow.T for flow in flows.values()])
    overall = solved.overall
    return (
        ExternalHeat(overall.to_sink, gained, hottest),
        ExternalHeat(overall.from_source, taken, coldest),
    )


def ideal_cop(hot: float, cold: float) -> float | None:
    return hot / (hot - cold) if hot > cold > 0 else None


def exergetic_efficiency(power: float, to_sink: float, from_source: float) -> float | None:
    """Product over fuel. A source's exergy is fuel only if it has any to give: the cold made in
    one below the dead state is thrown away."""
    fuel = power + max(from_source, 0.0) + max(-to_sink, 0.0)
    return max(to_sink, 0.0) / fuel if fuel > 0 else None
