"""Which machines suit a stage of compression: their type, their number and their size."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from heatlift.machines.compressor_type import CompressorType, MarketRange
from heatlift.machines.piston import PISTON
from heatlift.machines.screw import SCREW
from heatlift.machines.scroll import SCROLL
from heatlift.machines.turbo import TURBO
from heatlift.units import PRESSURE, RATIO, TEMPERATURE, VOLUME_FLOW

AUTO = "auto"
TYPES = {one.name: one for one in (PISTON, SCROLL, SCREW, TURBO)}
MAX_IN_SERIES = 20
_ROUNDING = 1e-4  # a design that a search put on a limit is within it
_PASSED = math.exp(_ROUNDING)
# What is limited, in the order of `_demands`, and whether its bound is an upper one. The first
# three are of the state, and the last two change in steps.
_LIMITED = (
    ("suction", PRESSURE, False),
    ("discharge", PRESSURE, True),
    ("discharge", TEMPERATURE, True),
    ("pressure ratio", RATIO, True),
    ("swept flow", VOLUME_FLOW, False),
    ("swept flow", VOLUME_FLOW, True),
    ("number in series", RATIO, True),
    ("number side by side", RATIO, True),
)
_OF_STATE, _OF_BUILT, _SMOOTH = 3, 4, 6


class Stage(NamedTuple):
    """What is asked of a stage, in SI units, and what its owner has decided already."""

    family: str
    suction_pressure: float
    discharge_pressure: float
    discharge_temperature: float
    suction_flow: float
    isentropic_power: float
    volumetric_efficiency: float | None = None
    in_series: int | None = None
    in_parallel: int | None = None
    max_pressure_ratio: float | None = None  # holds beside a type's own
    limits: Mapping[str, float] = {}  # by the fields of `MarketRange`, in the place of its own
    is_built: bool = False  # then its size is no longer judged

    @property
    def ratio(self) -> float:
        ratio = self.discharge_pressure / self.suction_pressure
        return ratio if ratio > 1.0 else 1.0

    def halfway_to(self, other: "Stage") -> "Stage":
        """The same stage, between two of its states."""
        (p, p_out, T, flow, power), (p2, p_out2, T2, flow2, power2) = self[1:6], other[1:6]
        return self._replace(
            suction_pressure=math.sqrt(p * p2),
            discharge_pressure=math.sqrt(p_out * p_out2),
            discharge_temperature=(T + T2) / 2,
            suction_flow=math.sqrt(abs(flow * flow2)),
            isentropic_power=(power + power2) / 2,
        )


class Selection(NamedTuple):
    """Machines of one type. `size` is the isentropic power of each at the design, in W."""

    type: str
    in_series: int
    in_parallel: int
    size: float

    @property
    def machines(self) -> int:
        return self.in_series * self.in_parallel

    @property
    def arrangement(self) -> tuple[str, int, int]:
        """All but the size."""
        return self.type, self.in_series, self.in_parallel

    def is_like(self, other: "Selection", stage: Stage) -> bool:
        """The same machines, of a size too close to be worth another solve."""
        efficiencies = self.efficiency_at(stage), other.efficiency_at(stage)
        return self.arrangement == other.arrangement and math.isclose(*efficiencies, rel_tol=1.5e-3)

    def overall_efficiency(self, machine_ratio: float, suction_pressure: float) -> float:
        return TYPES[self.type].overall_efficiency(machine_ratio, suction_pressure, self.size)

    def efficiency_at(self, stage: Stage) -> float:
        return self.overall_efficiency(stage.ratio ** (1 / self.in_series), stage.suction_pressure)

    def volumetric_efficiency(self, machine_ratio: float) -> float:
        return TYPES[self.type].volumetric_efficiency(machine_ratio)

    def shortfall(self, stage: Stage) -> float:
        """The logarithms of the factors by which limits are passed, summed; 0 within them all."""
        return min([_shortfall(self, made, stage) for made in _ranges(TYPES[self.type], stage)])

    def nearest_range(self, stage: Stage) -> MarketRange:
        """Of its type's, the one whose limits the stage passes least."""
        first, *others = _ranges(TYPES[self.type], stage)
        if not others:
            return first
        return min(first, *others, key=lambda one: _shortfall(self, one, stage))

    def objections(self, stage: Stage) -> tuple[str, ...]:
        """Why these cannot be bought for this stage."""
        made = self.nearest_range(stage)
        if made.family != stage.family:
            return (f"no {self.type} compressor is listed for {stage.family}",)
        found = []
        for (what, kind, is_upper), (a, b) in zip(_LIMITED, _demands(self, made, stage)):  # noqa: B905
            if a > _PASSED * b:
                value, side, bound = (a, "above", b) if is_upper else (b, "below", a)
                limit = f"the {kind.text(bound)} of {self.type} compressors"
                found.append(f"a {what} of {kind.text(value)} is {side} {limit}")
        return tuple(found)


def select(stage: Stage, type: str = AUTO) -> Selection:
    """The fewest machines that can do the stage and, of as few, the most efficient.

    If none can, those that come nearest; their `objections` say what is missed.

    Parameters
    ----------
    stage : Stage
        Its family of fluids, pressures in Pa, discharge in K, flow in m³/s and power in W.
    type : str
        A key of `TYPES`, or "auto" for any.

    Examples
    --------
    >>> select(Stage("water", 1e5, 4e5, 520.0, 2.0, 300e3))
    Selection(type='turbo', in_series=2, in_parallel=1, size=150000.0)
    """
    fewest: list[Selection] = []
    least = math.inf, math.inf
    for kind, made in _suited(stage, type):
        one, flow = _sized(kind, made, stage)
        machines = one.machines
        if (0.0, machines) > least:  # fewer can do it
            continue
        if (rank := (_shortfall(one, made, stage, flow), machines)) < least:
            least, fewest = rank, [one]
        elif rank == least:
            fewest.append(one)
    return max(fewest, key=lambda one: one.efficiency_at(stage)) if len(fewest) > 1 else fewest[0]


