"""Where streams part and join."""

from collections.abc import Iterator
from dataclasses import dataclass

from heatlift.components.base import Component, Flows, Passage
from heatlift.components.equations import (
    Equation,
    Ports,
    balance,
    mixing,
    pressure_drop,
    proportional,
    same,
)
from heatlift.components.roles import Role
from heatlift.settings import Given, setting
from heatlift.units import FRACTION


@dataclass(frozen=True, kw_only=True)
class Splitter(Component):
    """Parts one stream in two. The first connection takes `outlet`, the second `branch`.

    Equations
    ---------
    p and h are the same at all three ports
    m_branch = branch_fraction m_in, if that is given

    Examples
    --------
    >>> Splitter(branch_fraction="25 %").branch_fraction
    0.25
    """

    kind = "splitter"
    role = Role.SPLITTER
    passages = (Passage("flow", ("inlet",), ("outlet", "branch")),)

    branch_fraction: Given = setting(
        FRACTION, "The share of the flow that takes the branch.", fixes="split"
    )

    def equations(self, ports: Ports) -> Iterator[Equation]:
        inlet = ports["inlet"]
        for outlet in (ports["outlet"], ports["branch"]):
            yield pressure_drop(inlet, outlet)
            yield same("energy", outlet.h, inlet.h)
        if (share := self.branch_fraction) is not None:
            flows = (inlet.m, ports["branch"].m)
            yield proportional(
                balance("branch_fraction", lambda m, b: b - share * m, *flows, linear_in=flows)
            )

    def frozen(self, flows: Flows) -> Component:
        return self.with_values(branch_fraction=None)


@dataclass(frozen=True, kw_only=True)
class Mixer(Component):
    """Joins two streams at one pressure. The first connection takes `inlet`, the next `branch`.

    Equations
    ---------
    p is the same at all three ports
    m_out h_out = m_in h_in + m_branch h_branch, and likewise for each species of a blend

    Examples
    --------
    >>> Mixer()["branch"].name
    'branch'
    """

    kind = "mixer"
    role = Role.MIXER
    passages = (Passage("flow", ("inlet", "branch"), ("outlet",)),)

    def equations(self, ports: Ports) -> Iterator[Equation]:
        inlets, outlet = (ports["inlet"], ports["branch"]), ports["outlet"]
        for inlet in inlets:
            yield pressure_drop(inlet, outlet)
        yield mixing(*inlets, outlet)
