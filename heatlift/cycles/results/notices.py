"""The warnings on a result."""

from collections.abc import Iterator
from functools import partial

from heatlift.components.base import NO_EXCHANGE, Component
from heatlift.components.roles import Role
from heatlift.cycles.results.exergy import ExternalHeat
from heatlift.cycles.results.freezing import freezing_notices
from heatlift.cycles.solving.solved import Solved
from heatlift.errors import DeferredNotice, Notice
from heatlift.fluids.memo import MemoModel
from heatlift.units import POWER, PRESSURE, TEMPERATURE

HIGH_PRESSURE = 2e7
_IDLE = 1e-3  # of the work
_SAME_LEVEL = 0.8  # of the highest pressure; pressure drops lose less


def notices(solved: Solved, sink: ExternalHeat, source: ExternalHeat) -> Iterator[Notice]:
    for component, flows in zip(solved.wiring.components, solved.flows_at, strict=False):
        for notice in component.notices(flows):
            yield DeferredNotice(notice.code, partial(_as_said_of, component, notice, solved))
    yield from _on_unconnected_coolers(solved)
    yield from _on_idle_stages(solved)
    yield from freezing_notices(solved)
    yield from _on_properties(solved)
    is_source_warmer = source.mean_temperature >= sink.mean_temperature > 0
    if is_source_warmer and solved.shape.having(Role.COMPRESSOR):
        yield Notice(
            "direct-exchange",
            "the source is on average warmer than the sink: a plain heat exchanger could pass "
            "much of this heat with no power.",
        )
    yield from solved.wiring.notices


def _on_properties(solved: Solved) -> Iterator[Notice]:
    highest: dict[str, tuple[MemoModel, float, float]] = {}
    for flow in solved.flows:
        fluid, T, p = flow.fluid, flow.T, flow.p
        if (
            fluid.limits.T_max < T
            or p > fluid.limits.p_max
            or p > HIGH_PRESSURE
            or fluid.is_estimated
        ):
            _, hottest, most = highest.get(fluid.name, (fluid, T, p))
            highest[fluid.name] = fluid, max(T, hottest), max(p, most)
    for fluid, T, p in highest.values():
        for value, end, kind in (
            (T, fluid.limits.T_max, TEMPERATURE),
            (p, fluid.limits.p_max, PRESSURE),
        ):
            if value > end:
                yield Notice(
                    "extrapolated-properties",
                    f"{fluid.name} reaches {kind.text(value)}; its properties are stated up to "
                    f"{kind.text(end)} and extrapolated beyond.",
                )
        if p > HIGH_PRESSURE and fluid.critical is not None and p > 2 * fluid.critical.p:
            yield Notice(
                "high-pressure",
                f"{fluid.name} reaches {PRESSURE.text(p)}, far above what heat pumps are built "
                "for. A warmer outlet from the condenser often lowers it.",
            )
        if fluid.is_estimated:
            yield Notice(
                "estimated-fluid",
                f"the properties of {fluid.name} are estimated, not fitted to measurements. "
                "The COP may be off by a few percent.",
            )


def _as_said_of(component: Component, notice: Notice, solved: Solved) -> str:
    cure = _way_to_dry(solved, component) if notice.code == "wet-compression" else ""
    return f"{component.name}: {notice.message}{cure}"


def _way_to_dry(solved: Solved, compressor: Component) -> str:
    """It depends on what feeds the compressor, which the compressor does not know."""
    wiring = solved.wiring
    stream = solved.shape.streams_at[wiring.components.index(compressor)]["inlet"]
    feeder = wiring.components[wiring.connections[stream].start]
    if feeder.has(Role.VESSEL):
        return (
            f" The {feeder.name} gives it saturated vapour, and no superheat can be set there. "
            "Take a layout that warms this gas, such as flash-tank or economizer, or another "
            "refrigerant."
        )
    return ' Give more superheat, or an internal exchanger with duty = "dry-compression".'


def _on_idle_stages(solved: Solved) -> Iterator[Notice]:
    for index in solved.shape.having(Role.COMPRESSOR):
        if solved.exchanges[index].work < _IDLE * solved.overall.work:
            yield Notice(
                "idle-stage",
                f"{solved.wiring.components[index].name}: it does under {100 * _IDLE:g} % of the "
                "work. Compare a cycle with one stage fewer.",
            )


def _on_unconnected_coolers(solved: Solved) -> Iterator[Notice]:
    """Their heat is lost beside a sink. With none it counts, though an intercooler's may not."""
    coolers = solved.shape.having(Role.HEATS_SINK)
    for index in coolers:
        if (exchange := solved.exchanges[index]) is NO_EXCHANGE:
            continue
        cooler, flows = solved.wiring.components[index], solved.flows_at[index]
        highest = max([solved.flows_at[other]["hot_inlet"].p for other in coolers])
        if len(flows) < 4 and exchange.heat_lost:
            yield Notice(
                "heat-rejected",
                f"{cooler.name}: its {POWER.text(exchange.heat_lost)} reach no sink and do not "
                "count in the COP. To use them, lead the sink through it.",
            )
        elif exchange.to_sink and flows["hot_inlet"].p < _SAME_LEVEL * highest:
            yield Notice(
                "intercooling-counted",
                f"{cooler.name}: with no sink, its {POWER.text(exchange.to_sink)} count as useful "
                "heat. If they are thrown away, connect a sink to the condenser alone.",
            )