def leeway(chosen: Selection, made: MarketRange, stage: Stage, type: str) -> list[float]:
    """How far a stage may change before other machines are selected, as logarithms with a sign:
    to each limit of these, and to where fewer would do."""
    margins = [math.log(b / a) for a, b in _demands(chosen, made, stage)[:_SMOOTH]]
    fewer = [
        max([a / b for a, b in _demands(one, its, stage)[:_SMOOTH]])
        for one, its in _fewer(chosen.machines, stage, type)
    ]
    return [*margins, math.log(min(fewer, default=math.e)) - 2 * _ROUNDING]


def headroom(stage: Stage, type: str = AUTO) -> float:
    """The share of its limits of pressure and temperature that the best machine has to spare.

    It has a sign and no steps, so a search can follow it. Only machines of a fitting size count.
    """
    shares = []
    for kind, made in _suited(stage, type):
        one, flow = _sized(kind, made, stage)
        factors = [a / b for a, b in _demands(one, made, stage, flow)]
        if made.family == stage.family and max(factors[_OF_STATE:]) <= _PASSED:
            shares.append(-math.log(max(factors[:_OF_STATE])))
    return max(shares, default=1.0)


def _suited(stage: Stage, type: str) -> list[tuple[CompressorType, MarketRange]]:
    """Those made for this fluid, if any is."""
    market, family = _market(stage, type), stage.family
    return [offer for offer in market if offer[1].family == family] or market


def _fewer(machines: int, stage: Stage, type: str) -> Iterator[tuple[Selection, MarketRange]]:
    """Whether or not they can do the stage."""
    for kind, made in _market(stage, type) if machines > 1 else ():
        in_series = [stage.in_series] if stage.in_series else range(1, kind.max_in_series + 1)
        for count in in_series if made.family == stage.family else ():
            most = min((machines - 1) // count, kind.max_in_parallel)
            needed = _sized(kind, made, stage._replace(in_series=count))[0].in_parallel
            if most >= (stage.in_parallel or 1):
                yield Selection(kind.name, count, min(needed, most), 0.0), made


def _market(stage: Stage, type: str) -> list[tuple[CompressorType, MarketRange]]:
    kinds = TYPES.values() if type == AUTO else [TYPES[type]]
    return [(kind, made) for kind in kinds for made in _ranges(kind, stage)]


def _ranges(kind: CompressorType, stage: Stage) -> Sequence[MarketRange]:
    ranges = kind.ranges_for(stage.family)
    if most := stage.max_pressure_ratio:
        ranges = [
            one._replace(max_pressure_ratio=min(one.max_pressure_ratio, most)) for one in ranges
        ]
    if stage.limits:
        ranges = [one._replace(**stage.limits) for one in ranges]  # type: ignore[arg-type]
    return ranges


def _sized(kind: CompressorType, made: MarketRange, stage: Stage) -> tuple[Selection, float]:
    """As many as the stage needs, and their swept flow together."""
    in_series = stage.in_series or min(
        _count(math.log(stage.ratio, max(made.max_pressure_ratio, 1.01))), MAX_IN_SERIES
    )
    flow = _swept_flow(kind, in_series, stage)
    in_parallel = stage.in_parallel or _count(flow / made.max_flow)
    size = max(stage.isentropic_power, 0.0) / (in_series * in_parallel)
    return Selection(kind.name, in_series, in_parallel, size), flow


def _swept_flow(kind: CompressorType, in_series: int, stage: Stage) -> float:
    filling = stage.volumetric_efficiency
    return stage.suction_flow / (
        filling or kind.volumetric_efficiency(stage.ratio ** (1 / in_series))
    )


def _count(needed: float) -> int:
    return math.ceil(needed * (1 - _ROUNDING / 10)) if needed > 1.0 else 1


def _demands(
    chosen: Selection, made: MarketRange, stage: Stage, flow: float | None = None
) -> tuple[tuple[float, float], ...]:
    """For each of `_LIMITED`, two values of which the first may not pass the second."""
    name, in_series, in_parallel, _ = chosen
    kind = TYPES[name]
    if flow is None:
        flow = _swept_flow(kind, in_series, stage)
    flow = max(flow / in_parallel, 1e-9)
    demands = (
        (made.min_pressure, stage.suction_pressure),
        (stage.discharge_pressure, made.max_pressure),
        (stage.discharge_temperature, made.max_discharge_temperature),
        (stage.ratio ** (1 / in_series), made.max_pressure_ratio),
        (made.min_flow, flow),
        (flow, made.max_flow),
        (in_series, kind.max_in_series),
        (in_parallel, kind.max_in_parallel),
    )
    return demands[:_OF_BUILT] if stage.is_built else demands


def _shortfall(
    chosen: Selection, made: MarketRange, stage: Stage, flow: float | None = None
) -> float:
    total = 0.0 if made.family == stage.family else math.inf
    for a, b in _demands(chosen, made, stage, flow):
        if a > _PASSED * b:
            total += math.log(a / b)
    return total
