"""The two-phase stretch of one isobar."""

from abc import ABC, abstractmethod
from functools import cached_property

from heatlift.fluids.blends.chebyshev import Array
from heatlift.fluids.blends.equilibrium import Equilibrium, P, Q, Split, heat_capacity
from heatlift.fluids.blends.glide import split_between
from heatlift.fluids.blends.one_phase import OnePhase
from heatlift.fluids.model import State


class Isobar(ABC):
    """`cold` and `hot` are where it meets the envelope: the bubble and dew points, or, between
    the critical pressure and the cricondenbar, two points of one kind."""

    cold: State
    hot: State

    @abstractmethod
    def inside(self, field: int, value: float) -> State:
        """The state between the two at which T, h, s or q has this value."""


class FlashedIsobar(Isobar):
    def __init__(
        self, equilibrium: Equilibrium, one_phase: OnePhase, cold: Split, hot: Split
    ) -> None:
        self.equilibrium, self._one_phase = equilibrium, one_phase
        self.ends = cold.liquid_first(), hot.liquid_first()
        self.cold, self.hot = (one_phase.saturated(end) for end in self.ends)

    def between(self, cold: Split, hot: Split) -> "FlashedIsobar":
        """Another of the same blend."""
        return FlashedIsobar(self.equilibrium, self._one_phase, cold, hot)

    @cached_property
    def jacobians(self) -> list[Array]:
        """At its ends."""
        return [self.equilibrium.slopes(end.unknowns, is_rough=True) for end in self.ends]

    @cached_property
    def middle_jacobian(self) -> Array:
        return self.equilibrium.slopes(self.split(Q, 0.5).unknowns, is_rough=True)

    def split(self, field: int, value: float) -> Split:
        return split_between(self.equilibrium, *self.ends, (P, self.cold.p), (field, value))

    def inside(self, field: int, value: float) -> State:
        state = two_phase_state(self.equilibrium, self.split(field, value), *self.ends)
        return state._replace(p=self.cold.p, **{State._fields[field]: value})


def two_phase_state(equilibrium: Equilibrium, split: Split, start: Split, end: Split) -> State:
    if split.gap > 0.005:
        cp = equilibrium.apparent_cp(split)
    else:  # at the critical point, where only the mean slope can be had
        cp = heat_capacity(max(abs(end.h - start.h), 1e-3), abs(end.T - start.T))
    return State(split.p, split.T, split.h, split.s, split.rho, min(max(split.q, 0.0), 1.0), cp)
