"""Extraction: after each stage but the last, part of the refrigerant condenses into the sink."""

from dataclasses import dataclass, replace
from typing import Self

from heatlift.components import Condenser, Mixer, Splitter, Subcooler, Valve
from heatlift.cycles.catalogue.choices import Intermediate
from heatlift.cycles.catalogue.loop import Loop
from heatlift.cycles.cycle import Cycle, Place
from heatlift.cycles.rules import EqualHeating

MOST_STAGES_SEARCHED = 4  # unless asked; with more, equal heating is as good and far quicker


@dataclass(frozen=True)
class ExtractionStage:
    """A splitter, a condenser for the extracted gas, a mixer where its liquid meets that throttled
    from above, and a subcooler for both. The sink passes the subcooler and then the condenser.

    Parameters
    ----------
    splitter, condenser, mixer, subcooler
        Its four components. `around` makes them from a condenser.

    Examples
    --------
    >>> ExtractionStage.around(Condenser(pinch="2 K", outlet_approach="5 K")).subcooler.name
    'subcooler 1'
    """

    splitter: Splitter
    condenser: Condenser
    mixer: Mixer
    subcooler: Subcooler

    @classmethod
    def around(cls, condenser: Condenser, number: int = 1, prefix: str = "") -> Self:
        """The subcooler takes the condenser's outlet condition, and its pinch as a floor."""
        subcooler = Subcooler(
            name=f"{prefix}subcooler {number}",
            minimum_pinch=condenser.least_pinch or None,
            outlet_approach=condenser.outlet_approach,
            subcooling=condenser.subcooling,
        )
        return cls(
            Splitter(name=f"{prefix}splitter {number}"),
            condenser.named(f"{prefix}condenser {number}"),
            Mixer(name=f"{prefix}mixer {number}"),
            subcooler,
        )

    def at_share(self, extracted: float, subcooling: float) -> Self:
        """With a set share of the gas, which leaves its condenser saturated. A pinch is a floor."""
        floor = {"minimum_pinch": self.subcooler.minimum_pinch}
        return replace(
            self,
            splitter=self.splitter.with_values(branch_fraction=extracted),
            condenser=Condenser(name=self.condenser.name, subcooling=0.0, **floor),
            subcooler=Subcooler(name=self.subcooler.name, subcooling=subcooling, **floor),
        )

    def connect(self, cycle: Cycle) -> None:
        """Wire the extracted branch, once the main stream passes the splitter and the mixer."""
        cycle.connect(self.splitter, self.condenser, self.mixer)


def extraction(loop: Loop) -> None:
    """Any number of stages; the sink is heated at each stage's pressure in turn."""
    count = loop.design.stages or 2
    compressors = loop.compressors(*(f"compressor {k + 1}" for k in range(count)))
    stages = [
        ExtractionStage.around(loop.condenser_template, k, loop.prefix) for k in range(1, count)
    ]
    level = loop.design.intermediate or Intermediate()
    if level.extracted is not None:
        stages = [stage.at_share(level.extracted, level.subcooling or 0.0) for stage in stages]
    rising: list[Place] = [compressors[0]]
    for stage, compressor in zip(stages, compressors[1:], strict=True):
        rising += [stage.splitter, compressor]
    falling: list[Place] = [loop.first_throttle(f"valve {count}")]
    for k, stage in reversed(list(enumerate(stages, 1))):
        falling += [stage.mixer, stage.subcooler, loop.make(Valve, f"valve {k}")]
    liquid, heater = loop.liquid_line, loop.design.internal_exchanger
    if count > 2 and heater is not None and not heater.duty_is_to_dry:
        # The top stage's liquid is too little to warm all the suction gas; the last is not.
        liquid, falling = liquid[:1], [*falling[:-1], liquid[1], falling[-1]]
    loop.cycle.loop(*loop.suction_line, *rising, *liquid, *falling, fluid=loop.fluid)
    for stage in stages:
        stage.connect(loop.cycle)
        loop.preheaters += [stage.subcooler, stage.condenser]
    is_many = count > MOST_STAGES_SEARCHED and not level.given("pressure", "saturation_temperature")
    if (is_many or level.pressure == "equal-heating") and isinstance(loop.condenser, Condenser):
        water = [stage.subcooler["cold_inlet"] for stage in stages]
        water += [loop.condenser["cold_inlet"], loop.condenser["cold_outlet"]]
        loop.cycle.add_rule(EqualHeating(tuple(water), name=f"{loop.prefix}intermediate"))
    else:
        loop.set_middle_pressures(
            compressors[0]["inlet"], *compressors[:-1], highest=compressors[-1]
        )


def two_stage_extraction(loop: Loop) -> None:
    """Two stages; part of the first stage's discharge preheats the sink."""
    extraction(loop)
