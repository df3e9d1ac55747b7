"""The parts from which one refrigerant loop of a ready-made cycle is wired."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from heatlift.components import (
    Component,
    Compressor,
    Condenser,
    Valve,
)
from heatlift.components.equations import BEST
from heatlift.cycles.catalogue.choices import Intermediate, LoopDesign
from heatlift.cycles.cycle import Cycle, Place
from heatlift.cycles.rules import Fixed, GeometricMean
from heatlift.errors import InputError
from heatlift.fluids import Fluid

C = TypeVar("C", bound=Component)


@dataclass
class Loop:
    """A loop while it is wired, between the places where it takes and gives heat."""

    cycle: Cycle
    design: LoopDesign
    fluid: Fluid
    evaporator: Place
    condenser: Place
    condenser_template: Condenser
    prefix: str = ""
    preheaters: list[Component] = field(default_factory=list)  # that the sink passes first

    def __post_init__(self) -> None:
        self.suction_line, self.liquid_line = [self.evaporator], [self.condenser]
        self.gas_heater: list[Place] = []
        if self.design.internal_exchanger is not None:
            exchanger = self.named(self.design.internal_exchanger, "internal exchanger")
            self.gas_heater = [exchanger["cold"]]
            self.suction_line.append(exchanger["cold"])
            self.liquid_line.append(exchanger["hot"])

    def named(self, component: C, name: str) -> C:
        return component.named(self.prefix + name)

    def make(self, kind: type[C], name: str) -> C:
        return kind(name=self.prefix + name)

    def first_throttle(self, name: str) -> Component:
        """The valve after the condenser, or the expander that takes its place."""
        expander = self.design.expander
        return self.make(Valve, name) if expander is None else self.named(expander, "expander")

    def compressors(self, *names: str) -> list[Compressor]:
        """The power is that of all together; a ratio or a volume flow is that of the first."""
        template = self.design.compressor or Compressor()
        if template.power is not None:
            template = template.with_values(power=None)
        stages = [self.named(template, names[0])]
        for name in names[1:]:
            stages.append(stages[0].for_later_stage(self.prefix + name))
        return stages

    def set_middle_pressures(self, lowest: Place, *middle: Place, highest: Place) -> None:
        level = self.design.intermediate or Intermediate()
        name = f"{self.prefix}intermediate"
        if level.pressure == "geometric-mean":
            self.cycle.add_rule(GeometricMean((lowest, *middle, highest), name=name))
            return
        if level.pressure == "equal-heating":
            raise InputError('"equal-heating" is for extraction cycles alone.', f"{name}.pressure")
        key = "pressure" if level.saturation_temperature is None else "saturation_temperature"
        value = getattr(level, key) or BEST
        if value == BEST and self.design.compressor and self.design.compressor.pressure_ratio:
            middle = middle[1:]
        values = (
            value if isinstance(value, tuple) else (value,) * (len(middle) if value == BEST else 1)
        )
        if len(values) != len(middle):
            problem = f"{len(middle) + 1} stages need {len(middle)} pressures, not {len(values)}."
            raise InputError(f'{problem} Give a list of them, or "best".', f"{name}.{key}")
        for place, one in zip(middle, values, strict=True):
            self.cycle.add_rule(Fixed((place,), name=name, **{key: one}))


def with_defaults(component: C, **defaults: Any) -> C:
    """Fill in each default none of whose alternatives has a value."""
    unset = {
        key for group in component.alternatives if not component.given(*group) for key in group
    }
    return component.with_values(**{key: defaults[key] for key in defaults.keys() & unset})
