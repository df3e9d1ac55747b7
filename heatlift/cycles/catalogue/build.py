"""`ready_made`: a cycle of the catalogue, with its source and sink."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, Unpack

from heatlift.components import (
    CascadeExchanger,
    Component,
    Condenser,
    Evaporator,
    Pump,
    Sink,
    Source,
)
from heatlift.components.equations import BEST
from heatlift.cycles.catalogue.choices import (
    DEFAULTS,
    MAX_STAGES,
    Choices,
    Intermediate,
    LoopDesign,
)
from heatlift.cycles.catalogue.loop import Loop, with_defaults
from heatlift.cycles.catalogue.names import BETWEEN_STAGES, LOOPS, layout_name
from heatlift.cycles.cycle import DEAD_STATE, Cycle, FluidLike, Place
from heatlift.cycles.rules import EqualRatios
from heatlift.errors import InfeasibleError, InputError
from heatlift.fluids import Fluid
from heatlift.fluids.fluid import as_fluid
from heatlift.settings import check_keys, whole_number
from heatlift.units import Value

_CHOICES = list(Choices.__annotations__)
_CASCADES = ("cascade", "steam-cascade")


def ready_made(
    cycle: str,
    refrigerant: FluidLike | Sequence[FluidLike] | None = None,
    *,
    source: Source | None = None,
    sink: Sink | None = None,
    evaporator: Evaporator | None = None,
    condenser: Condenser | None = None,
    cascade: CascadeExchanger | None = None,
    lower: LoopDesign | None = None,
    upper: LoopDesign | None = None,
    source_pump: Pump | None = None,
    sink_pump: Pump | None = None,
    dead_state: Value = DEAD_STATE,
    **choices: Unpack[Choices],
) -> Cycle:
    """Wire a ready-made layout. The components are templates, copied wherever it needs one.

    Parameters
    ----------
    cycle
        The layout's name; `heatlift cycles` lists them.
    refrigerant
        A name or a `Fluid`. A cascade takes two, the lower first.
    source, sink
        The streams that are cooled and warmed. Without one, its exchanger stands for it.
    evaporator, condenser
        With the values that set the two outer pressures and their outlets.
    cascade
        The exchanger between a cascade's loops.
    lower, upper
        The designs of a cascade's loops.
    source_pump, sink_pump
        A `Pump` or `Fan` in that stream, counted in the system COP.
    dead_state : K, or text like "15 °C"
        The temperature from which exergy is counted.
    **choices
        As in `LoopDesign`: compressor, internal_exchanger, intermediate, economizer, ejector,
        expander and stages.

    Examples
    --------
    >>> from heatlift import Compressor
    >>> cycle = ready_made(
    ...     "single-stage",
    ...     "R290",
    ...     source=Source(inlet="10 °C", outlet="5 °C"),
    ...     sink=Sink(inlet="40 °C", outlet="55 °C", heat="100 kW"),
    ...     evaporator=Evaporator(pinch="3 K", superheat="5 K"),
    ...     condenser=Condenser(pinch="3 K", subcooling="5 K"),
    ...     compressor=Compressor(isentropic_efficiency=0.75),
    ... )
    >>> round(cycle.solve().heat)
    100000
    """
    name = layout_name(cycle)
    check_keys(choices, _CHOICES, None)
    wired = Cycle(name, dead_state=dead_state)
    evaporator = (evaporator or Evaporator()).named("evaporator")
    condenser, sink = condenser or Condenser(), sink and sink.named("sink")
    is_single = name not in _CASCADES
    design = LoopDesign(
        cycle=name, refrigerant=_single(refrigerant) if is_single else None, **choices
    )
    ends: list[tuple[Place, Place, str]]
    if not is_single:
        designs = _cascade_designs(
            design, refrigerant, lower or LoopDesign(), upper or LoopDesign()
        )
        exchanger = _cascade_exchanger(cascade or CascadeExchanger(), design.intermediate)
        unread = set(_CHOICES).difference(["intermediate"], *(_reads(d.cycle) for d in designs))
        _warn_unused(wired, name, {key: getattr(design, key) for key in sorted(unread)})
        _warn_unused(wired, name, _between_stages(design, "", ()))
        top = _top(designs[1], condenser, sink)
        ends = [(evaporator, exchanger["hot"], "lower "), (exchanger["cold"], top, "upper ")]
        if design.intermediate and design.intermediate.pressure == "geometric-mean":
            high = top["return" if top is sink else "hot_inlet"]
            taps = (evaporator, exchanger["hot_inlet"], exchanger["cold_outlet"], high)
            wired.add_rule(EqualRatios(taps, name="intermediate"))
    else:
        designs = [design]
        top = _top(designs[0], condenser, sink)
        ends = [(evaporator, top, "")]
        _warn_unused(wired, name, {"cascade": cascade, "lower": lower, "upper": upper})
    heaters: list[Component] = []
    for one, (cold, hot, prefix) in zip(designs, ends, strict=True):
        heaters += _wire(wired, one, cold, hot, condenser, sink, prefix)
    if source is not None:
        wired.loop(source.named("source"), *_driven(source_pump, "source"), evaporator)
    if sink is not None and top is not sink:
        wired.loop(sink, *_driven(sink_pump, "sink"), *heaters, top)
    if design.compressor is not None and design.compressor.power is not None:
        wired.fix(name="compressor", power=design.compressor.power)
    return wired


def _wire(
    cycle: Cycle,
    design: LoopDesign,
    cold: Place,
    hot: Place,
    condenser: Condenser,
    sink: Sink | None,
    prefix: str,
) -> list[Component]:
    """One loop. Returns its exchangers that the sink passes before the last condenser."""
    layout, place = LOOPS[design.cycle], prefix.replace(" ", ".")
    unread = _unread(design.cycle)
    _warn_unused(cycle, design.cycle, {place + key: getattr(design, key) for key in unread})
    if "intermediate" not in unread:
        _warn_unused(cycle, design.cycle, _between_stages(design, place, layout.between_stages))
    if design.stages is not None:
        whole_number(2 if "extraction" in design.cycle else 1, MAX_STAGES)(
            design.stages, f"{place}stages", False
        )
        design = replace(design, stages=None) if "stages" in unread else design
    if design.extracts_by_pinch:
        condenser = _for_extraction(condenser, sink)
    loop = Loop(cycle, design, _refrigerant(design, place), cold, hot, condenser, prefix)
    layout.wire(loop)
    return loop.preheaters


def _reads(layout: str) -> set[str]:
    return {"compressor", "internal_exchanger", *LOOPS[layout].reads}


@cache
def _unread(layout: str) -> list[str]:
    return sorted(set(_CHOICES) - _reads(layout))


def _between_stages(design: LoopDesign, place: str, read: Sequence[str]) -> dict[str, Any]:
    """The values of its `Intermediate` that are not `read`."""
    unread = (key for key in BETWEEN_STAGES if design.intermediate and key not in read)
    return {f"{place}intermediate.{key}": getattr(design.intermediate, key) for key in unread}


def _refrigerant(design: LoopDesign, place: str) -> Fluid:
    is_steam = design.cycle == "steam-recompression"
    if design.refrigerant is None and not is_steam:
        raise InputError(
            'a refrigerant is missing. Give one, such as "R290".',
            f"{place}refrigerant",
            code="missing-value",
        )
    try:
        fluid = as_fluid("water" if design.refrigerant is None else design.refrigerant)
    except InputError as error:
        where = ".".join(filter(None, [f"{place}refrigerant", error.place]))
        raise InputError.of(error, where) from None
    if is_steam and fluid.name != "water":
        raise InputError(
            f'steam recompression works with water, not {fluid.name}. Write "water", or for '
            f'{fluid.name} in a loop beneath it, cycle = "steam-cascade".',
            f"{place}refrigerant",
        )
    if fluid.critical is None:
        raise InputError(
            f"{fluid.name} cannot boil, so it is no refrigerant.", f"{place}refrigerant"
        )
    return fluid


def _single(refrigerant: Any) -> Any:
    if isinstance(refrigerant, list | tuple):
        raise InputError('only cycle = "cascade" takes a list of refrigerants.', "refrigerant")
    return refrigerant


def _top(design: LoopDesign, condenser: Condenser, sink: Sink | None) -> Component:
    """Where the hottest loop gives its heat: a condenser, or the steam sink itself."""
    is_open = design.cycle == "steam-recompression"
    if is_open and sink is not None and sink.changes_phase and sink.medium == Fluid("water"):
        return sink
    name = "condenser"
    if "extraction" in design.cycle:
        name += f" {design.stages if design.cycle == 'extraction' and design.stages else 2}"
    if design.extracts_by_pinch:
        condenser = _with_approach(condenser, sink)
    if condenser.given("pressure", "saturation_temperature"):
        return condenser.with_values(
            name=name, pinch=None, minimum_pinch=condenser.least_pinch or None
        )
    return condenser.named(name)


def _with_approach(condenser: Condenser, sink: Sink | None) -> Condenser:
    """Each exchanger of an extraction cycle meets the sink at another temperature, so an outlet
    temperature is that of the last liquid, and the others keep the same approach."""
    if condenser.outlet_temperature is None or sink is None or sink.inlet is None:
        return condenser
    condenser.at_most_one("outlet_temperature", "outlet_approach")
    approach = condenser.outlet_temperature - sink.inlet
    if approach < condenser.least_pinch - 1e-9:
        problem = "it is closer to the sink's inlet than the pinch allows. Raise it."
        raise InputError(problem, "condenser.outlet_temperature")
    return condenser.with_values(
        outlet_temperature=None, outlet_approach=max(approach, condenser.least_pinch)
    )


def _for_extraction(condenser: Condenser, sink: Sink | None) -> Condenser:
    if sink is None:
        raise InputError(
            "extraction needs a sink, since the sink's warming sets its flows.",
            "sink",
            code="missing-value",
        )
    if not sink.given("inlet", "curve"):
        raise InfeasibleError(
            "extraction heats the sink in steps, and this sink takes all its heat at one "
            "temperature. Choose another cycle, or give the sink a colder inlet.",
            code="unsuited",
        )
    if condenser.pinch is None:
        raise InputError(
            "a value is missing: give pinch, which sets the extracted flows.",
            "condenser",
            code="missing-value",
        )
    own = dict.fromkeys(("pressure", "saturation_temperature", "ua", "heat"))
    return _with_approach(condenser, sink).with_values(**own)


def _cascade_designs(
    shared: LoopDesign, refrigerant: Any, lower: LoopDesign, upper: LoopDesign
) -> list[LoopDesign]:
    fluids = list(refrigerant) if isinstance(refrigerant, list | tuple) else [refrigerant] * 2
    if len(fluids) != 2:
        raise InputError("a cascade takes two refrigerants, the lower first.", "refrigerant")
    if shared.cycle == "steam-cascade":
        upper = replace(upper, cycle="steam-recompression")
    designs = []
    for own, fluid, place in zip(
        (lower, upper), fluids, ("lower.cycle", "upper.cycle"), strict=True
    ):
        name = layout_name(own.cycle, place, is_loop=True)
        inherited = {key: getattr(shared, key) for key in _reads(name) - {"intermediate"}}
        inherited["refrigerant"] = fluid
        if name == "steam-recompression":
            inherited.update(refrigerant=None, internal_exchanger=None)
        unset = {key: value for key, value in inherited.items() if getattr(own, key) is None}
        designs.append(replace(own, cycle=name, **unset))
    return designs


def _cascade_exchanger(template: CascadeExchanger, level: Intermediate | None) -> CascadeExchanger:
    defaults = {**DEFAULTS["cascade"], "subcooling": 0.0, "pressure": BEST}
    for key in level.given("pressure", "saturation_temperature") if level else ():
        value = getattr(level, key)
        if template.given("pressure", "saturation_temperature"):
            raise InputError(
                "[cascade] fixes this pressure too. Remove one.",
                f"intermediate.{key}",
                code="conflicting-values",
            )
        if isinstance(value, tuple) or value == "equal-heating":
            raise InputError(
                'give one pressure, "best" or "geometric-mean".',
                f"intermediate.{key}",
                code="missing-value",
            )
        del defaults["pressure"]
        template = template if value == "geometric-mean" else template.with_values(**{key: value})
    return with_defaults(template, **defaults).named("cascade exchanger")


def _driven(pump: Pump | None, stream: str) -> list[Pump]:
    return [] if pump is None else [pump.named(f"{stream} {pump.title}")]


def _warn_unused(cycle: Cycle, layout: str, choices: dict[str, Any]) -> None:
    for key, value in choices.items():
        if value is not None:
            cycle.warn("unused-input", f"{key} is given, but {layout} has no use for it.")
