"""What the source and the sink are worth, and the best that any cycle could do between them."""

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


def external_heat(solved: Solved, *, is_sink: bool) -> ExternalHeat:
    heat, entropy, temperatures = 0.0, 0.0, []
    for index, exchange in enumerate(solved.exchanges):
        if passed := exchange.to_sink if is_sink else exchange.from_source:
            heat += passed
            entropy += solved.gains[index][1] * (-1 if is_sink else 1)
            temperatures += [flow.T for flow in solved.flows_at[index].values()]
    return ExternalHeat(heat, entropy, (max if is_sink else min)(temperatures or [0.0]))


def ideal_cop(hot: float, cold: float) -> float | None:
    return hot / (hot - cold) if hot > cold > 0 else None


def exergetic_efficiency(power: float, to_sink: float, from_source: float) -> float | None:
    """Product over fuel. A source's exergy is fuel only if it has any to give: the cold made in
    one below the dead state is thrown away."""
    fuel = power + max(from_source, 0.0) + max(-to_sink, 0.0)
    return max(to_sink, 0.0) / fuel if fuel > 0 else None
